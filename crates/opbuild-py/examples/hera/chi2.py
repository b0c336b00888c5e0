"""The chi² of predictions t against data v, with all correlated errors.

Each source of error k may be off by b_k times its size, at the price b_k²:

    chi² = Σ_i (v_i - t_i - m_i Σ_k γ_ik b_k)² / D_i + Σ_k b_k² + Σ_i ln(D_i / D_i(t = v))

With the best b this equals the form with the 1145 x 1145 covariance matrix, and takes only 169
linear equations. The errors are fractions, and the two forms differ in what they are fractions of:

    herapdf:  m = t,  D = stat² v t + uncor² t²
    fixed:    m = v,  D = stat² v²  + uncor² v²

`fixed` favours predictions that lie below the data (D'Agostini's bias). It is for testing code.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from hera.data import Array, Data

FORMS = ("herapdf", "fixed")
# The minimizer takes a sum of squares. With this added, the logarithms have a square root.
LOG_OFFSET = 1e3


class Errors:
    """The errors when they are fractions of `size`, the m above."""

    def __init__(self, data: Data, size: Array) -> None:
        self.variance = size * (data.statistical**2 * data.value + data.uncorrelated**2 * size)
        self.sigma = np.sqrt(self.variance)
        self.sources = data.correlated * (size / self.sigma)[:, None]
        equations = np.eye(self.sources.shape[1]) + self.sources.T @ self.sources
        self.factors = cho_factor(equations, check_finite=False)

    def split(self, distance: Array) -> tuple[Array, Array]:
        """Shares a distance, in units of `sigma`, between the points' pulls and the shifts b."""
        shifts = cho_solve(self.factors, self.sources.T @ distance, check_finite=False)
        return distance - self.sources @ shifts, shifts


@dataclass(frozen=True)
class Comparison:
    """The three terms of chi² for one set of predictions."""

    predictions: Array
    errors: Errors
    pulls: Array
    shifts: Array
    logarithms: float

    @property
    def chi2(self) -> float:
        return float(self.pulls @ self.pulls + self.shifts @ self.shifts + self.logarithms)

    @property
    def residuals(self) -> Array:
        """Their squares add up to chi² + LOG_OFFSET."""
        return np.concatenate([self.pulls, self.shifts, [np.sqrt(self.logarithms + LOG_OFFSET)]])


class Chi2:
    def __init__(self, data: Data, form: str) -> None:
        if form not in FORMS:
            raise ValueError(f"the form of chi2 must be one of {FORMS}, not {form!r}")
        self.data, self.is_fixed = data, form == "fixed"
        self.measured = Errors(data, data.value)

    def compare(self, predictions: Array) -> Comparison:
        errors = self.measured if self.is_fixed else Errors(self.data, predictions)
        pulls, shifts = errors.split((self.data.value - predictions) / errors.sigma)
        logarithms = np.log(errors.variance / self.measured.variance).sum()
        return Comparison(predictions, errors, pulls, shifts, logarithms)

    def jacobian(self, at: Comparison, slopes: Array) -> Array:
        """Of the residuals, from that of the predictions; both have one column for each parameter.

        It gives the exact gradient: b is at a minimum, so its own change does not matter.
        """
        errors, t = at.errors, at.predictions
        pull_slope, log_slope = -1 / errors.sigma, np.zeros_like(t)
        if not self.is_fixed:
            log_slope = 1 / t + self.data.uncorrelated**2 * t / errors.variance
            pull_slope -= errors.sources @ at.shifts / t + at.pulls * log_slope / 2
        last_row = log_slope @ slopes / (2 * at.residuals[-1])
        return np.vstack([*errors.split(pull_slope[:, None] * slopes), last_row])
