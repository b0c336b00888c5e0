"""Predictions under JAX's transformations."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from opbuild.jax import predictor

from .common import assert_close


@pytest.fixture(autouse=True)
def double_precision():
    with jax.enable_x64(True):
        yield


@pytest.fixture
def predict(varied):
    return predictor(varied)


@pytest.fixture
def xf0(varied):
    return varied.sample("les-houches")


def test_jit_and_vmap(varied, predict, xf0):
    assert_close(predict([xf0, 2 * xf0]), varied.predict([xf0, 2 * xf0]))
    values = [0.114, 0.1191, 0.123]
    found = jax.jit(lambda f, a: jax.vmap(f, (None, 0))(xf0, a))(predict, jnp.array(values))
    assert_close(found, [varied.predict(xf0, alpha_s=value) for value in values])


def test_gradient_and_hessian(varied, predict, xf0):
    def total(parameters):
        return predict(parameters[0] ** 2 * xf0, parameters[1]).sum()

    p, dp, ddp = (varied.predict(xf0, alpha_s=0.116, derivative=n).sum() for n in range(3))
    at = jnp.array([3.0, 0.116])
    np.testing.assert_allclose(jax.grad(total)(at), [6 * p, 9 * dp], rtol=1e-10)
    hessian = [[2 * p, 6 * dp], [6 * dp, 9 * ddp]]
    np.testing.assert_allclose(jax.jit(jax.hessian(total))(at), hessian, rtol=1e-10)


def test_a_value_outside_the_range_gives_no_number(predict, xf0):
    with pytest.raises(ValueError, match="0.114.*0.123"):
        predict(xf0, 0.13)
    assert np.isnan(jax.jit(predict)(xf0, 0.13)).all()
    by_input, by_alpha_s = jax.grad(lambda *both: predict(*both).sum(), (0, 1))(xf0, 0.13)
    assert np.isnan(by_input[6]).all() and np.isnan(by_alpha_s)


def test_an_operator_without_a_range(qed):
    predict, xf0 = predictor(qed), qed.sample("les-houches")
    assert_close(jax.jit(predict)(xf0), qed.predict(xf0))
    with pytest.raises(ValueError, match="add `range`"):
        jax.jit(predict)(xf0, 0.118)
    with pytest.raises(ValueError, match="shape"):
        predict(xf0[:13])


def test_single_precision_is_refused(op):
    with jax.enable_x64(False), pytest.raises(RuntimeError, match="jax_enable_x64"):
        predictor(op)
