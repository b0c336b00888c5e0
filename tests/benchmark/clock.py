"""How work is timed. The best time counts, because other load only ever adds."""

import time
from collections.abc import Callable

# Each timing is repeated this often.
PASSES = 3
_BUDGET = 0.15


def once(work: Callable[[], object], now: Callable[[], float] = time.perf_counter) -> float:
    started = now()
    work()
    return now() - started


def best(work: Callable[[], object]) -> float:
    """The fastest of many calls, for work that only computes and takes well over a microsecond.

    It counts CPU time: on a busy machine, no call of several milliseconds runs uninterrupted.
    """
    times: list[float] = []
    deadline = time.perf_counter() + PASSES * _BUDGET
    while len(times) < PASSES or time.perf_counter() < deadline:
        times.append(once(work, time.process_time))
    return min(times)
