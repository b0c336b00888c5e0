"""Predictions as a JAX function of the input and of alpha_s.

    jax.config.update("jax_enable_x64", True)
    predict = opbuild.jax.predictor(op)
    values = predict(xf0, alpha_s=0.117)

It is plain array arithmetic, so every transformation of JAX applies, on any device.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import count, takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from opbuild._native import Operator

try:
    import jax
    import jax.numpy as jnp
    from jax.typing import ArrayLike
except ModuleNotFoundError as error:
    error.add_note("opbuild.jax needs JAX: pip install 'opbuild[jax]'")
    raise

__all__ = ["predictor"]


def predictor(op: Operator) -> Callable[..., jax.Array]:
    """The function `predict(xf0, alpha_s=None)`, with the results of `op.predict`.

    `xf0` may be a batch; use `jax.vmap` for several alpha_s. A value of alpha_s outside the
    operator's range is a `ValueError`. Where JAX hides the value, as under `jit` and `grad`,
    the predictions and all their derivatives are NaN instead.

    The function is a pytree: passed to a `jit` function as an argument, its arrays are not compiled
    into that.
    """
    if jnp.zeros(()).dtype != jnp.float64:
        raise RuntimeError(
            "single precision would lose the operator's accuracy: "
            'call jax.config.update("jax_enable_x64", True) first'
        )
    if op.alpha_s_range is None:
        terms = [op.prediction_matrix()]
    else:
        # The predictions are a polynomial in alpha_s, so its Taylor series ends.
        central = op.at(alpha_s=sum(op.alpha_s_range) / 2)
        derivatives = (central.prediction_matrix(derivative=n) for n in count(1))
        terms = [central.prediction_matrix(), *takewhile(np.any, derivatives)]
    rows = np.flatnonzero(np.any(terms, axis=(0, 1, 3)))
    series = np.array([term[:, rows] / float(math.factorial(n)) for n, term in enumerate(terms)])
    function = partial(_predict, op, rows)
    return jax.tree_util.Partial(function, jnp.asarray(series))  # type: ignore[no-untyped-call]


def _predict(
    op: Operator, rows: NDArray[np.intp], series: jax.Array, xf0: ArrayLike, alpha_s: Any = None
) -> jax.Array:
    xf0, axes = jnp.asarray(xf0), (len(op.flavors), len(op.x))
    if xf0.shape[-2:] != axes:
        raise ValueError(f"xf0 must have the shape (..., {axes[0]}, {axes[1]}), not {xf0.shape}")
    if alpha_s is None:
        alpha_s = op.reference_alpha_s
    else:
        _check(op, alpha_s)
    terms = jnp.einsum("kpfn,...fn->k...p", series, xf0[..., rows, :])
    if op.alpha_s_range is None:
        return terms[0]

    low, high = op.alpha_s_range
    values = terms[-1]
    for term in terms[-2::-1]:
        values = values * (alpha_s - (low + high) / 2) + term
    # As a factor, the NaN also reaches every derivative.
    return values * jnp.where((low <= alpha_s) & (alpha_s <= high), 1.0, jnp.nan)


def _check(op: Operator, alpha_s: Any) -> None:
    if np.ndim(alpha_s) != 0:
        raise ValueError("alpha_s must be one number; use jax.vmap for several")
    if not isinstance(alpha_s, jax.core.Tracer):
        op.at(alpha_s=alpha_s)
    elif op.alpha_s_range is None:
        raise ValueError("alpha_s cannot vary: add `range` under [alpha_s] in the operator's card")
