"""All flavors at many points after an evolution, against a compiled loop over `hoppetEval`."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import clock
from bench import SPACINGS, Bench, start_hoppet
from hoppet_peer import in_own_process
from tables import AGAINST_HOPPET, Row, against, print_table
from workload import LES_HOUCHES, Array


class Points(NamedTuple):
    """`work` is "scattered" or "grid", and `labels` names the ways to read them that are shown."""

    work: str
    x: Array
    q2: Array
    labels: dict[str, str]

    def pairs(self) -> list[Array]:
        axes = np.meshgrid(self.x, self.q2) if self.work == "grid" else (self.x, self.q2)
        return [axis.ravel() for axis in axes]


def _scattered(low: float, high: float, step: float) -> Array:
    """Even in the logarithm, and in no order."""
    return low * (high / low) ** (np.arange(10_000) * step % 1)


POINTS = (
    Points(
        "scattered",
        _scattered(0.9, 1e-7, 0.754877666),
        _scattered(4, 1e8, 0.569840291),
        {
            "single": "Scattered, a call for each",
            "one_call": "Scattered, in one call",
            "prepared": "Scattered, prepared",
        },
    ),
    Points(
        "grid",
        np.geomspace(1e-5, 0.9, 100),
        np.geomspace(4, 1e8, 10),
        {"by_scale": "100 x at one scale"},
    ),
    Points(
        "grid",
        np.geomspace(1e-5, 0.9, 50),
        np.geomspace(4, 1e8, 30),
        {"one_call": "A 50 × 30 grid", "prepared": "Its points, prepared"},
    ),
)


def report(bench: Bench) -> None:
    rows: dict[str, list[Row]] = {}
    for dy in SPACINGS:
        build = bench.matching(LES_HOUCHES, dy).build
        for points, peer in zip(POINTS, in_own_process(time_hoppet, bench.driver, dy), strict=True):
            timings = bench.ours.measure(points.work, build, points=(points.x, points.q2))
            count = len(points.pairs()[0])
            for name, label in points.labels.items():
                figures = against(peer / count, timings[name].per(count))
                rows.setdefault(label, []).append((label, str(dy), *figures))
    header = "Time for one point", "dy", *AGAINST_HOPPET
    print_table(header, (row for group in rows.values() for row in group))


def time_hoppet(driver: Path, dy: float) -> list[float]:
    hoppet = start_hoppet(driver, LES_HOUCHES, dy)
    hoppet.evolution(LES_HOUCHES.xf0(hoppet.x))()
    return [clock.best(hoppet.look_ups(*points.pairs())[0]) for points in POINTS]
