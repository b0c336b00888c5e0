"""The fit as a set of distributions: the best one, one for each eigenvector, two for alpha_s."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import opbuild
from hera import model
from hera.data import Array
from hera.hessian import Hessian
from hera.theory import physics

# In percent: the chance to lie within one standard deviation, which a rise of chi² by 1 marks.
CONFIDENCE_LEVEL = 68.268949


@dataclass(frozen=True)
class PdfSet:
    op: opbuild.Operator
    # The input of each member, and its alpha_s(MZ).
    xf0: Array
    alpha_s: list[float]

    def band(self, x: Array, q2: float, weights: dict[int, float]) -> tuple[Array, Array]:
        """A sum of flavors, given by PDG id, and its error at the central alpha_s."""
        evolved = self.op.evolve(self.xf0[:-2])
        xf = np.sum([w * evolved.xfxQ2(pdg_id, x, q2) for pdg_id, w in weights.items()], axis=0)
        return xf[0], np.linalg.norm(xf[1:] - xf[0], axis=0)

    def write(self, directory: Path, description: str) -> None:
        self.op.write_lhapdf(
            self.xf0,
            directory,
            overwrite=True,
            description=description,
            particle=2212,
            tolerance=1e-3,
            error_type="symmhessian+as",
            error_conf_level=CONFIDENCE_LEVEL,
            alpha_s=self.alpha_s,
        )


def pdf_set(order: str, fitted: Hessian, alpha_s_step: float, store: str) -> PdfSet:
    """The fit's operator knows only the data points. This builds one for all x and Q²."""
    lower, upper = fitted.alpha_s - alpha_s_step, fitted.alpha_s + alpha_s_step
    card = physics(order, fitted.alpha_s, (lower, upper)) | {
        "targets": {"q2_range": [model.START_Q2, 1e8]},
        "grid": {"x_min": 1e-6, "accuracy": 1e-4},
    }
    op = opbuild.load(card, store=store)

    # The members change linearly, as the Hessian assumes, and thus keep the sum rules. The model
    # itself bends too much along the directions that the data hardly constrain.
    drift = alpha_s_step * fitted.drift
    changes = np.vstack([np.zeros_like(drift), fitted.eigenvectors, -drift, drift])
    slopes = model.derivatives(fitted.parameters, op.x)
    xf0 = model.distributions(fitted.parameters, op.x) + np.tensordot(changes, slopes, axes=1)
    return PdfSet(op, xf0, [fitted.alpha_s] * (len(xf0) - 2) + [lower, upper])
