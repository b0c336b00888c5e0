"""What the end-to-end tests share: the command, a private store, and cards."""

import csv
import ctypes
import io
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
BINARY = TARGET / "release" / "opbuild"

# The tests call a few small functions of EKO, which are quicker run than compiled.
os.environ["NUMBA_DISABLE_JIT"] = "1"

# A small setup that crosses two thresholds. Tests replace whole tables of it.
BASE_CARD = {
    "theory": {"kind": "unpolarized", "order": "nlo"},
    "flavors": {"masses": [1.51, 4.92, 172.5]},
    "alpha_s": {"value": 0.118, "q": 91.1876},
    "start": {"q2": 2.0},
    "targets": {"q2": [10.0, 100.0]},
    "grid": {"x_min": 1e-4, "accuracy": 1e-4},
}


def require(tool):
    """Skips a test if the machine lacks this tool, as tests/set-up has said; in CI, fails it."""
    if shutil.which(tool) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {tool}")


def obey_permissions():
    """As a `preexec_fn`, makes a child of root obey the modes of files, as other users do."""
    drop_from_bounding_set, capabilities_to_ignore_modes = 24, (1, 2)
    for capability in capabilities_to_ignore_modes if os.geteuid() == 0 else ():
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, capability, 0, 0, 0) == 0


class Workspace:
    """A scratch directory in which the command runs, with the store `store` inside it."""

    def __init__(self, path):
        self.path = path
        self.store = path / "store"
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(("OPBUILD", "LHAP"))}
        self.env["OPBUILD_STORE"] = str(self.store)

    def card(self, name="card.toml", **tables):
        """Writes BASE_CARD with these tables in place of its own; None removes one."""
        lines = []
        for table, keys in (BASE_CARD | tables).items():
            if keys is not None:
                lines += [f"[{table}]", *(f"{k} = {json.dumps(v)}" for k, v in keys.items())]
        (self.path / name).write_text("\n".join(lines) + "\n")
        return self.path / name

    def start(self, *words, **options):
        defaults = {"cwd": self.path, "env": self.env, "text": True}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([BINARY, *map(str, words)], **(defaults | pipes | options))

    def run(self, *words, **options):
        """The finished process, whatever its status."""
        process = self.start(*words, **options)
        out, err = process.communicate(timeout=300)
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def out(self, *words, **options):
        """The standard output of a command that must succeed."""
        done = self.run(*words, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def error(self, *words, **options):
        """The standard error of a command that must fail cleanly and print no result."""
        done = self.run(*words, **options)
        assert done.returncode in (1, 2) and done.stdout == "", done
        assert "panicked" not in done.stderr
        return done.stderr

    def build(self, **tables):
        return Path(self.out("build", self.card(**tables)).strip())

    def rows(self, *words):
        """The rows of a command's CSV."""
        return list(csv.DictReader(io.StringIO(self.out(*words, "--format", "csv"))))


@pytest.fixture
def cli(tmp_path):
    return Workspace(tmp_path)
