"""The clocks of typical damaged words, without decoding each one.

The solver's stage model decodes a seeded word for each of a ladder of error counts, and the cycle
model times it. A long stream then draws its words from those.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import draws, engine
from hermitian_hdl.decoder.twin.field import Array, field_of
from hermitian_hdl.decoder.twin.key_equation import Located, locate

_SEARCHES, _RUNG = 32, 1.15
_FASTEST = 4  # a greater unroll has only more of the same solvers and searches


class Samples:
    """Errors come in aligned runs of `burst` symbols, and a count is one of such runs."""

    def __init__(self, code: HermitianCode, burst: int = 1) -> None:
        most = code.t // burst
        rungs = {min(int(_RUNG**power), most) for power in range(100)}
        self._code, self._burst, self._ladder = code, burst, sorted(rungs - {0} | {most + 1})
        self._runs = -(-code.n // burst)
        self._located, self._measured = cache(self._locate), cache(self._measure)
        self._interpolated = cache(self._interpolate)

    def _positions(self, runs: Array) -> Array:
        positions = (runs[:, None] * self._burst + np.arange(self._burst)).ravel()
        return positions[positions < self._code.n]

    def _locate(self, count: int) -> Located:
        code, errors = self._code, np.zeros(self._code.n, int)
        positions = self._positions(draws.distinct(self._runs, count, "runs", count))
        errors[positions] = 1 + draws.below(code.q**2 - 1, len(positions), "values", count)
        return locate(Sizes(code, unroll=1), field_of(code).syndromes(errors))

    def _scans(self, count: int, seed: int) -> list[tuple[Array, Array]]:
        """The first locator also vanishes at one in q² of the other points, except that of a lone
        error, which is x − x_P. A root is double once in q² times."""
        q, n = self._code.q, self._code.n
        errors = self._positions(draws.distinct(self._runs, count, "errors", seed))
        is_root = draws.uniform(n, "others", seed) < (len(errors) > 1) / q**2
        asked, roots, scans = np.arange(n), np.union1d(errors, np.flatnonzero(is_root)), []
        while len(roots):
            scans.append((np.unique(asked // q), np.unique(roots // q)))
            asked = roots = roots[draws.below(q * q, len(roots), "double", seed, len(scans)) == 0]
        return scans

    def _measure(self, unroll: int, count: int) -> Array:
        """The times of `Clocks`, for each of several searches from quick to slow."""
        sizes, located = Sizes(self._code, unroll=unroll), self._located(count)
        searched = count if located.locators else 0
        searches = (self._scans(searched, seed) for seed in range(4 * _SEARCHES))
        finishing = sorted(engine.finishing(sizes, located.tops, x) for x in searches)[2::4]
        locating = engine.locating(sizes, located.rounds)
        return np.array([(locating, *clocks) for clocks in finishing])

    def _interpolate(self, unroll: int, count: int) -> Array:
        count = min(count, self._ladder[-1])
        at = bisect_left(self._ladder, count)
        low, high = self._ladder[at - 1], self._ladder[at]
        if count == high:
            return self._measured(unroll, count)
        part = (count - low) / (high - low)
        return (1 - part) * self._measured(unroll, low) + part * self._measured(unroll, high)

    def of_count(self, unroll: int, count: int) -> Array:
        return self._interpolated(min(unroll, _FASTEST), count)

    def draw(self, unroll: int, counts: Array) -> Array:
        """A row of the times of `Clocks` for each count. It is zero for a clean word."""
        picks = draws.below(_SEARCHES, len(counts), "searches")
        clocks = np.zeros((len(counts), len(engine.Clocks._fields)))
        for count in np.unique(counts[counts > 0]).tolist():
            clocks[counts == count] = self.of_count(unroll, count)[picks[counts == count]]
        return clocks


samples_of = lru_cache(maxsize=4)(Samples)


def as_words(clocks: Array) -> Iterator[engine.Clocks | None]:
    """From the rows that `draw` gives."""
    return (engine.Clocks(*row) if row[0] else None for row in np.rint(clocks).astype(int).tolist())
