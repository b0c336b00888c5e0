"""Write the expected values beside each card `cases/hoppet-*.toml`, with the `hoppet` package.

Run it as `python tests/reference/make_hoppet.py`.
"""

import csv
import ctypes
import math
import tomllib
from importlib.metadata import version
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import hoppet

HERE = Path(__file__).resolve().parent
FLAVORS = ["tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t"]
COMPARED = ["sbar", "ubar", "g", "d", "u", "s", "c", "b", "t"]
XS = [1e-5, 0.003, 0.2, 0.7]
DY = 0.025
LOOPS = {"lo": 1, "nlo": 2, "nnlo": 3, "n3lo": 4}

Card = dict[str, dict[str, Any]]
# q2, x, the column of opbuild's output, its value, and the size that the tolerance is relative to.
Row = tuple[float, float, str, float, float]


def tolerance(card: Card) -> float:
    if "qed" in card["theory"]:
        # HOPPET's couplings run without their mixed terms, which move ln alpha by 1.4e-4 for each
        # unit of ln Q^2. With the reference midway that cancels but for a part in the way's square.
        way = math.log(max(card["targets"]["q2"]) / card["start"]["q2"])
        return 2e-6 + 3e-6 * way**2
    return 2e-5 if card["theory"]["order"] == "n3lo" else 2e-6


def generic_input(x: float, active: list[str]) -> list[float]:
    values = dict.fromkeys(FLAVORS, 0.0)
    for row in csv.DictReader((HERE / "inputs.csv").read_text().splitlines()[1:]):
        if row["input"] == "generic" and row["flavor"] in active:
            norm, a, b = (float(row[key]) for key in "Aab")
            values[row["flavor"]] += norm * x**a * (1 - x) ** b
    return list(values.values())


def start_qed_without_leptons() -> None:
    hoppet.SetQED(True, True, False)
    # The switches are public in HOPPET's Fortran, but have no Python names.
    library = ctypes.CDLL(hoppet._hoppet_swig.__file__)
    for switch in ("offleptonchargesfrom", "offleptonchargesto", "offnlgammagamma"):
        ctypes.c_int.in_dll(library, f"__qed_objects_MOD_{switch}").value = 1


def evolve(card: Card) -> None:
    theory, flavors, q0 = card["theory"], card["flavors"], card["start"]["q2"] ** 0.5
    loops = LOOPS[theory["order"]]
    if "fixed" in flavors:
        nf = flavors["fixed"]
        hoppet.SetFFN(nf)
    else:
        nf = 3 + sum(mass < q0 for mass in flavors["masses"])
        is_msbar = flavors.get("mass_scheme") == "msbar"
        set_masses = hoppet.SetMSbarMassVFN if is_msbar else hoppet.SetPoleMassVFN
        set_masses(*[*flavors["masses"], 1e8, 1e9][:3])
    if "qed" in theory:
        start_qed_without_leptons()
    hoppet.SetExactDGLAP(theory.get("matching", "exact") == "exact", False)
    polarized = theory["kind"] == "helicity"
    scheme = hoppet.factscheme_PolMSbar if polarized else hoppet.factscheme_MSbar
    hoppet.StartExtended(12.0, DY, 1.05, 2e3, DY / 4, loops, -6, scheme)
    ratio, active = theory.get("mu_r2_over_mu_f2", 1.0) ** 0.5, FLAVORS[6 - nf : 7 + nf]
    reference = card["alpha_s"]["value"], card["alpha_s"]["q"]
    # A slot of HOPPET's own, the photon and the three leptons.
    empty = [0.0] * 5 if "qed" in theory else []
    hoppet.Evolve(*reference, loops, ratio, lambda x, _: generic_input(x, active) + empty, q0)
    if "qed" in theory:
        alpha = hoppet.AlphaQED(card["alpha_em"]["q"])
        assert math.isclose(card["alpha_em"]["value"], alpha, rel_tol=1e-7), f"HOPPET has {alpha}"


def distributions(card: Card) -> list[Row]:
    rows = []
    for q2 in next(iter(card["targets"].values())):
        for x in XS:
            everything = hoppet.Eval(x, q2**0.5)
            values = {flavor: everything[FLAVORS.index(flavor)] for flavor in COMPARED}
            if "qed" in card["theory"]:
                values["photon"] = everything[hoppet.iflv_photon]
            floor = 1e-3 * max(map(abs, everything[: len(FLAVORS)]))
            rows += [(q2, x, name, v, max(abs(v), floor)) for name, v in values.items()]
    return rows


def boson_factors(card: Card, point: dict[str, Any]) -> dict[str, tuple[float, float]]:
    """The factors of HOPPET's functions for each boson: in F1 and F2, and in F3."""
    if point.get("process", "em") == "em":
        return {"EM": (1, 0)}
    if point["process"] == "cc":
        return {"Wm" if point["beam"] in ("e-", "nubar") else "Wp": (2, 2)}
    if point["beam"] in ("nu", "nubar"):
        return {"Z": (1, 1)}
    s, mz, q2 = card["electroweak"]["sin2_theta_w"], card["electroweak"]["mz"], float(point["q2"])
    ve, k = 2 * s - 0.5, q2 / (q2 + mz**2) / (4 * s * (1 - s))
    return {"EM": (1, 0), "gZ": (-ve * k, k / 2), "Z": ((ve**2 + 0.25) * k**2, -ve * k**2)}


def observable(card: Card, point: dict[str, Any]) -> Row:
    x, q2 = float(point["x"]), float(point["q2"])
    values = hoppet.StrFct(x, q2**0.5, q2**0.5, q2**0.5)
    f1 = f2 = f3 = 0.0
    for boson, (even, odd) in boson_factors(card, point).items():
        f1 += even * values[getattr(hoppet, f"iF1{boson}")]
        f2 += even * values[getattr(hoppet, f"iF2{boson}")]
        if odd:
            f3 += odd * values[getattr(hoppet, f"iF3{boson}")]
    fl = f2 - 2 * x * f1
    if point["observable"] == "sigma_r":
        y, sign = float(point["y"]), 1 if point["beam"] in ("e-", "nu") else -1
        y_plus, y_minus = 1 + (1 - y) ** 2, 1 - (1 - y) ** 2
        norm = 4 if point["process"] == "cc" else y_plus
        value = (y_plus * f2 - y**2 * fl + sign * y_minus * x * f3) / norm
    else:
        value = {"F2": f2, "FL": fl, "F3": f3}[point["observable"]]
    return q2, x, "value", value, abs(value)


def observables(card: Card) -> list[Row]:
    """The targets must be protons."""
    loops = LOOPS[card["theory"]["order"]]
    if "electroweak" in card:
        # HOPPET takes the mixing angle from the masses.
        mz = card["electroweak"]["mz"]
        mw = mz * (1 - card["electroweak"]["sin2_theta_w"]) ** 0.5
        hoppet.StartStrFctExtended(loops, -1, hoppet.scale_choice_Q, mz, True, mw, mz)
    else:
        hoppet.StartStrFct(loops)
    hoppet.InitStrFct(loops, False, 1.0, 1.0)
    listed = card["observables"]["points"]
    if isinstance(listed, str):
        points = list(csv.DictReader((HERE / "cases" / listed).read_text().splitlines()))
    else:
        points = [dict(zip(("observable", "target", "x", "q2"), p, strict=True)) for p in listed]
    return [observable(card, point) for point in points]


def write_case(path: Path) -> None:
    card = tomllib.loads(path.read_text())
    evolve(card)
    rows = observables(card) if "observables" in card else distributions(card)
    margin = tolerance(card)
    lines = [
        "# input: generic",
        f"# Computed with HOPPET {version('hoppet')} at dy = {DY}, by make_hoppet.py.",
        "q2,x,column,value,tolerance",
        *(f"{q2:g},{x:g},{name},{v:.9e},{margin * size:.1e}" for q2, x, name, v, size in rows),
    ]
    path.with_suffix(".csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    # HOPPET keeps its settings in global state, so each card gets a process of its own.
    with Pool(1, maxtasksperchild=1) as pool:
        pool.map(write_case, sorted(HERE.glob("cases/hoppet-*.toml")), chunksize=1)
