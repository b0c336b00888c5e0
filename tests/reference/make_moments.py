"""Write the Mellin moments that the kernels of opqcd are tested against, from EKO's ekore.

Run it as `NUMBA_DISABLE_JIT=1 python tests/reference/make_moments.py`.
"""

import math
import os
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

import mpmath
import numpy as np
from ekore import harmonics
from ekore.anomalous_dimensions.polarized import space_like as helicity
from ekore.anomalous_dimensions.unpolarized import space_like as unpolarized
from ekore.anomalous_dimensions.unpolarized import time_like as fragmentation
from ekore.anomalous_dimensions.unpolarized.space_like import aem1, aem2, as1aem1
from ekore.operator_matrix_elements.polarized.space_like import as2 as helicity_matching
from ekore.operator_matrix_elements.unpolarized.space_like import as2 as unpolarized_matching

OUTPUT = Path(__file__).resolve().parents[2] / "crates/opqcd/tests/moments.csv"
MOMENTS = (2, 3, 6, 15)
FLAVORS = (3, 4, 6)  # Three values fix a quadratic in nf.
PLUS, MINUS, VALENCE = 10101, 10201, 10200
DOWN_PLUS, DOWN_MINUS = 10103, 10203
QED_ORDERS = {(0, 1): aem1, (1, 1): as1aem1, (0, 2): aem2}  # By the powers of a and c.
HEADER = f"""\
# Moments of z^(N-1) K(z) from ekore of EKO {version("eko")}, by tests/reference/make_moments.py.
# Its approximation of g3(N) is replaced by the integral that defines it.
# The term of arXiv:2006.10534, which it lacks, is added to the time-like three-loop gq.
kernel,nf,{",".join(map(str, MOMENTS))}
"""

Moments = dict[str, complex]


@cache
def exact_g3(n: complex, _s1: complex) -> complex:
    """The moment of Li2(z)/(1+z), which ekore approximates to about 1e-6."""
    return complex(mpmath.quad(lambda z: z ** (n - 1) * mpmath.polylog(2, z) / (1 + z), [0, 1]))


def time_like_completion(n: complex, nf: int) -> complex:
    """The moment of the term that Chen, Yang, Zhu and Zhu found."""
    logarithm = -1 / n**2 + 2 / (n + 1) ** 2 - 2 / (n + 2) ** 2
    shape = -4 / n + 8 / (n + 1) + 1 / (n + 2) + 6 * logarithm
    return math.pi**2 / 3 * (4 / 3 - 3) * (11 - 2 * nf / 3) * shape


def splitting(kind: ModuleType, loops: int, n: complex, nf: int) -> Moments:
    """The kernels of one loop order, which are minus ekore's anomalous dimensions."""
    variation = [(0,) * 7] if kind is unpolarized else []
    plus, minus, valence = (
        -kind.gamma_ns((loops, 0), mode, n, nf, *variation)[-1] for mode in (PLUS, MINUS, VALENCE)
    )
    (qq, qg), (gq, gg) = -kind.gamma_singlet((loops, 0), n, nf, *variation)[-1]
    moments = {"plus": plus, "minus": minus, "qg": qg, "gq": gq, "gg": gg}
    if loops >= 2:
        moments["pure"] = qq - plus
    if loops == 3:
        # In ekore's time-like valence kernel the part that is `minus` has the wrong sign.
        moments["valence_sea"] = valence + minus if kind is fragmentation else valence - minus
    if loops == 3 and kind is fragmentation:
        moments["gq"] += time_like_completion(n, nf)
    return moments


def matching(n: complex) -> Moments:
    """The matching kernels at mu_F = m."""
    (gg, gq, _), (_, light, _), (hg, hq, _) = unpolarized_matching.A_singlet(
        n, harmonics.cache.reset(), 0.0
    )
    return {"plus": light, "minus": light, "gq": gq, "gg": gg, "hq": hq, "hg": hg}


def spin_matching(n: complex) -> Moments:
    """Those of helicity but for hg, which is wrong in ekore. Its hq is right for one flavor."""
    (gg, gq, _), (_, light, _), (_, hq, _) = helicity_matching.A_singlet(
        n, harmonics.cache.reset(), 0.0, nf=1
    )
    return {"plus": light, "minus": light, "gq": gq, "gg": gg, "hq": hq}


def qed(strong: int, photons: int, n: complex, nf: int) -> Moments:
    """The kernels of one order for a down quark, from ekore's on (g, photon, Sigma, Delta)."""
    ups = nf // 2
    downs = nf - ups
    # From the sums over the up and over the down types.
    basis = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1], [0, 0, downs / ups, -1]])
    singlet = QED_ORDERS[strong, photons].gamma_singlet(n, nf, harmonics.cache.reset())
    gluon, photon, _, down = -np.linalg.solve(basis, singlet @ basis)
    plus, minus = (
        -unpolarized.gamma_ns_qed((1, 2), mode, n, nf, (0,) * 7)[strong, photons]
        for mode in (DOWN_PLUS, DOWN_MINUS)
    )
    moments = {"plus": plus, "minus": minus, "quark_photon": down[1] * nf / downs}
    moments |= {"photon_quark": photon[3], "photon_photon": photon[1]}
    if strong == 1:
        moments |= {"qg": down[0] * nf / downs, "gq": gluon[3], "gg": gluon[0]}
        moments |= {"gluon_photon": gluon[1], "photon_gluon": photon[0]}
    if photons == 2:
        moments["pure"] = (down[3] - plus) * nf / downs
    return moments


def rows(prefix: str, nf: int, columns: list[Moments]) -> Iterator[str]:
    """One line a kernel."""
    for name in columns[0]:
        values = ",".join(f"{column[name].real:.13e}" for column in columns)
        yield f"{prefix}{name},{nf},{values}\n"


def main() -> None:
    """Write the table."""
    if os.environ.get("NUMBA_DISABLE_JIT") != "1":
        raise SystemExit("set NUMBA_DISABLE_JIT=1: compiled code would keep the approximate g3")
    harmonics.cache.mellin_g3 = harmonics.g_functions.mellin_g3 = exact_g3

    kinds = {"unpolarized": unpolarized, "helicity": helicity, "fragmentation": fragmentation}
    lines = [HEADER]
    for name, kind in kinds.items():
        for loops, order in enumerate(("lo", "nlo", "nnlo"), start=1):
            for nf in FLAVORS:
                columns = [splitting(kind, loops, complex(n), nf) for n in MOMENTS]
                lines += rows(f"{name} {order} ", nf, columns)
    lines += rows("unpolarized matching ", 3, [matching(complex(n)) for n in MOMENTS])
    lines += rows("helicity matching ", 3, [spin_matching(complex(n)) for n in MOMENTS])
    for strong, photons in QED_ORDERS:
        for nf in FLAVORS:
            columns = [qed(strong, photons, complex(n), nf) for n in MOMENTS]
            lines += rows(f"qed {strong} {photons} ", nf, columns)
    OUTPUT.write_text("".join(lines))


if __name__ == "__main__":
    main()
