"""Which decoder keeps up with a link on which each symbol is wrong with the same chance.

The locator's twin decodes a seeded word for each of a ladder of error counts, and the cycle model
times it. A long stream then draws its words from those.
"""

from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl.decoder.sizes import UNROLLS, Sizes
from hermitian_hdl.decoder.timing import engine, link
from hermitian_hdl.decoder.twin.field import Array, field_of
from hermitian_hdl.decoder.twin.locator import Located, locate

MARGIN = 1.05  # a core must still keep up if its engines take this much longer
_WORDS, _SEARCHES, _RUNG = 20_000, 32, 1.15


class Load(NamedTuple):
    """`share` is how busy the busier half of an engine would be. `latency` is the mean."""

    unroll: int
    share: float
    keeps_up: bool
    latency: float


class _Timings:
    def __init__(self, code: HermitianCode) -> None:
        rungs = {min(int(_RUNG**power), code.t) for power in range(100)}
        self._code, self._ladder = code, sorted(rungs - {0} | {code.t + 1})
        self._located, self._measured = cache(self._locate), cache(self._measure)
        self.of_count = cache(self._interpolate)

    def _locate(self, count: int) -> Located:
        code, rng, errors = self._code, np.random.default_rng(count), np.zeros(self._code.n, int)
        errors[rng.choice(code.n, count, replace=False)] = rng.integers(1, code.q**2, count)
        return locate(Sizes(code, 1), field_of(code).syndromes(errors))

    def _scans(self, count: int, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """The first locator also vanishes at one in q² of the other points, except that of a lone
        error, which is x − x_P. A root is double once in q² times."""
        q, n = self._code.q, self._code.n
        others = rng.binomial(n - count, 1 / q**2) * (count > 1)
        asked, roots, scans = np.arange(n), rng.choice(n, count + others, replace=False), []
        while len(roots):
            scans.append((np.unique(asked // q), np.unique(roots // q)))
            asked = roots = roots[rng.integers(q * q, size=len(roots)) == 0]
        return scans

    def _measure(self, width: int, count: int) -> Array:
        """The three times of `Clocks`, for each of several searches from quick to slow."""
        cores = (Sizes(self._code, unroll) for unroll in UNROLLS)
        sizes = next(each for each in cores if each.width == width)
        located, rng = self._located(count), np.random.default_rng(0)
        tops = engine.tops(located.rounds)
        searches = (self._scans(count * bool(located.locators), rng) for _ in range(4 * _SEARCHES))
        finishing = sorted(engine.finishing(sizes, tops, scans) for scans in searches)[2::4]
        locator = engine.locating(sizes, located.rounds), engine.copying(sizes, tops)
        return np.array([(*locator, clocks) for clocks in finishing])

    def _interpolate(self, width: int, count: int) -> Array:
        count = min(count, self._ladder[-1])
        at = bisect_left(self._ladder, count)
        low, high = self._ladder[at - 1], self._ladder[at]
        if count == high:
            return self._measured(width, count)
        part = (count - low) / (high - low)
        return (1 - part) * self._measured(width, low) + part * self._measured(width, high)


_timings = lru_cache(maxsize=4)(_Timings)


def load(code: HermitianCode, unroll: int, ser: float) -> Load:
    sizes, timings, rng = Sizes(code, unroll), _timings(code), np.random.default_rng(1)
    counts, picks = rng.binomial(code.n, ser, _WORDS), rng.integers(_SEARCHES, size=_WORDS)
    counts[0] = max(counts[0], ser > 0)  # however rare an error is, one will come
    clocks = np.zeros((_WORDS, len(engine.Clocks._fields)))
    for count in np.unique(counts[counts > 0]).tolist():
        clocks[counts == count] = timings.of_count(sizes.width, count)[picks[counts == count]]
    locating, copying, finishing = clocks.mean(axis=0)
    work = max(locating, finishing) if sizes.overlaps else locating + finishing
    share = float((copying + work) / (sizes.engines * code.n))

    def played(scale: float) -> link.Timeline:
        rows = np.rint(scale * clocks).astype(int).tolist()
        return link.timeline(sizes, (engine.Clocks(*row) if row[0] else None for row in rows))

    keeps_up = share < 1 and bool(played(MARGIN).entries[-1] == (_WORDS - 1) * code.n)
    entries, starts = played(1)
    return Load(unroll, share, keeps_up, float((starts - entries).mean()))


def is_hopeless(code: HermitianCode, ser: float) -> bool:
    """Whether most words cannot be corrected. A decoder may be quick to find that out."""
    return code.n * ser > code.t + 1


def highest_rate(code: HermitianCode, unroll: int) -> float:
    """The highest at which this core keeps up and corrects most words, to two digits."""
    rates = [float(f"{digits}e{power}") for power in range(-8, -1) for digits in range(10, 100)]
    rates = [0, *(rate for rate in rates if not is_hopeless(code, rate))]
    return rates[bisect_left(rates, True, 1, key=lambda p: not load(code, unroll, p).keeps_up) - 1]


@lru_cache(maxsize=16)
def unroll_for(code: HermitianCode, ser: float) -> int:
    """The smallest choice that keeps up."""
    if is_hopeless(code, ser):
        cause = f"most words of the {code} have more than {code.t} errors"
        remedy = "a stronger code"
    else:
        for unroll in UNROLLS:
            if load(code, unroll, ser).keeps_up:
                return unroll
        cause = f"no decoder for the {code} takes a symbol a clock"
        remedy = "a faster clock than the link's, or a longer code"
    raise ValueError(
        f"{cause} at a symbol error rate of {ser:g}. The largest decoder, --unroll {UNROLLS[-1]}, "
        f"keeps up to --ser {highest_rate(code, UNROLLS[-1]):g}; beyond that you need {remedy}"
    )


def lone_latency(code: HermitianCode, unroll: int, errors: int) -> int:
    """The mean for a word with so many random errors that finds the core empty."""
    sizes = Sizes(code, unroll)
    clocks = _timings(code).of_count(sizes.width, errors).mean(axis=0)
    return int(link.timeline(sizes, [engine.Clocks(*map(round, clocks))]).starts[0])
