"""Flavors by name, and sources that number them otherwise."""

import warnings

import numpy as np
import pytest

import opbuild

from .common import assert_same, toy


def gluon(x):
    return toy(21, x)


def test_rows_by_name_and_by_id(op):
    assert op.flavors == opbuild.FLAVORS
    assert [op.row(name) for name in op.flavor_names] == [*map(op.row, op.flavors)] == [*range(13)]
    assert (op.row("ubar"), op.row("g"), op.row(0)) == (op.row(-2), 6, 6)
    for unknown in ["photon", 22, "U"]:
        with pytest.raises(ValueError, match="flavor"):
            op.row(unknown)


def test_an_input_by_name(op):
    expected = op.sample(lambda pid, x: toy(pid, x) if pid in (21, -2) else 0.0)
    np.testing.assert_allclose(op.sample({"g": gluon, -2: toy(-2, op.x)}), expected, rtol=1e-14)
    assert_same(op.sample({}), np.zeros_like(expected))
    for source, words in [({"g": gluon, 0: gluon}, "twice"), ({"u": [1.0]}, "shape")]:
        with pytest.raises(ValueError, match=words):
            op.sample(source)


class GluonAsZero:
    def xfxQ2(self, pid, x, q2):
        return gluon(x) if pid == 0 else 0.0


@pytest.mark.parametrize(
    "source",
    [
        lambda pid, x: gluon(x) if pid == 0 else 0.0,
        lambda pid, x: gluon(x) if pid == 0 else toy(2, x),
        GluonAsZero(),
    ],
)
def test_a_source_that_expects_the_gluon_as_zero_is_told(op, source):
    with pytest.warns(opbuild.OpbuildWarning) as caught:
        op.sample(source)
    assert "as pid 21" in str(caught[0].message) and caught[0].filename == __file__


def test_a_list_from_tbar_to_t_is_told_too(op):
    with pytest.raises(IndexError, match="as pid 21"):
        op.sample(lambda pid, x: ([0.0] * 13)[pid + 6])


def test_no_gluon_at_all_is_no_mistake(op):
    with warnings.catch_warnings(action="error"):
        op.sample(lambda pid, x: toy(2, x) if pid == 2 else 0.0)
        op.sample(lambda pid, x: (dict.fromkeys(op.flavors, 0.0) | {2: toy(2, x)})[pid])
