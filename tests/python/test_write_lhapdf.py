"""Written sets: their tolerance, their labels, and cancelling."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import lhagrid
import numpy as np
import pytest

import opbuild

from .common import CARD, SMALL_CARD

OUT = Path("Out")
RANGE = {"targets": {"q2_range": [2.0, 100.0]}}


@pytest.fixture
def small(store):
    alpha_s = SMALL_CARD["alpha_s"] | {"range": [0.116, 0.12]}
    return opbuild.load(SMALL_CARD | RANGE | {"alpha_s": alpha_s}, store=store)


def bump(pid, x):
    return (pid == 21) * (1 - x) ** 3 * (1 + 3 * np.exp(-(((x - 0.3) / 0.1) ** 2)))


@pytest.mark.filterwarnings("ignore:the input")
@pytest.mark.parametrize(
    ("kind", "tolerance"), [("unpolarized", None), ("helicity", 1e-3), ("fragmentation", 1e-2)]
)
def test_every_member_meets_the_tolerance(store, kind, tolerance):
    tables = {"theory": {"kind": kind, "order": "nlo"}, "grid": {"x_min": 1e-3, "accuracy": 1e-6}}
    op = opbuild.load(CARD | RANGE | tables, store=store)
    members = np.array([op.sample(source) for source in ("les-houches", bump)])
    op.write_lhapdf(members, OUT, tolerance=tolerance, particle=211, error_type="replicas")
    errors = [lhagrid.largest_error(op.evolve(xf), OUT, k) for k, xf in enumerate(members)]
    print(f"largest error {max(errors):.1e}")
    assert 0.1 < max(errors) / (tolerance or 1e-4) < 1


@pytest.mark.filterwarnings("ignore:the input")
def test_a_member_of_the_templates_range_is_small_at_a_loose_tolerance(store):
    op = opbuild.load(opbuild.card_template(), store=store)
    op.write_lhapdf("les-houches", OUT, tolerance=1e-3)
    assert (OUT / "Out_0000.dat").stat().st_size < 1.5e6
    assert lhagrid.largest_error(op.evolve(op.sample("les-houches")), OUT) < 1e-3


def test_labels_are_given_or_their_guess_is_warned_of(small):
    members = np.array([factor * small.sample("les-houches") for factor in (1, 1.01, 0.99)])
    with pytest.warns(opbuild.OpbuildWarning) as caught:
        small.write_lhapdf(members, OUT, tolerance=1e-2)
    first, second = (str(warning.message) for warning in caught)
    assert "error_type=" in first and "particle=" in second

    labels = {"error_type": "hessian", "error_conf_level": 90, "particle": 2212}
    small.write_lhapdf(members, OUT, overwrite=True, tolerance=1e-2, **labels)
    assert {"ErrorType": "hessian", "ErrorConfLevel": 90}.items() <= lhagrid.info(OUT).items()
    assert lhagrid.header(OUT, 2)["PdfType"] == "error"


def test_members_of_an_array_can_have_their_own_alpha_s(small):
    members = np.array([small.sample("les-houches")] * 3)
    options = {"error_type": "replicas+as", "particle": 2212, "tolerance": 1e-2}
    small.write_lhapdf(members, OUT, alpha_s=np.array([0.118, 0.116, 0.12]), **options)
    assert lhagrid.header(OUT, 2)["AlphaS_MZ"] == pytest.approx(0.12)
    gluons = [list(lhagrid.blocks(OUT, k))[-1][3][0, -1, 5] for k in (1, 0, 2)]
    assert gluons == sorted(set(gluons))
    with pytest.warns(opbuild.OpbuildWarning, match="own alpha_s in members 1, 2"):
        small.sample_members(OUT)
    with pytest.warns(opbuild.OpbuildWarning, match="no member has its own value"):
        small.write_lhapdf(members, "Same", **options)
    for wrong, words in ([0.118], "each of the 3"), ([0.118, 0.118, 0.13], "0.13"):
        with pytest.raises(ValueError, match=words):
            small.write_lhapdf(members, "Wrong", alpha_s=wrong, **options)


def test_too_many_members_are_refused(small):
    with pytest.raises(ValueError, match="limit of 10000 members"):
        small.write_lhapdf(np.array([small.sample("les-houches")] * 10_001), OUT)


INTERRUPTED = """
import signal, sys, numpy, opbuild
signal.signal(signal.SIGINT, signal.default_int_handler)
op = opbuild.load(sys.argv[1])
op.write_lhapdf(numpy.array([op.sample("les-houches")] * 300), "Out", tolerance=0.1)
"""


def test_ctrl_c_cancels_and_leaves_nothing(small):
    command = [sys.executable, "-c", INTERRUPTED, small.path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not list(Path().glob(".partial-*/new/*")) and process.poll() is None:
            time.sleep(0.001)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert not list(Path().iterdir())
