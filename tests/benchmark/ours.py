"""Measurements of opbuild, through its command and the `measure` benchmark."""

import io
import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from workload import Q2, Array, X

ROOT = Path(__file__).resolve().parents[2]
RANGE = "q2_range = [2.0, 1e8]"


@dataclass
class Build:
    path: Path
    seconds: float


def _output(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


class Opbuild:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        targets = ["--bin", "opbuild", "--bench", "measure", "--message-format=json"]
        messages = _output("cargo", "build", "--locked", "--release", "-p", "opbuild", *targets)
        made = [json.loads(line) for line in messages.splitlines()]
        programs = {m["target"]["name"]: m["executable"] for m in made if m.get("executable")}
        self._command, self._measure = programs["opbuild"], programs["measure"]

    def build(self, accuracy: float = 1e-6, targets: str = RANGE) -> Build:
        """Builds the Les Houches NNLO card, with other targets if given, in an empty store."""
        store = Path(tempfile.mkdtemp(dir=self._scratch))
        card = (ROOT / "operators/les-houches-nnlo.toml").read_text().replace(RANGE, targets)
        (store / "card.toml").write_text(f"{card}\n[grid]\naccuracy = {accuracy}\n")
        command = [self._command, "build", str(store / "card.toml"), "--store", str(store)]
        started = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return Build(next(store.glob("*.op")), time.perf_counter() - started)

    def values(self, artifact: Path) -> Array:
        x, q2 = (",".join(map(repr, points.tolist())) for points in (X, Q2))
        options = ["--input", "les-houches", "--format", "csv", "--x", x, "--q2", q2]
        table = io.StringIO(_output(self._command, "evolve", artifact, *options))
        return np.loadtxt(table, delimiter=",", skiprows=1)[:, 3:].reshape(len(Q2), len(X), 13)

    def measure(self, *arguments: object) -> dict[str, float]:
        figures: dict[str, float] = json.loads(_output(self._measure, *arguments))
        return figures
