"""From a grid and its cards to PineAPPL's `FkTable`."""

import functools
import os
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from pineappl.boc import Channel, Kinematics, Order, ScaleFuncForm, Scales
from pineappl.fk_table import FkTable
from pineappl.grid import Grid
from pineappl.pids import PidBasis
from pineappl.subgrid import ImportSubgridV1

from opbuild._native import OpbuildWarning, Operator, load
from opbuild.pineappl._folding import Folding, Weights
from opbuild.pineappl._needs import Needs, survey
from opbuild.pineappl._operators import Card, load_operators, read_cards
from opbuild.pineappl._terms import Terms, read_grid

_NAMES = {4: "charm", 5: "bottom", 6: "top", 22: "the photon"}


def fk_table(
    grid: Grid | str | os.PathLike[str],
    card: Card | Sequence[Card],
    *,
    order_mask: ArrayLike | None = None,
    xi: tuple[float, float, float] = (1.0, 1.0, 1.0),
    store: str | os.PathLike[str] | None = None,
    read_stores: Sequence[str | os.PathLike[str]] = (),
) -> FkTable:
    """Folds evolution and alpha_s into a grid, so that it acts on the input at the card's start.

    `grid` is a PineAPPL grid or its path, and is left as it is. `card` serves all its hadrons, or
    is a list with one card for each; the first gives alpha_s. The grid's scales take the place of
    the card's scales and points, and the operator is built and stored as by `opbuild.build`.
    `order_mask` selects among `grid.orders()`, by default all. `xi` holds the factors of the
    renormalization, factorization and fragmentation scales.

    Channels with a particle that the card does not evolve are dropped with a warning.
    """
    grid = read_grid(grid)
    terms = Terms(grid, order_mask, xi)
    setups = read_cards(card, len(grid.convolutions))
    needs = survey(terms)
    from_stores = functools.partial(load, store=store, read_stores=read_stores)
    operators = load_operators(setups, grid.convolutions, needs, from_stores)

    folding = Folding(terms, operators, needs)
    bins = [folding.of_bin(index) for index in range(grid.bins())]
    if not any(bins):
        raise ValueError(f"the FK table would be empty: {_why_zero(terms, range(len(bins)))}")
    for message in _losses(terms, bins, operators, needs):
        warnings.warn(message, OpbuildWarning, stacklevel=2)

    table = _assemble(grid, bins, operators, setups[0]["start"]["q2"])
    for number, operator in enumerate(operators, 1):
        table.set_metadata(f"opbuild_digest_{number}", operator.digest)
        table.set_metadata(f"opbuild_card_{number}", operator.card)
    return table


def _names(pids: set[int]) -> str:
    return ", ".join(_NAMES.get(pid, f"particle {pid}") for pid in sorted(pids))


def _why_zero(terms: Terms, bins: Sequence[int]) -> str:
    channels = {term.channel for index in bins for term in terms.of_bin(index)}
    pids = {abs(pid) for index in channels for pids, _ in terms.channels[index] for pid in pids}
    if not (missing := pids - {1, 2, 3, 21}):
        return "the weights cancel, or act on flavors that are zero for this kind"
    return (
        f"every channel needs one of these, which the card does not make active at the grid's "
        f"scales: {_names(missing)}"
    )


def _losses(
    terms: Terms, bins: list[Weights], operators: list[Operator], needs: list[Needs]
) -> list[str]:
    """Warnings about what the grid has and the table lacks."""
    messages = []
    pairs = zip(operators, needs, strict=True)
    dropped = {pid for operator, each in pairs for pid in each.pids.difference(operator.flavors)}
    if dropped:
        messages.append(
            f"the channels with {_names(dropped)} are dropped: the card does not evolve them"
        )
    lost = [i for i, weights in enumerate(bins) if not weights and any(terms.of_bin(i))]
    if lost:
        messages.append(f"the FK table is zero in the bins {lost}: {_why_zero(terms, lost)}")
    return messages


def _assemble(
    grid: Grid, bins: list[Weights], operators: list[Operator], start_q2: float
) -> FkTable:
    channels = sorted({pids for weights in bins for pids in weights})
    kinematics = [Kinematics.Scale(0), *map(Kinematics.X, range(len(operators)))]
    used, unused = ScaleFuncForm.Scale(0), ScaleFuncForm.NoScale(0)
    time_like = {hadron.convolution_types.time_like for hadron in grid.convolutions}
    table = Grid(
        pid_basis=PidBasis.Pdg,
        channels=[Channel([(list(pids), 1.0)]) for pids in channels],
        orders=[Order(0, 0, 0, 0, 0)],
        bins=grid.bwfl(),
        convolutions=grid.convolutions,
        # These serve only to fill in events, which no FK table does.
        interpolations=[grid.interpolations[0]] * len(kinematics),
        kinematics=kinematics,
        scale_funcs=Scales(
            unused, used if False in time_like else unused, used if True in time_like else unused
        ),
    )
    for key, value in grid.metadata.items():
        table.set_metadata(key, value)

    nodes = [[start_q2], *(operator.x.tolist() for operator in operators)]
    # PineAPPL's weights act on f, and ours on x f.
    to_f = functools.reduce(np.multiply.outer, nodes[1:], np.ones(1))
    for bin_index, weights in enumerate(bins):
        for channel, pids in enumerate(channels):
            if pids in weights:
                subgrid = ImportSubgridV1(to_f * weights[pids], nodes)
                table.set_subgrid(0, bin_index, channel, subgrid.into())
    return FkTable(table)
