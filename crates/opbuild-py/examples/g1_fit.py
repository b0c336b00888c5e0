"""An NLO fit of helicity distributions to the world's data on g1.

This is a demonstration, not an analysis: it adds all errors in quadrature, and has no target-mass,
higher-twist or nuclear corrections.
"""

import argparse
import csv
import tempfile
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import gamma

import opbuild

Array: TypeAlias = NDArray[np.float64]

START_Q2 = 1.0
# The axial charges, from the decays of the neutron and the hyperons.
A3, A8 = 1.2723, 0.585
# Each parameter's first guess and bounds. a0 and `g size` are first moments at the start.
PARAMETERS = {
    "a0": (0.3, -1.0, 1.0),
    "u small x": (0.8, 0.05, 5.0),
    "u large x": (3.0, 1.0, 15.0),
    "u slope": (2.0, -1.0, 100.0),
    "d small x": (0.8, 0.05, 5.0),
    "d large x": (4.0, 1.0, 15.0),
    "d slope": (2.0, -1.0, 100.0),
    "s small x": (0.8, 0.05, 5.0),
    "g size": (0.3, -3.0, 3.0),
    "g small x": (1.5, 0.05, 5.0),
}
# The data do not constrain these powers of 1 - x.
S_LARGE_X, G_LARGE_X = 7.0, 5.0
# Inclusive data see only q + qbar, which is shared evenly. Columns: u, d, s, g.
SHARES = np.array(
    [
        [(abs(pid) == 2) / 2, (abs(pid) == 1) / 2, (abs(pid) == 3) / 2, pid == 21]
        for pid in opbuild.FLAVORS
    ]
)


@dataclass(frozen=True)
class Data:
    experiment: NDArray[np.str_]
    target: NDArray[np.str_]
    x: Array
    q2: Array
    g1: Array
    error: Array


def read_data() -> Data:
    lines = Path(__file__).with_name("g1-world.csv").read_text().splitlines()
    table = csv.DictReader(line for line in lines if not line.startswith("#"))
    rows = [row for row in table if float(row["q2"]) >= START_Q2]
    labels = {name: np.array([row[name] for row in rows]) for name in ("experiment", "target")}
    numbers = {
        name: np.array([float(row[name]) for row in rows]) for name in ("x", "q2", "g1", "error")
    }
    return Data(**labels, **numbers)


def card(data: Data) -> dict[str, Any]:
    points = [("g1", *point) for point in zip(data.target, data.x, data.q2, strict=True)]
    return {
        "theory": {"kind": "helicity", "order": "nlo"},
        "flavors": {"masses": [1.51, 4.92]},
        "alpha_s": {"value": 0.118, "q": 91.1876},
        "start": {"q2": START_Q2},
        "grid": {"x_min": 1e-3, "accuracy": 1e-4},
        "observables": {"points": points},
    }


def model(parameters: NDArray[Any], x: Array) -> NDArray[Any]:
    """x f(x) of all flavors, from the shapes x^a (1 - x)^b (1 + c x) with given first moments."""
    a0, u_a, u_b, u_c, d_a, d_b, d_c, s_a, g_moment, g_a = parameters
    light = a0 / 3 + A8 / 6
    moment, a, b, c = np.array(
        [
            [light + A3 / 2, u_a, u_b, u_c],
            [light - A3 / 2, d_a, d_b, d_c],
            [(a0 - A8) / 3, s_a, S_LARGE_X, 0.0],
            [g_moment, g_a, G_LARGE_X, 0.0],
        ]
    ).T[..., None]
    integral = gamma(a) * gamma(b + 1) / gamma(a + b + 1) * (1 + c * a / (a + b + 1))
    xf: NDArray[Any] = SHARES @ (moment / integral * x**a * (1 - x) ** b * (1 + c * x))
    return xf


def model_derivatives(parameters: Array, x: Array) -> Array:
    """One input for each parameter. A complex step takes no difference, so it is exact."""
    step = 1e-30
    shifted = parameters + 1j * step * np.eye(len(parameters))
    return np.array([model(each, x).imag / step for each in shifted])


@dataclass(frozen=True)
class Problem:
    op: opbuild.Operator
    g1: Array
    error: Array

    def residuals(self, parameters: Array) -> Array:
        return (self.op.predict(model(parameters, self.op.x)) - self.g1) / self.error

    def jacobian(self, parameters: Array) -> Array:
        # The operator is linear, so the derivatives of the input go through it as one batch.
        return (self.op.predict(model_derivatives(parameters, self.op.x)) / self.error).T

    def chi2(self, parameters: Array) -> float:
        residuals = self.residuals(parameters)
        return float(residuals @ residuals)

    def solve(self) -> Array:
        guess, lower, upper = np.array(list(PARAMETERS.values())).T
        result = least_squares(self.residuals, guess, self.jacobian, (lower, upper), x_scale="jac")
        if not result.success:
            raise RuntimeError(f"the fit did not converge: {result.message}")
        return result.x


def plot(data: Data, fitted: Array, title: str) -> Figure:
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, height_ratios=[3, 1])
    for (top, bottom), target in zip(panels.T, ["proton", "deuteron", "neutron"], strict=True):
        for number, experiment in enumerate(np.unique(data.experiment)):
            chosen = (data.target == target) & (data.experiment == experiment)
            if chosen.any():
                x, g1, error = data.x[chosen], data.g1[chosen], data.error[chosen]
                style: dict[str, Any] = {"color": f"C{number}", "markersize": 3, "linewidth": 0.8}
                top.errorbar(x, x * g1, x * error, fmt="o", label=experiment, **style)
                top.plot(x, x * fitted[chosen], color=f"C{number}")
                bottom.plot(x, (g1 - fitted[chosen]) / error, "o", **style)
        top.set(title=target, xscale="log")
        top.legend(loc="upper left", frameon=False, fontsize="small")
        bottom.axhline(0, color="black", linewidth=0.5)
        bottom.set(xlabel="$x$", ylim=(-4, 4))
    panels[0, 0].set_ylabel("$x\\,g_1$")
    panels[1, 0].set_ylabel("pull")
    figure.suptitle(title)
    return figure


def microseconds(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, number=200, repeat=10)) / 200 * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, help="directory of the plot (default: temporary)")
    arguments = parser.parse_args()

    data = read_data()
    with tempfile.TemporaryDirectory() as store:
        op = opbuild.load(card(data), store=store)
    problem = Problem(op, data.g1, data.error)
    best = problem.solve()
    xf0, chi2 = model(best, op.x), problem.chi2(best)

    print("A demonstration: all errors are added in quadrature.")
    print(f"chi2 = {chi2:.1f} for {len(data.x)} points and {len(best)} parameters")
    for name, value in zip(PARAMETERS, best, strict=True):
        print(f"  {name:<10} {value:8.3f}")
    whole, ours = microseconds(lambda: problem.chi2(best)), microseconds(lambda: op.predict(xf0))
    print(f"time per chi2: {whole:.1f} us, of which evolution and predictions take {ours:.1f} us")

    output = arguments.output or Path(tempfile.mkdtemp(prefix="opbuild-"))
    output.mkdir(parents=True, exist_ok=True)
    title = f"NLO fit (lines, at the $Q^2$ of each point): $\\chi^2$ = {chi2:.1f} / {len(data.x)}"
    plot(data, op.predict(xf0), title).savefig(output / "g1-fit.png", dpi=90)
    print(f"plot: {output / 'g1-fit.png'}")


if __name__ == "__main__":
    main()
