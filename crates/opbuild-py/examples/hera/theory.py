"""From the parameters to the 1145 reduced cross sections: opbuild's part in the fit."""

from typing import Any

import numpy as np

import opbuild
from hera import model
from hera.data import SETS, Array, Data

CHARM_MASS = {"nlo": 1.47, "nnlo": 1.43}
BOTTOM_MASS = 4.5
Z_MASS = 91.1876
SIN2_THETA_W = 0.23127
ALPHA_S = 0.118
# Wide, because the massless fits land far from that value.
ALPHA_S_RANGE = {"nlo": (0.104, 0.134), "nnlo": (0.088, 0.122)}


def physics(order: str, alpha_s: float, alpha_s_range: tuple[float, float]) -> dict[str, Any]:
    """The tables of a card that say how the distributions evolve."""
    return {
        "theory": {"kind": "unpolarized", "order": order},
        # Without a third mass, top is never active.
        "flavors": {"masses": [CHARM_MASS[order], BOTTOM_MASS]},
        "alpha_s": {"value": alpha_s, "q": Z_MASS, "range": alpha_s_range},
        "start": {"q2": model.START_Q2},
    }


def card(data: Data, order: str) -> dict[str, Any]:
    """One operator predicts all points, at every alpha_s of the range."""
    points = [
        ("sigma_r", "proton", x, q2, SETS[index].process, SETS[index].beam, y)
        for index, x, q2, y in zip(data.set_index, data.x, data.q2, data.y, strict=True)
    ]
    return physics(order, ALPHA_S, ALPHA_S_RANGE[order]) | {
        "observables": {"points": points},
        "electroweak": {"mz": Z_MASS, "sin2_theta_w": SIN2_THETA_W, "ckm": "diagonal"},
        "grid": {"x_min": 4e-5, "accuracy": 1e-4},
    }


class FixedAlphaS:
    """The parameters are the model's, and alpha_s is the operator's."""

    first_guess = np.array(list(model.FIRST_GUESS.values()))
    bounds = np.full((len(first_guess), 2), [-np.inf, np.inf])

    def __init__(self, op: opbuild.Operator) -> None:
        self.op = op

    def predict(self, parameters: Array) -> Array:
        return self.op.predict(model.distributions(parameters, self.op.x))

    def jacobian(self, parameters: Array) -> Array:
        # Predictions are a matrix times the input, so its derivatives go through as one batch.
        return self.op.predict(model.derivatives(parameters, self.op.x)).T


class FreeAlphaS:
    """The parameters are the model's, and then alpha_s(MZ)."""

    def __init__(self, op: opbuild.Operator) -> None:
        self.op = op
        self.first_guess = np.append(FixedAlphaS.first_guess, ALPHA_S)
        self.bounds = np.vstack([FixedAlphaS.bounds, op.setup["alpha_s"]["range"]])

    def predict(self, parameters: Array) -> Array:
        return FixedAlphaS(self.op.at(alpha_s=parameters[-1])).predict(parameters[:-1])

    def jacobian(self, parameters: Array) -> Array:
        op, shape = self.op.at(alpha_s=parameters[-1]), parameters[:-1]
        by_alpha_s = op.predict(model.distributions(shape, op.x), derivative=1)
        return np.column_stack([FixedAlphaS(op).jacobian(shape), by_alpha_s])
