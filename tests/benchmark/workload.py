"""The setups that both codes evolve, where their results are compared, and by which error."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hera import model, theory

Array = NDArray[np.float64]

_X_MAX = 0.9
# The error's window is 0.15 in ln(x / (1 - x)) to each side, which holds this many samples.
_WINDOW = 3


@dataclass(frozen=True)
class Workload:
    """It starts with three flavors. `xf0` gives the input at any x, with axes [flavor, x]."""

    order: str
    masses: tuple[float, ...]
    alpha_s: float
    alpha_s_q2: float
    start_q2: float
    x_min: float
    q2_range: tuple[float, float]
    xf0: Callable[[Array], Array]

    def card(self, accuracy: float, stored_q2: Array | None = None) -> dict[str, Any]:
        """For the whole range, or else for stored scales."""
        targets = {"q2_range": self.q2_range} if stored_q2 is None else {"q2": stored_q2.tolist()}
        alpha_s_nf = 3 + sum(mass**2 < self.alpha_s_q2 * (1 - 1e-12) for mass in self.masses)
        return {
            "theory": {"kind": "unpolarized", "order": self.order},
            "flavors": {"masses": self.masses},
            "alpha_s": {"value": self.alpha_s, "q2": self.alpha_s_q2, "nf": alpha_s_nf},
            "start": {"q2": self.start_q2, "nf": 3},
            "targets": targets,
            "grid": {"x_min": self.x_min, "accuracy": accuracy},
        }

    @property
    def x(self) -> Array:
        low, high = (np.log(x / (1 - x)) for x in (self.x_min, _X_MAX))
        logits = np.linspace(low, high, round((high - low) / 0.15 * _WINDOW) + 1)
        return np.maximum(1 / (1 + np.exp(-logits)), self.x_min)

    @property
    def q2(self) -> Array:
        return np.geomspace(4, self.q2_range[1], 41)


def les_houches(x: Array) -> Array:
    dbar = 0.1939875 * x**-0.1 * (1 - x) ** 6
    ubar = (1 - x) * dbar
    strange, gluon = 0.2 * (ubar + dbar), 1.7 * x**-0.1 * (1 - x) ** 5
    down = dbar + 3.06432 * x**0.8 * (1 - x) ** 4
    up = ubar + 5.1072 * x**0.8 * (1 - x) ** 3
    return np.pad([strange, ubar, dbar, gluon, down, up, strange], [(3, 3), (0, 0)])


def herapdf(x: Array) -> Array:
    return model.distributions(theory.FixedAlphaS.first_guess, x)


# The setup of operators/les-houches-nnlo.toml, on which the builder's grids were tuned.
LES_HOUCHES = Workload("nnlo", (2**0.5, 4.5, 175.0), 0.35, 2.0, 2.0, 1e-7, (2.0, 1e8), les_houches)
N3LO = replace(LES_HOUCHES, order="n3lo")
# It shares no number with that one.
UNTUNED = Workload("nlo", (1.3, 4.75, 172.5), 0.12, 91.1876**2, 1.0, 3e-6, (1.0, 1e7), herapdf)


def error(values: Array, reference: Array) -> float:
    """The largest error as the card's `accuracy` defines it. Axes are [q2, flavor, x]."""
    padded = np.pad(np.abs(reference), [(0, 0), (0, 0), (_WINDOW, _WINDOW)])
    nearby = sliding_window_view(padded, 2 * _WINDOW + 1, axis=-1).max(axis=-1)
    floor = 1e-6 * np.abs(reference).max(axis=1, keepdims=True)
    return float((np.abs(values - reference) / np.maximum(nearby, floor)).max())
