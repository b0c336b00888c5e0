"""Figures as Markdown tables."""

from collections.abc import Iterable, Sequence

from ours import Timing

Row = Sequence[str]
# The columns that `against` fills.
AGAINST_HOPPET = ("HOPPET", "opbuild", "Times faster", "Bound")


def number(value: float) -> str:
    """Three digits."""
    return f"{float(f'{value:.3g}'):g}"


def duration(seconds: float) -> str:
    seconds = float(number(seconds))  # So that 0.9999 becomes 1 s, and not 1000 ms.
    units = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next(((size, unit) for size, unit in units if seconds >= size), (1e-9, "ns"))
    return f"{number(seconds / size)} {unit}"


def megabytes(size: int) -> str:
    return f"{number(size / 1e6)} MB"


def small(value: float) -> str:
    """An error or an accuracy, as 3.4e-6 or 1e-3."""
    digits, exponent = f"{value:.1e}".split("e")
    return f"{digits.removesuffix('.0')}e{int(exponent)}"


def bound(timing: Timing) -> str:
    """The longer of the two least times, if the work has any."""
    seconds, limit = max((timing.read, "read"), (timing.fma, "FMA"))
    return f"{duration(seconds)}, {limit}" if seconds else ""


def against(peer: float, ours: Timing) -> Row:
    return duration(peer), duration(ours.seconds), number(peer / ours.seconds), bound(ours)


def print_table(header: Row, rows: Iterable[Row]) -> None:
    for row in (header, ("---",) * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)
