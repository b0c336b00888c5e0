"""The 22 Les Houches benchmark tables (G. Salam and A. Vogt, hep-ph/0204316 and hep-ph/0511119),
read from their transcription in the `eko` package."""

from decimal import Decimal
from importlib.metadata import distribution

import pytest
import yaml

X = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9]
COLUMNS = {
    "u_v": {"u": 1, "ubar": -1},
    "d_v": {"d": 1, "dbar": -1},
    "s_v": {"s": 1, "sbar": -1},
    "L_m": {"dbar": 1, "ubar": -1},
    "L_p": {"dbar": 2, "ubar": 2},
    "s_p": {"s": 1, "sbar": 1},
    "c_p": {"c": 1, "cbar": 1},
    "b_p": {"b": 1, "bbar": 1},
    "g": {"g": 1},
}
FIXED, VARIABLE = {"fixed": 4}, {"masses": [2**0.5, 4.5, 175.0]}
RATIOS = {1: 1.0, 2: 2.0, 3: 0.5}
# For each table and part: the kind, the order, the flavors and mu_R^2 / mu_F^2.
SETUPS = {
    (table, part): (kind, "lo", flavors, 1.0)
    for table, kind in [(2, "unpolarized"), (16, "helicity")]
    for part, flavors in [(2, FIXED), (3, VARIABLE)]
} | {
    (table, part): (kind, order, flavors, ratio)
    for table, kind, order, flavors in [
        (3, "unpolarized", "nlo", FIXED),
        (4, "unpolarized", "nlo", VARIABLE),
        (14, "unpolarized", "nnlo", FIXED),
        (15, "unpolarized", "nnlo", VARIABLE),
        (17, "helicity", "nlo", FIXED),
        (18, "helicity", "nlo", VARIABLE),
    ]
    for part, ratio in RATIOS.items()
}
# An independent solution disagrees with these four entries too.
MISPRINTS = {(4, 1, "u_v", 0.7), (15, 2, "g", 1e-4), (16, 2, "L_m", 0.01), (18, 2, "L_p", 0.7)}


@pytest.fixture(scope="module")
def tables():
    folder = distribution("eko").locate_file("ekomark/benchmark/external")
    texts = [(folder / name).read_text() for name in ("LHA.yaml", "LHA_polarized.yaml")]
    return yaml.load("\n".join(texts), yaml.BaseLoader)


def last_digit(printed):
    """The tables have five digits, but only four for the tiny sea at x = 0.9."""
    value = Decimal(printed).normalize()
    is_short = abs(value) < Decimal("1e-7") and len(value.as_tuple().digits) < 5
    return 10.0 ** (value.adjusted() - (3 if is_short else 4))


@pytest.mark.parametrize(("table", "part"), SETUPS)
def test_every_value_holds_to_its_last_printed_digit(cli, tables, table, part):
    kind, order, flavors, ratio = SETUPS[table, part]
    theory = {"kind": kind, "order": order, "mu_r2_over_mu_f2": ratio}
    start = {"q2": 2.0, "nf": flavors.get("fixed", 3)}
    card = cli.card(
        theory=theory | ({"matching": "parametrized"} if table == 15 else {}),
        flavors=flavors,
        alpha_s={"value": 0.35} | start,
        start=start,
        targets={"q2": [1e4]},
        grid={"accuracy": 1e-7},
    )
    name = "les-houches-helicity" if kind == "helicity" else "les-houches"
    rows = cli.rows("evolve", card, "--input", name, "--x", ",".join(map(str, X)))
    misses = []
    for column, values in tables[f"table{table}"][f"part{part}"].items():
        for x, row, printed in zip(X, rows, values, strict=True):
            found = sum(weight * float(row[flavor]) for flavor, weight in COLUMNS[column].items())
            allowed = last_digit(printed) if float(printed) else 0.0
            if abs(found - float(printed)) > allowed and (table, part, column, x) not in MISPRINTS:
                misses.append((column, x, printed, found))
    assert misses == []
