"""A Python function or an LHAPDF-like object on an operator's nodes."""

import tomllib
from collections.abc import Callable
from typing import Any

import numpy as np

from opbuild._native import FLAVORS, Evolved, Operator

# The relative step in Q^2 that takes an outside reader to the lower side of a threshold.
_JUST_BELOW = 1e-12


def on_nodes(operator: Operator, source: object) -> list[list[float]]:
    xf = _function(operator, source)
    nodes = operator.x.tolist()
    rows = [[xf(pid, x) for x in nodes] for pid in FLAVORS]
    if np.ndim(rows[FLAVORS.index(21)]) != 1:
        raise TypeError("the source must give one number for each flavor and x")
    return rows


def _function(operator: Operator, source: Any) -> Callable[[int, float], float]:
    if not hasattr(source, "xfxQ2"):
        if callable(source):
            function: Callable[[int, float], float] = source
            return function
        raise TypeError(
            "expected a function xf(pid, x), an object with xfxQ2, a name or a path, "
            f"not {type(source).__name__}"
        )

    # The observable points come after the grid, and may be many.
    card = tomllib.loads(operator.card.partition("[grid]")[0])
    q2 = card["start"]["q2"]
    nf = card["start"].get("nf") or card["flavors"]["fixed"]
    next_mass = card["flavors"].get("masses", [])[nf - 3 :][:1]
    below_threshold = any(abs(mass**2 / q2 - 1) <= _JUST_BELOW for mass in next_mass)
    side = {}
    if below_threshold and isinstance(source, Evolved):
        side = {"nf": nf}
    elif below_threshold:
        q2 *= 1 - _JUST_BELOW
    # Some readers raise for a flavor that their set lacks.
    return lambda pid, x: source.xfxQ2(pid, x, q2, **side) if pid == 21 or abs(pid) <= nf else 0.0
