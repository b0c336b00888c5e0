"""How work is timed. The best time counts, because other load only ever adds."""

import time
from collections.abc import Callable

# Each timing is repeated this often, so that it outlasts a burst of other load on a shared host.
PASSES = 12
_BUDGET = 0.15


def once(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best(work: Callable[[], object]) -> float:
    """The seconds of the fastest of many calls, for work that takes well over a microsecond."""
    times: list[float] = []
    deadline = time.perf_counter() + PASSES * _BUDGET
    while len(times) < PASSES or time.perf_counter() < deadline:
        times.append(once(work))
    return min(times)
