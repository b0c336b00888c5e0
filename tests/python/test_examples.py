"""The examples, run as a user would from another directory."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import opbuild

from .common import ROOT, assert_close

EXAMPLES = ROOT / "crates" / "opbuild-py" / "examples"


def run(name, *words):
    """The example's output. It must leave nothing beside itself or in the working directory."""
    temporary = Path("temporary").absolute()
    temporary.mkdir()
    before = set(EXAMPLES.rglob("*"))
    done = subprocess.run(
        [sys.executable, EXAMPLES / name, *words],
        env=os.environ | {"TMPDIR": str(temporary)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    assert set(EXAMPLES.rglob("*")) == before and os.listdir() == [temporary.name]
    return done.stdout


def assert_plot(output):
    assert imread(re.search("plot: (.*)", output)[1]).std() > 0.05


@pytest.fixture(scope="module")
def fit():
    return runpy.run_path(str(EXAMPLES / "g1_fit.py"))


@pytest.fixture(scope="module")
def problem(fit, store):
    data = fit["read_data"]()
    return fit["Problem"](opbuild.load(fit["card"](data), store=store), data.g1, data.error)


def test_the_fit_describes_the_data():
    output = run("g1_fit.py")
    chi2 = re.search(r"chi2 = (\S+) for 171 points and 10 parameters", output)[1]
    assert 120 < float(chi2) < 159
    assert "quadrature" in output and "time per chi2" in output
    assert_plot(output)


def test_the_fit_s_jacobian(problem):
    best, step = problem.solve(), 1e-5
    differences = [
        (problem.residuals(best + shift) - problem.residuals(best - shift)) / (2 * step)
        for shift in step * np.eye(len(best))
    ]
    for exact, difference in zip(problem.jacobian(best).T, differences, strict=True):
        assert_close(exact, difference, 1e-6)


def test_the_fit_s_model_has_the_axial_charges(fit, problem):
    best, log_x = problem.solve(), np.linspace(-150, 0, 300_001)
    moments = np.trapezoid(fit["model"](best, np.exp(log_x)), log_x)
    d, u, s = moments[7:10] + moments[5:2:-1]
    assert_close([u - d, u + d - 2 * s, u + d + s], [fit["A3"], fit["A8"], best[0]], 1e-6)


def test_replicas_on_dask_workers_equal_those_fitted_here(fit, problem):
    output = run("g1_replicas.py", "--replicas", "5")
    shifted = [np.random.default_rng(seed).normal(problem.g1, problem.error) for seed in range(5)]
    a0 = [fit["Problem"](problem.op, g1, problem.error).solve()[0] for g1 in shifted]
    assert re.search(r"a0 +(\S+)", output)[1] == f"{np.median(a0):.3f}"


def test_the_paper_s_figures_and_differences():
    output = run("paper_figures.py")
    terms_200, terms_50000, intervals = [line.split()[-2:] for line in output.splitlines()[1:4]]
    as_printed = [f"{float(number):.1e}" for number in terms_200 + terms_50000]
    assert as_printed == ["1.4e-05", "9.3e-05", "7.6e-04", "5.3e-03"]
    # These depend on the stencil of the end intervals, which the paper does not give.
    assert list(map(float, intervals)) == pytest.approx([4.6e-4, 7.9e-4], rel=0.35)
    assert_plot(output)


def test_every_timed_statement_runs():
    lines = run("call_times.py", "--seconds", "0").splitlines()[1:]
    statements = runpy.run_path(str(EXAMPLES / "call_times.py"))["STATEMENTS"]
    assert [line.rsplit(maxsplit=2)[0] for line in lines] == statements
