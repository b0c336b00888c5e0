"""Write the expected values beside each card `cases/hoppet-*.toml`, with the `hoppet` package.

Run it as `python tests/reference/make_hoppet.py`.
"""

import csv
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
# Of the value, or of a thousandth of the largest flavor if that is more.
TOLERANCE = 2e-6

Card = dict[str, dict[str, Any]]


def generic_input(x: float, active: list[str]) -> list[float]:
    values = dict.fromkeys(FLAVORS, 0.0)
    for row in csv.DictReader((HERE / "inputs.csv").read_text().splitlines()[1:]):
        if row["input"] == "generic" and row["flavor"] in active:
            norm, a, b = (float(row[key]) for key in "Aab")
            values[row["flavor"]] += norm * x**a * (1 - x) ** b
    return list(values.values())


def evolve(card: Card) -> None:
    theory, flavors, q0 = card["theory"], card["flavors"], card["start"]["q2"] ** 0.5
    loops = 1 + theory["order"].count("n")
    if "fixed" in flavors:
        nf = flavors["fixed"]
        hoppet.SetFFN(nf)
    else:
        nf = 3 + sum(mass < q0 for mass in flavors["masses"])
        hoppet.SetPoleMassVFN(*[*flavors["masses"], 1e8, 1e9][:3])
    hoppet.SetExactDGLAP(theory.get("matching", "exact") == "exact", False)
    polarized = theory["kind"] == "helicity"
    scheme = hoppet.factscheme_PolMSbar if polarized else hoppet.factscheme_MSbar
    hoppet.StartExtended(12.0, DY, 1.05, 2e3, DY / 4, loops, -6, scheme)
    ratio, active = theory.get("mu_r2_over_mu_f2", 1.0) ** 0.5, FLAVORS[6 - nf : 7 + nf]
    reference = card["alpha_s"]["value"], card["alpha_s"]["q"]
    hoppet.Evolve(*reference, loops, ratio, lambda x, _: generic_input(x, active), q0)


def distributions(card: Card) -> list[tuple[float, float, str, float, float]]:
    rows = []
    for q2 in next(iter(card["targets"].values())):
        for x in XS:
            values = dict(zip(FLAVORS, hoppet.Eval(x, q2**0.5), strict=True))
            floor = 1e-3 * max(map(abs, values.values()))
            rows += [(q2, x, f, values[f], max(abs(values[f]), floor)) for f in COMPARED]
    return rows


def structure_functions(card: Card) -> list[tuple[float, float, str, float, float]]:
    hoppet.StartStrFct(2)
    hoppet.InitStrFct(2, False, 1.0, 1.0)
    rows = []
    for observable, _, x, q2 in card["observables"]["points"]:
        values = hoppet.StrFct(x, q2**0.5, q2**0.5, q2**0.5)
        f2 = values[hoppet.iF2EM]
        value = f2 if observable == "F2" else f2 - 2 * x * values[hoppet.iF1EM]
        rows.append((q2, x, "value", value, abs(value)))
    return rows


def write_case(path: Path) -> None:
    card = tomllib.loads(path.read_text())
    evolve(card)
    rows = structure_functions(card) if "observables" in card else distributions(card)
    lines = [
        "# input: generic",
        f"# Computed with HOPPET {version('hoppet')} at dy = {DY}, by make_hoppet.py.",
        "q2,x,column,value,tolerance",
        *(f"{q2:g},{x:g},{name},{v:.9e},{TOLERANCE * size:.1e}" for q2, x, name, v, size in rows),
    ]
    path.with_suffix(".csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    # HOPPET keeps its settings in global state, so each card gets a process of its own.
    with Pool(1, maxtasksperchild=1) as pool:
        pool.map(write_case, sorted(HERE.glob("cases/hoppet-*.toml")), chunksize=1)
