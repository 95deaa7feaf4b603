"""Random numbers that are the same with every version of NumPy, whose own generators may change.
The size of a core depends on them."""

from hashlib import shake_128
from math import lgamma, log

import numpy as np

from hermitian_hdl.decoder.twin.field import Array


def uniform(count: int, *seed: object) -> Array:
    """From 0 up to 1. Each seed has its own."""
    return np.frombuffer(shake_128(repr(seed).encode()).digest(4 * count), "<u4") / 2**32


def below(bound: int, count: int, *seed: object) -> Array:
    return (bound * uniform(count, *seed)).astype(int)


def distinct(bound: int, count: int, *seed: object) -> Array:
    return np.argsort(uniform(bound, *seed), kind="stable")[:count]


def binomial(trials: int, chance: float, count: int, *seed: object) -> Array:
    """By the inverse of the distribution function."""
    if not 0 < chance < 1:
        return np.full(count, round(trials * chance))
    factorials, hits = np.array([lgamma(k + 1) for k in range(trials + 1)]), np.arange(trials + 1)
    ways = factorials[-1] - factorials - factorials[::-1]
    masses = np.exp(ways + hits * log(chance) + (trials - hits) * log(1 - chance))
    return np.searchsorted(np.cumsum(masses)[:-1], uniform(count, *seed), side="right")
