"""Plots of the data beside the fit, and of the fitted distributions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hera.chi2 import Comparison
from hera.data import SETS, Data, DataSet
from hera.pdf_set import PdfSet

# Each panel's data set, and the Q² in GeV² that it shows.
PANELS = {
    DataSet("nc", "e+", 318): (3.5, 12, 60, 650, 5000),
    DataSet("nc", "e+", 225): (5, 15, 60, 250),
    DataSet("nc", "e-", 318): (120, 650, 5000, 20000),
    DataSet("cc", "e+", 318): (500, 3000, 15000),
    DataSet("cc", "e-", 318): (500, 3000, 15000),
}
# As sums of flavors, by PDG id. The gluon and the sea are scaled down to fit in.
CURVES: dict[str, dict[int, float]] = {
    "$x u_v$": {2: 1, -2: -1},
    "$x d_v$": {1: 1, -1: -1},
    "$x g\\ /\\ 20$": {21: 1 / 20},
    "$x\\,$sea$\\ /\\ 20$": dict.fromkeys(range(-5, 0), 2 / 20),
}


def plot_data(data: Data, fitted: Comparison, title: str) -> Figure:
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    *panels, last = figure.subplots(2, 3).flat
    # The data as the fit sees them: moved by the best shifts of the correlated errors.
    shifted = fitted.predictions + fitted.pulls * fitted.errors.sigma
    for axes, (data_set, scales) in zip(panels, PANELS.items(), strict=True):
        for number, q2 in enumerate(scales):
            shown = (data.set_index == SETS.index(data_set)) & (data.q2 == q2)
            x, error, color = data.x[shown], fitted.errors.sigma[shown], f"C{number}"
            axes.errorbar(x, shifted[shown], error, fmt="o", ms=3, color=color, label=f"{q2:g}")
            axes.plot(x, fitted.predictions[shown], color=color, linewidth=1)
        axes.set(title=data_set.name, xscale="log", xlabel="$x$", ylabel="$\\sigma_r$")
        axes.set(xlim=(None, 1), ylim=(0, None))
        axes.tick_params(which="minor", labelbottom=False)
        axes.legend(title="$Q^2$ in GeV$^2$", frameon=False, fontsize="small")
    plot_pulls(last, fitted)
    figure.suptitle(
        f"{title}. Points: data after the correlated shifts. Lines join the fit's values."
    )
    return figure


def plot_pulls(axes: Axes, fitted: Comparison) -> None:
    axes.hist(fitted.pulls, bins=40, range=(-5, 5), density=True, label="all points")
    pull = np.linspace(-5, 5, 201)
    axes.plot(pull, np.exp(-(pull**2) / 2) / np.sqrt(2 * np.pi), "k", label="normal")
    axes.set(title="Pulls", xlabel="(shifted data − fit) / uncorrelated error", ylabel="density")
    axes.legend(frameon=False, fontsize="small")


def plot_distributions(members: PdfSet, title: str) -> Figure:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    x = np.geomspace(1e-4, 1, 400)
    for axes, q2 in zip(figure.subplots(1, 2), (10, 10000), strict=True):
        for label, weights in CURVES.items():
            central, error = members.band(x, q2, weights)
            axes.plot(x, central, linewidth=1, label=label)
            axes.fill_between(x, central - error, central + error, alpha=0.35)
        axes.set(title=f"$Q^2$ = {q2:,} GeV$^2$", xlabel="$x$", ylabel="$x f(x)$")
        axes.set(xscale="log", xlim=(x[0], 1), ylim=(0, 1))
        axes.legend(frameon=False, loc="upper right", fontsize="small")
    figure.suptitle(f"{title}. Bands: Hessian errors at this $\\alpha_s$.")
    return figure
