"""EKO's archive of one NNLO operator on 50 points, from `opbuild.eko.solve` and from EKO."""

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import clock
import opbuild
from bench import REFERENCE_ACCURACY, Bench
from tables import Row, duration, megabytes, print_table, small
from workload import LES_HOUCHES

Q2, NF, GLUON = 1e4, 5, 6
HIGHEST_X = (0.5, 0.9)


def report(bench: Bench) -> None:
    import eko  # Slow to import, and needed only here.

    exact = bench.ours.build(LES_HOUCHES.card(REFERENCE_ACCURACY, np.array([Q2]))).op

    def row(name: str, solve: Callable[[Any, Any, Path], None], passes: int) -> Row:
        paths = [bench.scratch / f"{name}-{each}.tar" for each in range(passes)]
        seconds = min(clock.once(partial(solve, *cards(50), path)) for path in paths)
        size, errors = paths[0].stat().st_size, gluon_errors(paths[0], exact)
        return f"`{name}`", duration(seconds), megabytes(size), *map(small, errors)

    # The differences from EKO's physics that it would list are part of the error.
    with warnings.catch_warnings(action="ignore", category=opbuild.OpbuildWarning):
        rows = [row("opbuild.eko.solve", opbuild.eko.solve, clock.PASSES)]
    if bench.lets_eko_build:
        eko.solve(*cards(2), bench.scratch / "compiled.tar")
        rows.append(row("eko.solve", eko.solve, 1))
    limits = (f"Error to x = {x}" for x in HIGHEST_X)
    print_table(("One scale", "Time", "Archive", *limits), rows)


def cards(points: int) -> tuple[Any, Any]:
    """EKO's example cards, changed to the Les Houches setup."""
    from eko.interpolation import XGrid, lambertgrid
    from ekobox.cards import example

    theory, operator, start = example.theory(), example.operator(), LES_HOUCHES.start_q2**0.5
    theory.order, theory.matching_order = (3, 0), (2, 0)
    theory.couplings.alphas, theory.couplings.ref = LES_HOUCHES.alpha_s, (start, 3)
    for mass, value in zip(theory.heavy.masses, LES_HOUCHES.masses, strict=True):
        mass.value = value
    operator.init, operator.mugrid = (start, 3), [(Q2**0.5, NF)]
    operator.xgrid = XGrid(lambertgrid(points, LES_HOUCHES.x_min))
    operator.configs.interpolation_polynomial_degree = min(4, points - 1)
    return theory, operator


def gluon_errors(archive: Path, exact: opbuild.Operator) -> list[float]:
    """At the archive's own nodes, which spares it an interpolation."""
    from eko import EKO

    with EKO.read(archive) as stored:
        # EKO puts the photon first, and acts on f(x).
        x, matrix = stored.xgrid.raw, stored[Q2, NF].operator[1 + GLUON, :, 1:]
    found = x * np.einsum("ifj,fj", matrix, LES_HOUCHES.xf0(x) / x)
    inside = (exact.x[0] <= x) & (x <= max(HIGHEST_X))
    expected = exact.interpolate(exact.apply(LES_HOUCHES.xf0(exact.x), Q2), x[inside])[GLUON]
    errors = np.abs(found[inside] / expected - 1)
    return [float(errors[x[inside] <= highest].max()) for highest in HIGHEST_X]
