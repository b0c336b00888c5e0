"""Where results are compared, how their error is measured, and how often they are timed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Array = NDArray[np.float64]

_LOGITS = np.linspace(np.log(1e-7 / (1 - 1e-7)), np.log(9), 368)
_WINDOW = 3  # samples within 0.15 of ln(x / (1 - x))
X = np.maximum(1 / (1 + np.exp(-_LOGITS)), 1e-7)
Q2 = np.geomspace(4, 1e8, 41)
# Each timing program runs this often, and its best times count: other load only ever adds.
PASSES = 3


def error(values: Array, reference: Array) -> float:
    """The largest error as the card's `accuracy` defines it. Axes are [Q2, X, flavor]."""
    padded = np.pad(np.abs(reference), [(0, 0), (_WINDOW, _WINDOW), (0, 0)])
    nearby = sliding_window_view(padded, 2 * _WINDOW + 1, axis=1).max(axis=-1)
    floor = 1e-6 * np.abs(reference).max(axis=-1, keepdims=True)
    return float((np.abs(values - reference) / np.maximum(nearby, floor)).max())
