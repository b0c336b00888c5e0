"""opbuild's side: artifacts from the Python package, and times from the Rust program `measure`."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import opbuild
from clock import PASSES
from workload import Array


@dataclass(frozen=True)
class Timing:
    """In seconds: the work, reading as many bytes, and as many multiply-adds on registers."""

    seconds: float
    read: float = 0.0
    fma: float = 0.0

    def per(self, count: int) -> "Timing":
        return Timing(self.seconds / count, self.read / count, self.fma / count)


@dataclass(frozen=True)
class Build:
    op: opbuild.Operator
    # With writing the file into a store.
    seconds: float

    @property
    def size(self) -> int:
        return self.op.path.stat().st_size


@dataclass(frozen=True)
class Opbuild:
    scratch: Path
    program: Path

    def build(self, card: dict[str, Any]) -> Build:
        store, started = tempfile.mkdtemp(dir=self.scratch), time.perf_counter()
        path = opbuild.build(card, store=store, threads=1)
        seconds = time.perf_counter() - started
        return Build(opbuild.load(path), seconds)

    def instruction_sets(self) -> list[str]:
        """The fastest is last."""
        return list(self._run("instruction-sets"))

    def measure(
        self, work: str, build: Build, *instruction_set: str, points: tuple[Array, ...] = ()
    ) -> dict[str, Timing]:
        text = json.dumps([axis.tolist() for axis in points])
        passes = [
            self._run(work, build.op.path, *instruction_set, text=text) for _ in range(PASSES)
        ]
        return {
            name: Timing(**{key: min(each[name][key] for each in passes) for key in times})
            for name, times in passes[0].items()
        }

    def _run(self, *words: str | Path, text: str = "") -> Any:
        command = [self.program, *words]
        done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True)
        return json.loads(done.stdout)
