"""Evolution to one scale, predictions, their transposes, and the arrays that they take."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import opbuild

from .common import BOTTOM, CARD, POINTS, SMALL_CARD, assert_close, assert_same


def test_gives_the_numbers_of_the_command(op, xf0, cli):
    assert op.x.tolist() == [float(line) for line in cli.out("nodes", op.path).split()]
    rows = cli.rows("evolve", op.path, "--input", "les-houches", "--q2", "100")
    printed = [[float(value) for value in list(row.values())[3:]] for row in rows]
    assert_close(op.apply(xf0, q2=100), np.transpose(printed))
    rows = cli.rows("predict", op.path, "--input", "les-houches")
    assert op.predict(xf0).tolist() == [float(row["value"]) for row in rows]


def test_describes_itself(op, store):
    assert op.path == store / f"{op.digest}.op"
    assert [scale.nf for scale in op.scales] == [4, 4, 5, 5]
    assert [scale.q2 for scale in op.scales] == pytest.approx([9, BOTTOM**2, BOTTOM**2, 100])
    assert op.scales[-1].alpha_s == op.alpha_s(100) == op.alpha_s(q=10)
    assert op.alpha_s(q=91.1876) == pytest.approx(0.118, rel=1e-8)
    assert (op.nf(2), op.nf(q=BOTTOM)) == (3, 5)
    assert op.q2_range == (2, 1e4)
    assert list(op.points) == POINTS and op.points[1].target == "deuteron"
    assert 0 < op.accuracy <= CARD["grid"]["accuracy"]
    assert op.digest[:12] in repr(op)
    op.x[:] = 0
    assert op.x[0] == CARD["grid"]["x_min"]


def test_spellings_of_a_scale(op, xf0):
    expected = op.apply(xf0, q2=100.0)
    for scale in [100, np.float32(100), np.int64(100), np.array(100.0), np.nextafter(100, 0)]:
        assert_same(op.apply(xf0, scale), expected)
    assert_same(op.apply(xf0, q=10, nf=np.int8(5)), expected)


def test_a_threshold_has_two_sides(store):
    theory = {"kind": "unpolarized", "order": "nnlo"}
    op = opbuild.load(SMALL_CARD | {"theory": theory, "targets": {"q": BOTTOM}}, store=store)
    xf0, bottom = op.sample("les-houches"), opbuild.FLAVORS.index(5)
    assert not op.apply(xf0, q=BOTTOM, nf=4)[bottom].any()
    assert op.apply(xf0, q=BOTTOM)[bottom].any()
    assert op.alpha_s(q=BOTTOM, nf=4) < op.alpha_s(q=BOTTOM)


def unaligned(array):
    copy = np.frombuffer(bytearray(array.nbytes + 1), offset=1).reshape(array.shape)
    copy[...] = array
    return copy


LAYOUTS = {
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "unaligned": unaligned,
}
FORMS = LAYOUTS | {
    "list": np.ndarray.tolist,
    "read-only": lambda array: np.broadcast_to(array, array.shape),
    **{
        name: lambda array, name=name: array.astype(name) for name in ["f2", "f4", "g", ">f8", "i4"]
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_input(op, rng, form):
    xf0 = rng.integers(-9, 9, (2, 13, len(op.x))).astype(float)
    given = FORMS[form](xf0)
    assert_same(op.apply(given, 100), op.apply(xf0, 100))
    assert_same(op.apply_transposed(given, 50), op.apply_transposed(xf0, 50))
    assert_same(op.predict(given), op.predict(xf0))
    assert_same(op.evolve(given).xf(0.1, 50), op.evolve(xf0).xf(0.1, 50))


@pytest.mark.parametrize("batch", [(1,), (2, 3), (0,), (2, 0), (1,) * 30])
def test_leading_axes_are_a_batch(op, rng, batch):
    xf0 = rng.normal(size=(*batch, 13, len(op.x)))
    xf, values = op.apply(xf0, 50), op.predict(xf0)
    assert (xf.shape, values.shape) == (xf0.shape, (*batch, len(POINTS)))
    assert op.predict_transposed(values).shape == xf0.shape
    for index in np.ndindex(batch):
        assert_same(xf[index], op.apply(xf0[index], 50))
        assert_same(values[index], op.predict(xf0[index]))


@pytest.mark.parametrize("layout", [np.copy, *LAYOUTS.values()])
def test_out_in_any_layout(op, xf0, layout):
    out = layout(np.full_like(xf0, np.nan))
    assert op.apply(xf0, 100, out=out) is out
    assert_same(out, op.apply(xf0, 100))


@pytest.mark.parametrize("shift", [0, 1, -1])
def test_out_may_overlap_the_input(op, rng, shift):
    memory = rng.normal(size=(42, 13, len(op.x)))
    xf0, out = memory[1:41], memory[1 + shift : 41 + shift]
    for call in [op.apply, op.apply_transposed]:
        expected = call(xf0, 50)
        assert_same(call(xf0, 50, out=out), expected)


def test_transposes_are_gradients(op, rng):
    xf0, weights = rng.normal(size=(2, 3, 13, len(op.x)))
    for q2 in [100, 50]:
        gradient = op.apply_transposed(weights, q2=q2)
        assert_close(np.vdot(gradient, xf0), np.vdot(weights, op.apply(xf0, q2=q2)), 1e-10)
    weights = rng.normal(size=(3, len(POINTS)))
    gradient = op.predict_transposed(weights)
    assert_close(np.vdot(gradient, xf0), np.vdot(weights, op.predict(xf0)), 1e-10)


@pytest.mark.parametrize("q2", [100, 50])
def test_the_matrix_of_one_scale(op, xf0, q2):
    matrix, xf = op.matrix(q2), op.apply(xf0, q2)
    assert (matrix.q2, matrix.nf) == (q2, 5)
    assert_same(matrix.apply(xf0), xf)
    assert_same(matrix.apply_transposed(xf0), op.apply_transposed(xf0, q2))
    assert_close(np.tensordot(matrix.dense(), xf0), xf)
    for x in [0.3, [[2e-4, 0.123, 1.0]]]:
        assert_close(np.tensordot(matrix.dense(x), xf0), op.interpolate(xf, x))
    assert matrix.dense([]).shape == (13, 0, *xf0.shape)


def test_threads_give_the_same_bits(op, rng):
    xf0 = rng.normal(size=(300, 13, len(op.x)))
    expected = op.apply(xf0, 50)
    assert_same(opbuild.load(op.path, threads=3).apply(xf0, 50), expected)
    with ThreadPoolExecutor(8) as pool:
        for result in pool.map(lambda _: op.apply(xf0, 50), range(16)):
            assert_same(result, expected)


@pytest.mark.parametrize(
    ("method", "members", "scale"), [("apply", 200, [100]), ("apply", 1, [50]), ("evolve", 1, [])]
)
def test_long_calls_release_the_gil(op, method, members, scale):
    xf0 = np.zeros((members, 13, len(op.x)))
    go, ran = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: go.wait() and ran.set())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # Now the thread runs only if a call lets it.
    try:
        thread.start()
        go.set()
        for _ in range(100_000 // members):
            getattr(op, method)(xf0, *scale)
            if ran.is_set():
                break
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.parametrize(
    ("scale", "error", "words"),
    [
        ({}, TypeError, "exactly one of q2"),
        ({"q2": 100, "q": 10}, TypeError, "exactly one of q2"),
        ({"q2": "100"}, TypeError, "real number"),
        ({"q2": 1e5}, ValueError, "range is 2.0 <= q2 <= 10000.0"),
        ({"q2": np.nan}, ValueError, "does not hold"),
        ({"q2": 10**400}, ValueError, "out of range"),
        ({"q": -10}, ValueError, "does not hold"),
        ({"q2": 100, "nf": 4}, ValueError, "does not hold"),
        ({"q2": 100, "nf": 261}, ValueError, "nf must be from 3 to 6"),
        ({"q2": 100, "nf": 5.5}, TypeError, "integer"),
    ],
)
def test_bad_scales(op, xf0, scale, error, words):
    for call in [op.apply, op.apply_transposed, lambda _, **scale: op.matrix(**scale)]:
        with pytest.raises(error, match=words):
            call(xf0, **scale)


def test_bad_arrays(op, xf0):
    for call in [op.predict, op.evolve, op.matrix(50).apply, lambda xf: op.interpolate(xf, 0.1)]:
        for wrong in [xf0.T, xf0.ravel(), xf0[:12], xf0[:, 1:], 1.0, []]:
            with pytest.raises(ValueError, match=rf"shape \(\.\.\., 13, {len(op.x)}\), not"):
                call(wrong)
        for wrong in [xf0 + 0j, xf0.astype(str), np.full(xf0.shape, None), None, {}]:
            with pytest.raises(TypeError, match="real numbers"):
                call(wrong)


def test_bad_out(op, xf0):
    with pytest.raises(ValueError, match="out must have the shape"):
        op.apply(xf0, 100, out=np.empty((1, *xf0.shape)))
    with pytest.raises(ValueError, match="read-only"):
        op.apply(xf0, 100, out=np.broadcast_to(xf0.copy(), xf0.shape))
    for wrong in [xf0.astype("f4"), xf0.tolist()]:
        with pytest.raises(TypeError, match="float64"):
            op.apply(xf0, 100, out=wrong)


def test_says_what_the_card_lacks(store):
    no_points = opbuild.load(SMALL_CARD, store=store)
    assert (no_points.points, no_points.q2_range) == ((), None)
    for call in [no_points.predict, no_points.predict_transposed]:
        with pytest.raises(ValueError, match=r"no \[observables\]"):
            call([1.0])
    tables = {"targets": None, "observables": {"points": POINTS[:1]}}
    no_scales = opbuild.load(SMALL_CARD | tables, store=store)
    with pytest.raises(ValueError, match=r"no \[targets\]"):
        no_scales.evolve(no_scales.sample("les-houches"))
