"""FK tables against the grids that they come from."""

import contextlib
from pathlib import Path

import numpy as np
import pytest
from pineappl.boc import BinsWithFillLimits, Channel, Kinematics, Order, ScaleFuncForm, Scales
from pineappl.convolutions import Conv, ConvType
from pineappl.fk_table import FkTable
from pineappl.grid import Grid
from pineappl.interpolation import Interp, MappingMethod, ReweightingMethod
from pineappl.pids import PidBasis

import opbuild
from opbuild.pineappl import fk_table

from .common import CARD, SHARED, needs_shared, toy

PROTON = Conv(ConvType(polarized=False, time_like=False), 2212)
ANTIPROTON = Conv(ConvType(polarized=False, time_like=False), -2212)
POLARIZED = Conv(ConvType(polarized=True, time_like=False), 2212)
PION = Conv(ConvType(polarized=False, time_like=True), 211)


def card_of(kind):
    return CARD | {"theory": {"kind": kind, "order": "nlo"}}


def make_grid(hadrons, channels, basis=PidBasis.Pdg):
    """Random events in two bins, at three orders, with a range of scales."""
    scale = Interp(10, 1e3, 6, 3, ReweightingMethod.NoReweight, MappingMethod.ApplGridH0)
    x = Interp(1e-3, 1, 12, 3, ReweightingMethod.ApplGridX, MappingMethod.ApplGridF2)
    used, unused = ScaleFuncForm.Scale(0), ScaleFuncForm.NoScale(0)
    time_like = {hadron.convolution_types.time_like for hadron in hadrons}
    orders = [Order(0, 2, 0, 0, 0), Order(1, 2, 0, 0, 0), Order(1, 2, 0, 1, 0)]
    grid = Grid(
        pid_basis=basis,
        channels=[Channel([(pids, 1.0)]) for pids in channels],
        orders=orders,
        bins=BinsWithFillLimits.from_fill_limits([0, 1, 2]),
        convolutions=hadrons,
        interpolations=[scale] + [x] * len(hadrons),
        kinematics=[Kinematics.Scale(0), *map(Kinematics.X, range(len(hadrons)))],
        scale_funcs=Scales(
            used, used if False in time_like else unused, used if True in time_like else unused
        ),
    )
    rng = np.random.default_rng(2)
    for order, channel, _ in np.ndindex(len(orders), len(channels), 10):
        point = [rng.uniform(20, 900), *rng.uniform(0.005, 0.6, len(hadrons))]
        grid.fill(order, rng.uniform(0, 2), channel, point, 1.0)
    return grid


def assert_agree(table, grid, cards, store, **options):
    """The table on the input equals the grid on the input evolved by an operator of its own."""
    operators = [opbuild.load(card, store=store) for card in cards]

    def evolved(op):
        pdf = op.evolve(op.sample(toy))
        return lambda pid, x, q2: 0.0 if pid == 22 else pdf.xfxQ2(pid, x, q2)

    pdfs = [evolved(op) for op in operators]
    expected = grid.convolve(grid.convolutions, pdfs, operators[0].alpha_s, **options)
    found = table.convolve(grid.convolutions, [lambda pid, x, _: toy(pid, x)] * len(cards))
    assert np.all(expected != 0)
    np.testing.assert_allclose(found, expected, rtol=1e-4)
    print(f"largest relative difference: {np.abs(found / expected - 1).max():.0e}")


@pytest.fixture
def grid():
    return make_grid([PROTON], [[21], [2], [-5]])


@pytest.mark.parametrize(
    ("hadrons", "channels", "kinds"),
    [
        ([PROTON], [[21], [2], [-5]], ["unpolarized"]),
        ([PROTON, ANTIPROTON], [[2, -1], [21, 4]], ["unpolarized"] * 2),
        ([POLARIZED, PROTON], [[2, -1], [21, 21]], ["helicity", "unpolarized"]),
        ([PROTON, PION], [[2, 2], [21, -1]], ["unpolarized", "fragmentation"]),
        ([PION], [[2], [21]], ["fragmentation"]),
    ],
)
def test_a_table_equals_its_grid(store, hadrons, channels, kinds):
    grid, cards = make_grid(hadrons, channels), [card_of(kind) for kind in kinds]
    assert_agree(fk_table(grid, cards, store=store), grid, cards, store)


def test_files_in_and_out(grid, store, cli):
    grid.write_lz4("grid.lz4")
    card = cli.card(**CARD | {"targets": None})
    fk_table(Path("grid.lz4"), card, store=store).write_lz4("table.lz4")
    table = FkTable.read("table.lz4")
    assert_agree(table, grid, [CARD], store)
    op = opbuild.load(table.metadata["opbuild_digest_1"], store=store)
    assert (table.fac0(), table.metadata["opbuild_card_1"]) == (CARD["start"]["q2"], op.card)


def test_orders_and_scale_factors(grid, store):
    mask, xi = np.array([False, True, True]), (2.0, 0.7, 1.0)
    table = fk_table(grid, CARD, order_mask=mask, xi=xi, store=store)
    assert_agree(table, grid, [CARD], store, order_mask=mask, xi=[xi])


def test_a_grid_in_the_evolution_basis_is_left_as_it_is(store):
    grid = make_grid([PROTON], [[100], [103], [21]], PidBasis.Evol)
    table = fk_table(grid, CARD, store=store)
    assert grid.pid_basis == PidBasis.Evol
    assert_agree(table, grid, [CARD], store)


def test_the_photon_is_dropped_with_a_warning(store):
    grid = make_grid([PROTON, PROTON], [[2, -1], [22, 2]])
    with pytest.warns(opbuild.OpbuildWarning, match="photon") as caught:
        table = fk_table(grid, CARD, store=store)
    assert caught[0].filename == __file__
    assert_agree(table, grid, [CARD] * 2, store)


@pytest.mark.parametrize(
    ("card", "options", "words"),
    [
        (card_of("helicity"), {}, "needs unpolarized"),
        (CARD | {"grid": {"x_min": 0.1}}, {}, "set x_min = "),
        ([CARD, CARD], {}, "2 cards"),
        (CARD, {"order_mask": [True]}, "3 booleans"),
        (CARD, {"order_mask": [False] * 3}, "empty"),
        (CARD, {"xi": (1, -1, 1)}, "positive"),
    ],
)
def test_refusals(grid, card, options, words):
    with pytest.raises(ValueError, match=words):
        fk_table(grid, card, **options)


def test_bad_grids():
    with pytest.raises(FileNotFoundError):
        fk_table("missing.lz4", CARD)
    Path("text").write_text("not a grid at all")
    with pytest.raises(ValueError, match="not a PineAPPL grid"):
        fk_table("text", CARD)
    with pytest.raises(TypeError, match="grid or its path"):
        fk_table(CARD, "text")


def test_ctrl_c_inside_pineappl_stays_ctrl_c(grid, store, monkeypatch):
    def interrupt(**_):
        raise KeyboardInterrupt

    monkeypatch.setattr("opbuild.pineappl.OperatorSliceInfo", interrupt)
    with pytest.raises(KeyboardInterrupt):
        fk_table(grid, CARD, store=store)


@needs_shared
@pytest.mark.parametrize(
    ("name", "has_photon"), [("HERA_CC_318GEV_EM_SIGMARED", False), ("LHCB_WP_7TEV", True)]
)
def test_real_grids(store, name, has_photon):
    card = CARD | {"targets": {"q2_range": [2, 1e5]}, "grid": {}}
    path = SHARED / "pineappl" / f"{name}.pineappl.lz4"
    warns = pytest.warns(opbuild.OpbuildWarning, match="photon")
    with warns if has_photon else contextlib.nullcontext():
        table = fk_table(path, card, store=store)
    grid = Grid.read(str(path))
    assert_agree(table, grid, [card] * len(grid.convolutions), store)
