"""What the sections share: each code's runs of a workload, made once, and their errors."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

import clock
from hoppet_peer import Hoppet, compile_driver, in_own_process
from ours import Build, Opbuild, Timing
from workload import Array, Workload, error

# HOPPET's grid spacings in ln(1/x).
SPACINGS = (0.2, 0.1, 0.05)
ACCURACIES = (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 1e-7)
DEFAULT_ACCURACY = 1e-6
REFERENCE_ACCURACY = 1e-8


@dataclass(frozen=True)
class HoppetRun:
    error: float
    evolve: float


@dataclass(frozen=True)
class OurRun:
    accuracy: float
    error: float
    build: Build


class Bench:
    def __init__(self, scratch: Path, program: Path, lets_eko_build: bool) -> None:
        self.scratch, self.lets_eko_build = scratch, lets_eko_build
        self.ours = Opbuild(scratch, program)
        self.reference = cache(self._reference)
        self.hoppet_run = cache(self._hoppet_run)
        self.our_run = cache(self._our_run)
        self.evolve = cache(self._evolve)

    @cached_property
    def driver(self) -> Path:
        return compile_driver(self.scratch)

    def within(self, load: Workload, allowed: float) -> OurRun:
        """The loosest `accuracy` whose error is no larger."""
        for accuracy in ACCURACIES:
            if (run := self.our_run(load, accuracy)).error <= allowed:
                return run
        raise RuntimeError(f"no accuracy gives an error within {allowed:.1e}")

    def matching(self, load: Workload, dy: float) -> OurRun:
        return self.within(load, self.hoppet_run(load, dy).error)

    def hoppet_set_up(self, load: Workload, dy: float) -> float:
        passes = range(clock.PASSES)
        return min(in_own_process(_set_up_seconds, self.driver, load, dy) for _ in passes)

    def _reference(self, load: Workload) -> Array:
        op = self.ours.build(load.card(REFERENCE_ACCURACY, load.q2)).op
        return np.array([op.interpolate(op.apply(load.xf0(op.x), q2), load.x) for q2 in load.q2])

    def _hoppet_run(self, load: Workload, dy: float) -> HoppetRun:
        values, evolve = in_own_process(_evolve_with_hoppet, self.driver, load, dy)
        return HoppetRun(error(values, self.reference(load)), evolve)

    def _our_run(self, load: Workload, accuracy: float) -> OurRun:
        build = self.ours.build(load.card(accuracy))
        pdf = build.op.evolve(load.xf0(build.op.x))
        values = np.array([pdf.xf(load.x, q2) for q2 in load.q2])
        return OurRun(accuracy, error(values, self.reference(load)), build)

    def _evolve(self, run: OurRun) -> Timing:
        return self.ours.measure("evolve", run.build)["evolve"]


def start_hoppet(driver: Path, load: Workload, dy: float) -> Hoppet:
    """With the spacing in Q that HOPPET's manual recommends."""
    return Hoppet(driver, load, dy, dy / 4)


def _set_up_seconds(driver: Path, load: Workload, dy: float) -> float:
    return start_hoppet(driver, load, dy).set_up_seconds


def _evolve_with_hoppet(driver: Path, load: Workload, dy: float) -> tuple[Array, float]:
    hoppet = start_hoppet(driver, load, dy)
    seconds = clock.best(hoppet.evolution(load.xf0(hoppet.x)))
    look_up, xf = hoppet.look_ups(*(axis.ravel() for axis in np.meshgrid(load.x, load.q2)))
    look_up()
    return xf.reshape(len(load.q2), len(load.x), 13).swapaxes(1, 2), seconds
