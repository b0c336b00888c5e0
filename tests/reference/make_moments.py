"""Write the Mellin moments that the kernels of opqcd are tested against, from EKO's ekore.

Run it as `NUMBA_DISABLE_JIT=1 python tests/reference/make_moments.py`.
"""

import os
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType

import mpmath
from ekore import harmonics
from ekore.anomalous_dimensions.polarized import space_like as helicity
from ekore.anomalous_dimensions.unpolarized import space_like as unpolarized
from ekore.anomalous_dimensions.unpolarized import time_like as fragmentation
from ekore.operator_matrix_elements.unpolarized.space_like import as2 as unpolarized_matching
from ekore.operator_matrix_elements.unpolarized.time_like import as1 as fragmentation_matching

OUTPUT = Path(__file__).resolve().parents[2] / "crates/opqcd/tests/moments.csv"
MOMENTS = (2, 3, 6, 15)
FLAVORS = (3, 4, 6)  # Three values fix a quadratic in nf.
PLUS, MINUS, VALENCE = 10101, 10201, 10200
HEADER = f"""\
# Moments of z^(N-1) K(z) from ekore of EKO {version("eko")}, by tests/reference/make_moments.py.
# Its approximation of g3(N) is replaced by the integral that defines it.
kernel,nf,{",".join(map(str, MOMENTS))}
"""

Moments = dict[str, complex]


@cache
def exact_g3(n: complex, _s1: complex) -> complex:
    """The moment of Li2(z)/(1+z), which ekore approximates to about 1e-6."""
    return complex(mpmath.quad(lambda z: z ** (n - 1) * mpmath.polylog(2, z) / (1 + z), [0, 1]))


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
    return moments


def matching(n: complex) -> Moments:
    """The matching kernels at mu_F = m."""
    (gg, gq, _), (_, light, _), (hg, hq, _) = unpolarized_matching.A_singlet(
        n, harmonics.cache.reset(), 0.0
    )
    two_loops = {"non_singlet": light, "gq": gq, "gg": gg, "hq": hq, "hg": hg}
    moments = {f"unpolarized matching {name}": value for name, value in two_loops.items()}
    return moments | {"fragmentation matching hg": fragmentation_matching.A_hg(n, 0.0)}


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
    lines += rows("", 0, [matching(complex(n)) for n in MOMENTS])
    OUTPUT.write_text("".join(lines))


if __name__ == "__main__":
    main()
