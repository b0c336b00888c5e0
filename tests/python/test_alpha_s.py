"""alpha_s as a parameter, against operators built for one value each."""

import pickle

import numpy as np
import pytest

import opbuild

from .common import RANGE_CARD, assert_close, assert_same

VALUE, STEP = 0.1205, 2e-4
X = [0.002, 0.03, 0.4]


def results(op):
    xf0 = op.sample("les-houches")
    return [
        op.predict(xf0),
        op.interpolate(op.apply(xf0, 10), X),
        op.evolve(xf0).xf(X, 70),
        op.alpha_s([10, 70]),
    ]


@pytest.fixture(scope="module")
def separate(store):
    """The results a step below VALUE, at it, and a step above."""
    cards = (
        RANGE_CARD | {"alpha_s": {"value": value, "q": 91.1876}}
        for value in (VALUE - STEP, VALUE, VALUE + STEP)
    )
    return [results(opbuild.load(card, store=store)) for card in cards]


def test_at_is_the_operator_of_that_value(varied, separate):
    other = varied.at(alpha_s=VALUE)
    for found, expected in zip(results(other), separate[1], strict=True):
        assert_close(found, expected, 2e-5)
    xf0 = varied.sample("les-houches")
    assert_same(varied.predict(xf0, alpha_s=VALUE), other.predict(xf0))
    assert_same(other.x, varied.x)
    assert other.start.alpha_s == pytest.approx(other.alpha_s(2.0), rel=1e-6)


def test_derivatives_are_the_differences_between_operators(varied, separate):
    op, xf0 = varied.at(alpha_s=VALUE), varied.sample("les-houches")
    pdf, derivative = op.evolve_with_derivative([xf0])
    assert_close(pdf.xf(X, 70)[0], op.evolve(xf0).xf(X, 70))
    derivatives = [
        varied.predict(xf0, alpha_s=VALUE, derivative=1),
        op.interpolate(op.apply_derivative(xf0, 10), X),
        derivative.xf(X, 70)[0],
        op.alpha_s_derivative([10, 70]),
    ]
    for found, below, above in zip(derivatives, separate[0], separate[2], strict=True):
        assert_close(found, (above - below) / (2 * STEP), 2e-3)


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_the_plain_array_and_the_transpose(varied, rng, derivative):
    xf0, weights = rng.normal(size=(13, len(varied.x))), rng.normal(size=3)
    choice = {"alpha_s": VALUE, "derivative": derivative}
    matrix = varied.prediction_matrix(**choice)
    assert_close(np.tensordot(matrix, xf0), varied.predict(xf0, **choice), 1e-10)
    assert_close(np.tensordot(weights, matrix, 1), varied.predict_transposed(weights, **choice))


def test_the_value_is_part_of_the_operator(varied):
    other = varied.at(alpha_s=VALUE)
    assert (varied.alpha_s_range, varied.reference_alpha_s) == ((0.114, 0.123), 0.118)
    assert other.reference_alpha_s == other.setup["alpha_s"]["value"] == VALUE
    assert other != varied == other.at(alpha_s=0.118) and str(VALUE) in repr(other)
    xf0 = varied.sample("les-houches")
    assert pickle.loads(pickle.dumps(other)) == other
    assert_same(pickle.loads(pickle.dumps(other.matrix(50))) @ xf0, other.apply(xf0, 50))
    pdf = other.evolve(xf0, out=varied.evolve(xf0))
    assert pdf.alphasQ2(50) == other.alpha_s(50)
    assert_same(pdf.xf(X, 50), other.evolve(xf0).xf(X, 50))


@pytest.mark.parametrize("value", [0.1139, 0.124, np.nan])
def test_a_value_outside_the_range(varied, value):
    with pytest.raises(ValueError, match="0.114.*0.123"):
        varied.at(alpha_s=value)
    with pytest.raises(ValueError, match="0.114.*0.123"):
        varied.predict(varied.sample("les-houches"), alpha_s=value)


def test_without_a_range_only_the_card_s_value_serves(op, xf0):
    assert op.alpha_s_range is None and op.at(alpha_s=0.118) == op
    for choice in [{"alpha_s": 0.119}, {"derivative": 1}]:
        with pytest.raises(ValueError, match="range"):
            op.predict(xf0, **choice)
