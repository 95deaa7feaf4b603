"""Idle and back-pressure patterns. Each yields True for a clock on which to pause."""

import itertools
import random
from typing import Any

from hermitian_testbench.drivers import Pauses
from hermitian_testbench.monitors import is_high


def at_random(rng: random.Random, chance: float) -> Pauses:
    while True:
        yield rng.random() < chance


def in_bursts(rng: random.Random, longest: int) -> Pauses:
    """Runs of going and of pausing, long enough to fill and to empty a pipeline."""
    while True:
        yield from [False] * rng.randint(1, 2 * longest)
        yield from [True] * rng.randint(1, longest)


def until_high(signal: Any, limit: int | None = None) -> Pauses:
    """Pause until the other side has been seen waiting for a whole clock."""
    while True:
        for _ in itertools.count() if limit is None else range(limit):
            seen = is_high(signal)
            yield True
            if seen:
                break
        yield False
