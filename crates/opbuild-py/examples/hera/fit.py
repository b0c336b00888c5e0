"""The search for the lowest chi²."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy.optimize import least_squares

from hera.chi2 import Chi2, Comparison
from hera.data import Array
from hera.model import FIRST_GUESS

# An ubar that reaches further in x, and changes sign on the way.
OTHER_UBAR = {"CUbar": 4.0, "DUbar": -2.0}


class Theory(Protocol):
    first_guess: Array
    # The lowest and highest value of each parameter.
    bounds: Array

    def predict(self, parameters: Array) -> Array: ...

    def jacobian(self, parameters: Array) -> Array:
        """The derivatives of the predictions, with axes [point, parameter]."""


@dataclass(frozen=True)
class Minimum:
    parameters: Array
    comparison: Comparison
    # Why this is no true minimum, if it is not.
    failure: str | None


def fit(theory: Theory, chi2: Chi2) -> Minimum:
    """The data say little about ubar at large x, so chi² has several minima. This tries two."""
    first = descend(theory, chi2, theory.first_guess)
    other_guess = first.parameters.copy()
    for name, value in OTHER_UBAR.items():
        other_guess[list(FIRST_GUESS).index(name)] = value
    second = descend(theory, chi2, other_guess)
    lower = min(first, second, key=lambda minimum: minimum.comparison.chi2)
    if lower.failure:
        raise RuntimeError(f"the fit found no minimum: {lower.failure}")
    return lower


def descend(theory: Theory, chi2: Chi2, guess: Array) -> Minimum:
    # SciPy asks for the Jacobian where it has just asked for the residuals.
    @lru_cache(maxsize=1)
    def compare(*parameters: float) -> Comparison:
        return chi2.compare(theory.predict(np.array(parameters)))

    def residuals(parameters: Array) -> Array:
        return compare(*parameters).residuals

    def jacobian(parameters: Array) -> Array:
        return chi2.jacobian(compare(*parameters), theory.jacobian(parameters))

    lowest, highest = theory.bounds.T
    # A step too far can make a sum rule or an error undefined. SciPy then takes a shorter one.
    with np.errstate(invalid="ignore", over="ignore"):
        result = least_squares(residuals, guess, jacobian, (lowest, highest), x_scale="jac")
    failure = None if result.success else result.message
    if result.active_mask.any():
        failure = f"alpha_s ran to {result.x[-1]:.4f}, the end of the operator's range"
    return Minimum(result.x, compare(*result.x), failure)
