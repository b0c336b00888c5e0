"""What a program written for the first release relies on."""

import pickle

import numpy as np
import pytest

import opbuild

from .common import POINTS, ROOT

FROZEN = ROOT / "tests" / "format1"


def test_arrays_have_13_rows(op, xf0):
    assert opbuild.FLAVORS == (-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6)
    assert xf0.shape == op.apply(xf0, 100).shape == (13, len(op.x))
    assert op.evolve(xf0).xf(0.1, 100).shape == op.interpolate(xf0, 0.1).shape == (13,)
    pdf = op.evolve(xf0=xf0)
    assert pdf.xfxQ2(pid=21, x=0.1, q2=100) == pdf.xfxQ(pid=21, x=0.1, q=10)


def test_a_point_is_a_named_tuple_of_four(op):
    point = op.points[0]
    observable, target, x, q2 = point
    assert point == opbuild.Point(observable, target, x=x, q2=q2) == opbuild.Point._make(point)
    assert point._asdict() == dict(zip(("observable", "target", "x", "q2"), POINTS[0], strict=True))
    assert point._fields == tuple(point._asdict()) and {POINTS[0]: 1}[point] == 1
    assert repr(point) == "Point(observable='F2', target='proton', x=0.01, q2=60.0)"
    assert point._replace(x=0.5).x == 0.5 and np.array(op.points, dtype=object).shape == (3, 4)
    assert pickle.loads(b"copbuild._records\nPoint\n(VF2\nVproton\nF0.01\nF60.0\ntR.") == point


def test_a_file_of_format_1():
    op = opbuild.load(FROZEN / "range.op")
    table = np.loadtxt(FROZEN / "range.csv", delimiter=",", skiprows=1)
    pdf = op.evolve([(1 + i + i * i * op.x) * (1 - op.x) ** 3 for i in range(13)])
    for q2, nf, x, *xf, _ in table:
        many = pdf.xf(np.full(16, x), q2, nf=int(nf))
        np.testing.assert_allclose(many[:, 0], xf, rtol=1e-11, atol=1e-13)
    assert op.start.alpha_s == pytest.approx(op.alpha_s(op.start.q2, nf=op.start.nf), rel=1e-3)


def test_loading_warns_of_a_kernel_since_corrected():
    with pytest.warns(opbuild.OpbuildWarning, match="factor 2") as caught:
        opbuild.load(ROOT / "tests" / "python" / "data" / "fragmentation-numerics-1.op")
    assert caught[0].filename == __file__
