"""The six figures of Santorelli and Scrimieri, redrawn, and the differences that their text quotes.

Helicity distributions of Gehrmann and Stirling evolve at NLO on a cubic grid of M intervals, with
the series in t cut after n terms.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import tomllib
import warnings
from pathlib import Path
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

import opbuild

Array: TypeAlias = NDArray[np.float64]
Operators: TypeAlias = dict[tuple[int, int], opbuild.Operator]

CARD = Path(__file__).resolve().parents[3] / "operators" / "paper.toml"
INPUT = "gehrmann-stirling-a"
SCALES = (200.0, 50000.0)
IS_GLUON = np.equal(opbuild.FLAVORS, 21)
# Each distribution's flavors and symbol, and the power of ten that the paper magnifies its E by.
DISTRIBUTIONS = {"singlet": (~IS_GLUON, r"\Delta\Sigma", 3), "gluon": (IS_GLUON, r"\Delta g", 4)}
X = np.geomspace(1e-4, 1, 400)


def build(store: str) -> Operators:
    """The operators by M and n."""
    card = tomllib.loads(CARD.read_text())
    operators = {}
    for intervals, terms in [(100, 3), (100, 6), (100, 12), (50, 12), (25, 12)]:
        changes = {"grid": card["grid"] | {"intervals": intervals}, "series": {"terms": terms}}
        operators[intervals, terms] = opbuild.load(card | changes, store=store)
    return operators


def curve(op: opbuild.Operator, name: str, q2: float | None, x: Array = X) -> Array:
    """A distribution at `q2`, or at the start."""
    xf = op.sample(INPUT)
    if q2 is not None:
        xf = op.apply(xf, q2)
    total: Array = op.interpolate(xf, x)[DISTRIBUTIONS[name][0]].sum(axis=0)
    return total


def draw_terms(axes: Axes, operators: Operators, name: str) -> None:
    axes.plot(X, curve(operators[100, 12], name, None), "k", label="$Q^2$ = 4 GeV$^2$")
    for q2, color in zip(SCALES, ["C0", "C3"], strict=True):
        for terms, style in [(12, "-"), (6, ":"), (3, "--")]:
            label = f"{q2:.0f} GeV$^2$, $n$ = {terms}"
            axes.plot(X, curve(operators[100, terms], name, q2), color + style, label=label)
    axes.set_ylabel(f"$x\\,{DISTRIBUTIONS[name][1]}$")


def draw_intervals(axes: Axes, operators: Operators, name: str) -> None:
    axes.plot(X, curve(operators[100, 12], name, None), "k", label="$Q^2$ = 4 GeV$^2$")
    for intervals, style in [(100, "C0-"), (50, "C1:"), (25, "C2--")]:
        label = f"200 GeV$^2$, $M$ = {intervals}"
        axes.plot(X, curve(operators[intervals, 12], name, SCALES[0]), style, label=label)
    axes.set_ylabel(f"$x\\,{DISTRIBUTIONS[name][1]}$")


def both_sides(op: opbuild.Operator) -> dict[str, Array]:
    """For each distribution, the rows x, left side, right side and their difference E."""
    words = ["check", str(op.path), "--input", INPUT, "--q2", str(SCALES[0]), "--format", "csv"]
    done = subprocess.run([sys.executable, "-m", "opbuild", *words], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    return {
        name: np.array(
            [
                [float(row[column]) for row in rows if row["distribution"] == name]
                for column in ("x", "left", "right", "residual")
            ]
        )
        for name in DISTRIBUTIONS
    }


def draw_residual(axes: Axes, sides: Array, name: str) -> None:
    x, left, right, residual = sides[:, sides[0] >= X[0]]
    _, symbol, power = DISTRIBUTIONS[name]
    label = f"$\\mathcal{{E}} \\times 10^{power}$"
    axes.plot(x, residual * 10**power, "C2--", linewidth=0.8, label=label)
    axes.plot(x, left, "C0-", label="left side")
    axes.plot(x, right, "k:", label="right side")
    axes.set_ylabel(f"$\\partial\\,(x\\,{symbol})\\,/\\,\\partial t$")


def draw(operators: Operators, sides: dict[str, Array]) -> Figure:
    figure = Figure(figsize=(10, 11), layout="constrained")
    panels = figure.subplots(3, 2)
    for column, name in zip(panels.T, DISTRIBUTIONS, strict=True):
        draw_terms(column[0], operators, name)
        draw_intervals(column[1], operators, name)
        draw_residual(column[2], sides[name], name)
    settings = ["$M$ = 100", "$n$ = 12", "$M$ = 100, $n$ = 12, $Q^2$ = 200 GeV$^2$"]
    for number, axes in enumerate(panels.flat):
        title = f"Figure {number + 1}: {list(DISTRIBUTIONS)[number % 2]}, {settings[number // 2]}"
        axes.set(title=title, xlabel="$x$", xscale="log", xlim=(X[0], 1))
        if number != 1:  # Figure 2 has no room, and the lines of figure 1.
            axes.legend(loc="upper left", frameon=False, fontsize="small")
    return figure


def print_differences(operators: Operators) -> None:
    print(f"{'largest difference on the nodes':<38} {'singlet':>9} {'gluon':>9}")
    comparisons = [
        ("n = 6 against 12", (100, 6), SCALES[0]),
        ("n = 6 against 12", (100, 6), SCALES[1]),
        ("M = 50 against 100", (50, 12), SCALES[0]),
    ]
    for label, key, q2 in comparisons:
        rough, fine = operators[key], operators[100, 12]
        singlet, gluon = (
            np.abs(curve(rough, name, q2, rough.x) - curve(fine, name, q2, rough.x)).max()
            for name in DISTRIBUTIONS
        )
        print(f"{f'{label}, Q2 = {q2:.0f}':<38} {singlet:9.2e} {gluon:9.2e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, help="directory of the plot (default: temporary)")
    arguments = parser.parse_args()

    # These grids are coarse on purpose.
    warnings.filterwarnings("ignore", "the input is too rough", opbuild.OpbuildWarning)
    with tempfile.TemporaryDirectory() as store:
        operators = build(store)
        sides = both_sides(operators[100, 12])
    print_differences(operators)

    output = arguments.output or Path(tempfile.mkdtemp(prefix="opbuild-"))
    output.mkdir(parents=True, exist_ok=True)
    draw(operators, sides).savefig(output / "paper-figures.png", dpi=80)
    print(f"plot: {output / 'paper-figures.png'}")


if __name__ == "__main__":
    main()
