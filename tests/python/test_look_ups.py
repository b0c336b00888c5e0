"""Look-ups at many points, with and without a photon, and LHAPDF's calls."""

import numpy as np
import pytest

from .common import BOTTOM, assert_close, assert_same

X, Q2 = np.geomspace(1e-3, 1, 21), np.geomspace(2, 100, 5)


@pytest.fixture(params=["op", "qed"])
def each(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def pdf(op, xf0):
    return op.evolve(xf0)


@pytest.mark.parametrize(
    ("x", "q2"),
    [
        (X, 30.0),
        (X[::-1].reshape(3, 7), [[[30.0]]]),
        (X, Q2[:, None]),
        (X[:, None], Q2),
        (X.reshape(3, 1, 7), Q2[:, None]),
        (0.1, np.geomspace(2, 100, 40)),
        np.meshgrid(X, Q2),
        (X[:2], Q2[:2]),
    ],
)
def test_every_arrangement_gives_the_values_of_single_points(each, rng, x, q2):
    batch = each.evolve(rng.normal(size=(2, len(each.flavors), len(each.x))))
    points = np.broadcast(x, q2)
    one_by_one = np.stack([batch.xf(*point) for point in points], axis=-1)
    expected = one_by_one.reshape(2, -1, *points.shape)
    prepared = each.prepare(x, q2)
    assert prepared.shape == points.shape
    assert_close(batch.xf(x, q2), expected)
    assert_close(batch.look_up(prepared), expected)
    for pid in (21, each.flavors[-1], -5):
        assert_close(batch.xfxQ2(pid, x, q2), expected[:, each.row(pid)])
        assert_close(batch.look_up(prepared, pid), expected[:, each.row(pid)])


def test_many_points_keep_nf_and_their_errors(op, pdf, qed):
    assert not pdf.xfxQ(5, X, BOTTOM, nf=4).any()
    with pytest.raises(ValueError, match="nf = 4"):
        pdf.xf(X, [[10], [100]], nf=4)
    for call in [pdf.xf, op.prepare]:
        with pytest.raises(ValueError, match="outside the grid"):
            call([*X, np.nan], 10)
        with pytest.raises(ValueError, match="does not hold"):
            call(X, [[10], [1e9]])
    with pytest.raises(ValueError, match="another operator"):
        pdf.look_up(qed.prepare(X, 10))


def test_prepared_points_serve_any_alpha_s(varied):
    pdf = varied.at(alpha_s=0.12).evolve(varied.sample("les-houches"))
    assert_close(pdf.look_up(varied.prepare(X, q=5)), pdf.xf(X, 25))


def test_the_photon_is_the_last_row(qed, rng):
    assert (qed.flavors[13], qed.flavor_names[13], qed.row("photon")) == (22, "photon", 13)
    xf0 = qed.sample(lambda pid, x: (1 - x) ** 3 if pid in (2, 22) else 0.0)
    assert_same(xf0[13], xf0[qed.row("u")])
    xf, pdf = qed.apply(xf0, 50), qed.evolve(xf0)
    assert xf[13, 0] > xf0[13, 0] and pdf.hasFlavor(22) and 22 in pdf.xfxQ2(0.1, 50)
    assert pdf.xfxQ2(22, 0.1, 50) == pytest.approx(qed.interpolate(xf, 0.1)[13], rel=1e-12)
    assert_close(qed.sample(pdf), xf0)
    assert_close(np.tensordot(qed.matrix(50).dense(), xf0), xf)
    weights = rng.normal(size=(14, len(X)))
    gradient = qed.evolve_transposed(weights, X, 50)
    assert np.sum(gradient * xf0) == pytest.approx(np.sum(weights * pdf.xf(X, 50)), rel=1e-10)
    with pytest.raises(ValueError, match=r"shape \(\.\.\., 14, "):
        qed.apply(np.zeros((14, 13, len(qed.x))), 50)


def test_all_flavors_as_lhapdf_gives_them(op, xf0, pdf):
    values = pdf.xfxQ2(0.1, 100)
    assert list(values) == pdf.flavors() == [-6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 21]
    assert values == {pid: pdf.xfxQ2(pid, 0.1, 100) for pid in pdf.flavors()}
    assert values == pdf.xfxQ(0.1, 10) == pdf.xfxQ(None, 0.1, 10)
    assert pdf.xfxQ([0.2, 0.1], [5, 10]) == [pdf.xfxQ2(0.2, 25), values]
    assert op.evolve([xf0, 2 * xf0]).xfxQ(0.1, 10)[21].tolist() == [values[21], 2 * values[21]]


def test_lhapdf_s_other_questions(pdf):
    assert (pdf.xMin, pdf.xMax, pdf.q2Min, pdf.q2Max, pdf.orderQCD) == (1e-4, 1, 2, 1e4, 1)
    assert [pdf.hasFlavor(pid) for pid in (0, 21, -6, 22)] == [True, True, True, False]
    assert pdf.inRangeXQ(1e-4, 100) and pdf.inRangeXQ2(1, 2)
    assert not (pdf.inRangeX(9e-5) or pdf.inRangeQ(101) or pdf.inRangeQ2(1) or pdf.inRangeQ(-9))
    assert [pdf.quarkMass(pid) for pid in (2, -5, 21)] == [0, BOTTOM, -1]
    assert pdf.quarkThreshold(4) == 1.51
