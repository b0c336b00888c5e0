"""Measurements of HOPPET and EKO."""

import subprocess
import sysconfig
import time
import timeit
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from workload import PASSES, Q2, Array, X


@dataclass
class HoppetRun:
    """Times in seconds, and the results on the workload's points."""

    dy: float
    set_up: float
    evolve: float
    look_up: float
    values: Array


class Hoppet:
    """HOPPET's library from its wheel, called from a compiled driver."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        wheel = Path(sysconfig.get_path("platlib"))
        library = next(wheel.glob("lib*/libhoppet.*")).parent
        source = Path(__file__).with_name("hoppet_driver.cc")
        flags = [f"-I{wheel}/include", f"-L{library}", f"-Wl,-rpath,{library}", "-lhoppet"]
        subprocess.run(["c++", "-O2", source, "-o", scratch / "driver", *flags], check=True)
        np.savetxt(scratch / "points", [(x, q2) for q2 in Q2 for x in X])

    def run(self, dy: float) -> HoppetRun:
        command = ["./driver", str(dy), "points", "results"]
        results, times = self._scratch / "results", []
        for _ in range(PASSES):
            subprocess.run(command, cwd=self._scratch, check=True, capture_output=True)
            times.append(np.loadtxt(results, max_rows=1))
        start_up, prepare, evolve, look_up = np.min(times, axis=0)
        values = np.loadtxt(results, skiprows=1).reshape(len(Q2), len(X), 13)
        return HoppetRun(dy, start_up + prepare, evolve, look_up, values)


def eko_apply_seconds() -> float:
    """NumPy's mat-vec with a matrix of the size of EKO's operator: 14 flavors on 50 points."""
    random = np.random.default_rng(0)
    matrix, vector, result = random.random((700, 700)), random.random(700), np.empty(700)
    rounds = timeit.repeat(
        lambda: np.dot(matrix, vector, out=result), number=20, repeat=400 * PASSES
    )
    return min(rounds) / 20


@dataclass
class EkoRun:
    """`matrix` acts on x f(x) at the nodes `x`, with axes [flavor, x, flavor, x]."""

    seconds: float
    size: int
    x: Array
    matrix: Array


def eko_build(scratch: Path) -> EkoRun:
    """EKO's NNLO operator to Q = 100 GeV on 50 points, its compilation left out of the time."""
    import eko  # Slow to import, and needed only here.
    from eko.interpolation import XGrid, lambertgrid
    from ekobox.cards import example

    theory, operator = example.theory(), example.operator()
    theory.order, theory.matching_order = (3, 0), (2, 0)
    theory.couplings.alphas, theory.couplings.ref = 0.35, (2**0.5, 3)
    for mass, value in zip(theory.heavy.masses, (2**0.5, 4.5, 175.0), strict=True):
        mass.value = value
    operator.init, operator.mugrid = (2**0.5, 3), [(100.0, 5)]

    def solve(count: int, name: str) -> float:
        operator.xgrid = XGrid(lambertgrid(count, 1e-7))
        operator.configs.interpolation_polynomial_degree = min(4, count - 1)
        started = time.perf_counter()
        eko.solve(theory, operator, scratch / name)
        return time.perf_counter() - started

    solve(2, "compile.tar")
    seconds, path = solve(50, "operator.tar"), scratch / "operator.tar"
    with eko.EKO.read(path) as stored:
        x = stored.xgrid.raw
        # EKO acts on f(x), and puts the photon first.
        matrix = stored[1e4, 5].operator[1:, :, 1:] * x[:, None, None] / x
    return EkoRun(seconds, path.stat().st_size, x, matrix)
