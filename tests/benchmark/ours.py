"""Measurements of opbuild, through its command and the `measure` benchmark."""

import io
import json
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from workload import PASSES, Q2, Array, X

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

    def values(self, artifact: Path, x: Array = X, q2: Array = Q2, *more: str) -> Array:
        """The evolved Les Houches input, with axes [q2, x, flavor]."""
        xs, q2s = (",".join(map(repr, points.tolist())) for points in (x, q2))
        options = ["--input", "les-houches", "--format", "csv", "--x", xs, "--q2", q2s, *more]
        table = io.StringIO(_output(self._command, "evolve", artifact, *options))
        return np.loadtxt(table, delimiter=",", skiprows=1)[:, 3:].reshape(len(q2), len(x), 13)

    def lhapdf(self, members: int = 100) -> tuple[float, int]:
        """The seconds to read, evolve and write a set, and the bytes of text written."""
        first, source, card = (
            self.build().path,
            self._scratch / "Source",
            self._scratch / "set.toml",
        )
        _output(self._command, "evolve", first, "--input", "les-houches", "--lhapdf", source)
        _output(self._command, "init", card, "--from", source)
        artifact = _output(self._command, "build", card, "--store", self._scratch).strip()
        for member in range(1, members):
            shutil.copy(source / "Source_0000.dat", source / f"Source_{member:04}.dat")
        info = source / "Source.info"
        info.write_text(info.read_text().replace("NumMembers: 1", f"NumMembers: {members}"))
        os.sync()
        result = self._scratch / "Result"
        command = [self._command, "evolve", artifact, f"--input={source}", f"--lhapdf={result}"]
        started = time.perf_counter()
        subprocess.run(command, check=True, env=os.environ | {"RAYON_NUM_THREADS": "0"})
        return time.perf_counter() - started, sum(file.stat().st_size for file in result.iterdir())

    def measure(self, *arguments: object) -> dict[str, float]:
        passes = [json.loads(_output(self._measure, *arguments)) for _ in range(PASSES)]
        return {
            key: (min if key.endswith("_seconds") else max)(figures[key] for figures in passes)
            for key in passes[0]
        }
