"""The command against the output of HOPPET, APFEL++ and a solver in Mellin space."""

import csv
from pathlib import Path

import pytest

REFERENCE = Path(__file__).parent / "reference"


def records(path):
    return list(csv.DictReader(row for row in path.read_text().splitlines() if row[0] != "#"))


def write_input(path, name, nodes):
    terms = [row for row in records(REFERENCE / "inputs.csv") if row["input"] == name]
    flavors = sorted({term["flavor"] for term in terms})
    lines = [",".join(["x", *flavors])]
    for x in nodes:
        values = dict.fromkeys(flavors, 0.0)
        for t in terms:
            values[t["flavor"]] += float(t["A"]) * x ** float(t["a"]) * (1 - x) ** float(t["b"])
        lines.append(",".join(map(repr, [x, *values.values()])))
    path.write_text("\n".join(lines))


@pytest.mark.parametrize("card", sorted(REFERENCE.glob("cases/*.toml")), ids=lambda card: card.stem)
def test_a_peer_agrees(cli, card):
    expected = records(card.with_suffix(".csv"))
    name = card.with_suffix(".csv").read_text().split()[2]
    write_input(cli.path / "in.csv", name, map(float, cli.out("nodes", card).split()))
    if expected[0]["column"] == "value":
        found = cli.rows("predict", card, "--input", "in.csv")
    else:
        x, q2 = (",".join({row[key] for row in expected}) for key in ("x", "q2"))
        rows = cli.rows("evolve", card, "--input", "in.csv", "--x", x, "--q2", q2)
        at = {(float(row["x"]), float(row["q2"])): row for row in rows}
        found = [at[float(row["x"]), float(row["q2"])] for row in expected]
    for ours, theirs in zip(found, expected, strict=True):
        value = pytest.approx(float(theirs["value"]), abs=float(theirs["tolerance"]), rel=0)
        assert float(ours[theirs["column"]]) == value, theirs
