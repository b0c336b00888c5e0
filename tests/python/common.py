"""Cards and comparisons."""

from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="no ../shared")

BOTTOM = 4.92
CARD = {
    "theory": {"kind": "unpolarized", "order": "nlo"},
    "flavors": {"masses": [1.51, BOTTOM, 172.5]},
    "alpha_s": {"value": 0.118, "q": 91.1876},
    "start": {"q2": 2.0},
    "targets": {"q": [3.0, BOTTOM, 10.0], "q2_range": [2.0, 1e4]},
    "grid": {"x_min": 1e-4, "accuracy": 1e-5},
}
POINTS = [
    ("F2", "proton", 0.01, 60.0),
    ("FL", "deuteron", 1e-3, 5.0),
    ("F2", "neutron", 0.3, 9.0),
]
# The quickest to build.
SMALL_CARD = CARD | {
    "theory": {"kind": "unpolarized", "order": "lo"},
    "targets": {"q2": [10.0]},
    "grid": {"x_min": 1e-2, "accuracy": 1e-3},
}


def assert_close(found, expected, tolerance=1e-12):
    """Equal shapes, and equal values up to `tolerance` of the largest."""
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def assert_same(found, expected):
    np.testing.assert_array_equal(found, expected, strict=True)


def toy(pid, x):
    """An input with all light flavors different."""
    if pid == 21:
        return 1.7 * x**-0.1 * (1 - x) ** 5
    return x ** (0.1 * pid + 0.2) * (1 - x) ** (6 - pid) if abs(pid) <= 3 else 0.0


REACTIONS = [
    *POINTS[:1],
    ("sigma_r", "proton", 0.02, 300.0, "nc", "e+", 0.4),
    ("F3", "deuteron", 0.1, 20.0, "cc", "nu", None),
]
RANGE_CARD = CARD | {
    "alpha_s": CARD["alpha_s"] | {"range": [0.114, 0.123]},
    "targets": {"q2": [10.0], "q2_range": [2.0, 100.0]},
    "grid": {"x_min": 1e-3, "accuracy": 1e-5},
    "observables": {"points": REACTIONS},
}
QED_CARD = CARD | {
    "theory": {"kind": "unpolarized", "order": "lo", "qed": "lo"},
    "alpha_em": {"value": 0.0075, "running": False},
    "targets": {"q2": [10.0], "q2_range": [2.0, 100.0]},
    "grid": {"x_min": 1e-3, "accuracy": 1e-3},
    "observables": {"points": POINTS},
}
