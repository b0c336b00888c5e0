"""What an operator says about itself as data."""

import copy
import pickle

import numpy as np
import pytest
from scipy.special import beta, betainc

import opbuild

from .common import CARD, POINTS, RANGE_CARD, REACTIONS, SMALL_CARD


def test_the_setup_and_the_start(op, store):
    assert op.setup["flavors"]["masses"] == CARD["flavors"]["masses"]
    assert opbuild.load(op.setup, store=store) == op
    assert op.start == (2.0, 3, pytest.approx(op.alpha_s(2.0), rel=1e-6))


def test_points_keep_their_reactions(varied, store):
    assert varied.points == tuple(row[:4] for row in REACTIONS)
    reactions = [(point.process, point.beam, point.y) for point in varied.points]
    assert reactions == [(None, None, None), ("nc", "e+", 0.4), ("cc", "nu", None)]
    card = RANGE_CARD | {"observables": {"points": varied.points}}
    assert opbuild.load(card, store=store) == varied

    point = varied.points[1]
    assert point == pickle.loads(pickle.dumps(point)) == copy.copy(point)
    assert point == eval(repr(point), vars(opbuild))
    other = point._replace(beam="e-")
    assert other != point and other.y == 0.4 and len({point, other}) == 2


def test_nested_tables_in_a_dict(store):
    theory = {"kind": "unpolarized", "order": "n3lo", "n3lo_variant": {"gg": "a", "xx": "b"}}
    with pytest.raises(ValueError, match="xx"):
        opbuild.build(SMALL_CARD | {"theory": theory}, store=store)
    endless = {}
    endless["theory"] = endless
    with pytest.raises(ValueError, match="nests too deeply"):
        opbuild.build(endless, store=store)


def test_points_alone_say_which_key_to_add(store):
    card = SMALL_CARD | {"targets": None, "observables": {"points": POINTS[:1]}}
    op = opbuild.load(card, store=store)
    xf0 = op.sample("les-houches")
    for call in [op.evolve, lambda xf0: op.apply(xf0, 10)]:
        with pytest.raises(ValueError, match=r"add q2_range or q2 under \[targets\]"):
            call(xf0)


@pytest.mark.parametrize("n", [1, 2, 3.5, 12])
def test_moments_are_beta_functions(op, n):
    xf, a = op.x**0.5 * (1 - op.x) ** 3.3, n - 0.5
    on_grid = beta(a, 4.3) * (1 - betainc(a, 4.3, op.x[0]))
    assert xf @ op.moment_weights(n) == pytest.approx(on_grid, rel=1e-7)
    assert xf @ op.moment_weights(n, small_x_power=0.5) == pytest.approx(beta(a, 4.3), rel=1e-5)


def test_the_sum_rules_of_the_les_houches_input(op, xf0):
    valence = xf0[op.row("u")] - xf0[op.row("ubar")]
    assert valence @ op.moment_weights(1, small_x_power=0.8) == pytest.approx(2, abs=2e-6)
    assert np.sum(xf0 @ op.moment_weights(2, small_x_power=-0.1)) == pytest.approx(1, abs=2e-6)


@pytest.mark.parametrize(
    ("n", "power", "words"), [(1, -0.1, "diverges"), (2, np.nan, "diverges"), (-1, None, "n must")]
)
def test_impossible_moments(op, n, power, words):
    with pytest.raises(ValueError, match=words):
        op.moment_weights(n, small_x_power=power)
