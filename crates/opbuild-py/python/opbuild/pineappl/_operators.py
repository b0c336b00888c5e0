"""The operators that serve a grid: its cards, with the grid's scales as their targets."""

import os
import tomllib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from opbuild._native import Operator, canonical_card
from opbuild.pineappl._needs import Needs

Card: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
# The tables of a canonical card.
Setup: TypeAlias = dict[str, Any]

# The kinds that suit a convolution, by whether it is polarized and whether it is time-like.
_KINDS = {
    (False, False): ("unpolarized",),
    (True, False): ("helicity", "transversity"),
    (False, True): ("fragmentation",),
    (True, True): (),
}
_ROUNDING = 1e-12
# Beyond this many scales, a range is much the smaller file.
_MAX_STORED_SCALES = 100
# Any card can evolve to this Q^2.
_HIGH_Q2 = 1e4
# Nodes are tuned on the range that holds the start and these, as far as the card reaches them.
_TUNING_Q2 = (1e2, 1e4, 1e8)


def read_cards(card: Card | Sequence[Card], count: int) -> list[Setup]:
    """One setup for each of `count` hadrons."""
    if isinstance(card, str) or not isinstance(card, Sequence):
        return [_setup(card)] * count
    if len(card) != count:
        raise ValueError(f"the grid has {count} hadrons, but {len(card)} cards were given")
    return [_setup(each) for each in card]


def load_operators(
    setups: list[Setup],
    hadrons: Sequence[Any],
    needs: list[Needs],
    load: Callable[[Setup], Operator],
) -> list[Operator]:
    """One operator for each hadron. Hadrons with the same card share theirs."""
    for number, arguments in enumerate(zip(setups, hadrons, needs, strict=True), 1):
        _check_hadron(number, *arguments)
    starts = sorted({setup["start"]["q2"] for setup in setups})
    if len(starts) > 1:
        raise ValueError(
            "PineAPPL's FK tables have one starting scale for all hadrons, but the cards start at "
            f"q2 = {' and '.join(map(repr, starts))}"
        )
    operators: list[Operator] = []
    for number, setup in enumerate(setups):
        if (first := setups.index(setup)) < number:
            operators.append(operators[first])
            continue
        sharing = [each for other, each in zip(setups, needs, strict=True) if other == setup]
        scales = sorted({q2 for each in sharing for q2 in each.scales})
        operators.append(load(_with_scales(_pinned(setup, load), scales)))
    return operators


def _setup(card: Card) -> Setup:
    if isinstance(card, Mapping):
        targets = _nf_alone(card) | {"q2": _HIGH_Q2}
        card = {**card, "targets": targets, "observables": None, "electroweak": None}
    setup = tomllib.loads(canonical_card(card, _HIGH_Q2))
    # A table is for the card's one value of alpha_s.
    setup["alpha_s"].pop("range", None)
    kept = {name: setup[name] for name in setup.keys() - {"observables", "electroweak"}}
    return kept | {"targets": _nf_alone(setup)}


def _nf_alone(card: Mapping[str, Any]) -> dict[str, Any]:
    targets = card.get("targets")
    return {"nf": targets["nf"]} if isinstance(targets, Mapping) and "nf" in targets else {}


def _pinned(setup: Setup, load: Callable[[Setup], Operator]) -> Setup:
    """The setup with nodes that follow from it alone, so that all its tables share them."""
    if "edges" in setup["grid"] or setup["grid"]["kind"] == "cubic":
        return setup
    start = setup["start"]["q2"]
    scales = (start, 1.5 * start, *_TUNING_Q2)
    reachable = [q2 for q2 in scales if q2 >= start and not _obstacle(setup, q2)]
    low, high = min(reachable), max(reachable)
    targets = {"q2_range": [low, high]} if high > low else {"q2": low}
    tuned = load(setup | {"targets": setup["targets"] | targets})
    return setup | {"grid": setup["grid"] | dict(tuned.pinned_grid or {})}


def _with_scales(setup: Setup, scales: list[float]) -> Setup:
    many = len(scales) > _MAX_STORED_SCALES and scales[-1] > scales[0] * (1 + 10 * _ROUNDING)
    targets = {"q2_range": [scales[0], scales[-1]]} if many else {"q2": scales}
    return setup | {"targets": setup["targets"] | targets}


def _check_hadron(number: int, setup: Setup, hadron: Any, needs: Needs) -> None:
    types, kind = hadron.convolution_types, setup["theory"]["kind"]
    if kind not in (kinds := _KINDS[types.polarized, types.time_like]):
        needed = " or ".join(kinds) or "polarized fragmentation, which is not implemented"
        raise ValueError(f"hadron {number} of the grid needs {needed}; its card is {kind}")
    if not all(0 < x <= 1 + _ROUNDING for x in needs.x):
        raise ValueError(f"hadron {number} of the grid has weights outside 0 < x <= 1")
    if (x := min(needs.x)) < setup["grid"]["x_min"] * (1 - _ROUNDING):
        raise ValueError(f"the grid reaches below the card's x_min: set x_min = {x!r} or lower")
    for q2 in (min(needs.scales), max(needs.scales)):
        if cause := _obstacle(setup, q2):
            raise ValueError(
                f"bin {needs.scales[q2]} of the grid needs the scale q2 = {q2:.6g} GeV^2, "
                f"which the card cannot reach: {cause}"
            )


def _obstacle(setup: Setup, q2: float) -> str | None:
    """Why the setup cannot evolve to this scale, if it cannot."""
    try:
        canonical_card(_with_scales(setup, [q2]), q2)
    except ValueError as error:
        # The user's card has no such key.
        return str(error).rpartition("targets.q2: ")[2]
    return None
