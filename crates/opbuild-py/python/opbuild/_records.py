"""What an operator lists about itself."""

from typing import NamedTuple


class StoredScale(NamedTuple):
    """A scale, in GeV^2, for which an operator holds a matrix of its own."""

    q2: float
    nf: int
    alpha_s: float


class Point(NamedTuple):
    """An observable point, in the form that a card's `points` takes."""

    observable: str
    target: str
    x: float
    q2: float
