"""The order and length of trials."""

import gc
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from reorderlab.runtime.progress import progress

Result = TypeVar("Result")

MIN_TRIALS = 3  # One to discard, and two for an interval.
_MAX_REPEATS = 10_000
_STEP_SAMPLES = 3
_BRIEF_SECONDS, _THOROUGH_SECONDS = 0.1, 5.0
_repeated_below = ContextVar("repeated_below", default=_BRIEF_SECONDS)


def turns(count: int, round_number: int) -> list[int]:
    """A row of Williams's Latin square: as rounds pass, both place and predecessor rotate."""
    first = [(place + 1) // 2 if place % 2 else -place // 2 for place in range(count)]
    return [(entrant + round_number) % count for entrant in first]


def rotate(
    runs: Sequence[Callable[[], float]], trials: int, min_seconds: float
) -> tuple[list[list[float]], int]:
    """Each run's seconds in each round, and how often it repeats within a round after the first.

    A run returns its own seconds. All repeat equally often, enough for the fastest to last
    `min_seconds`, so that none meets a warmer cache than another.
    """
    seconds = [[run()] for run in runs]
    fastest = min(side[0] for side in seconds)
    if fastest < 4 * min_seconds:  # A first run is slow, and would suggest too few repeats.
        fastest = min(run() for run in runs)
    repeats = min(_MAX_REPEATS, max(1, math.ceil(min_seconds / max(fastest, 1e-9))))

    collecting = gc.isenabled()
    gc.disable()
    try:
        with progress("trials", trials - 1, "trial") as advance:
            for trial in range(1, trials):
                for turn in turns(len(runs), trial):
                    seconds[turn].append(sum(runs[turn]() for _ in range(repeats)) / repeats)
                advance(1)
    finally:
        if collecting:
            gc.enable()
    return seconds, repeats


@contextmanager
def thorough_costs() -> Iterator[None]:
    """For costs that are reported. A search within a budget repeats only the briefest steps."""
    token = _repeated_below.set(_THOROUGH_SECONDS)
    try:
        yield
    finally:
        _repeated_below.reset(token)


def sampled(step: Callable[[], tuple[Result, float]]) -> tuple[Result, list[float]]:
    """A preprocessing step's result, and its seconds: unless it is long, of three further runs.

    A first run can take thrice as long, while a virtual machine's host supplies fresh pages.
    """
    start = time.perf_counter()
    result, seconds = step()
    if time.perf_counter() - start >= _repeated_below.get():
        return result, [seconds]
    samples = []
    for _ in range(_STEP_SAMPLES):
        del result  # The next run then gets its pages, and needs no more memory.
        result, seconds = step()
        samples.append(seconds)
    return result, samples
