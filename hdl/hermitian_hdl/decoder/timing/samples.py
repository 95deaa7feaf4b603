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
from hermitian_hdl.decoder.timing import engine
from hermitian_hdl.decoder.twin.field import Array, field_of
from hermitian_hdl.decoder.twin.key_equation import Located, locate
from hermitian_interface.options import UNROLLS

_SEARCHES, _RUNG = 32, 1.15


class Samples:
    """Errors come in aligned runs of `burst` symbols, and a count is one of such runs."""

    def __init__(self, code: HermitianCode, burst: int = 1) -> None:
        most = code.t // burst
        rungs = {min(int(_RUNG**power), most) for power in range(100)}
        self._code, self._burst, self._ladder = code, burst, sorted(rungs - {0} | {most + 1})
        self._located, self._measured = cache(self._locate), cache(self._measure)
        self.of_count = cache(self._interpolate)

    def _runs(self, count: int, rng: np.random.Generator) -> Array:
        runs = rng.choice(-(-self._code.n // self._burst), count, replace=False)
        positions = (runs[:, None] * self._burst + np.arange(self._burst)).ravel()
        return positions[positions < self._code.n]

    def _locate(self, count: int) -> Located:
        code, rng, errors = self._code, np.random.default_rng(count), np.zeros(self._code.n, int)
        positions = self._runs(count, rng)
        errors[positions] = rng.integers(1, code.q**2, len(positions))
        return locate(Sizes(code, unroll=1), field_of(code).syndromes(errors))

    def _scans(self, count: int, rng: np.random.Generator) -> list[tuple[Array, Array]]:
        """The first locator also vanishes at one in q² of the other points, except that of a lone
        error, which is x − x_P. A root is double once in q² times."""
        q, n = self._code.q, self._code.n
        errors = self._runs(count, rng)
        others = np.flatnonzero(rng.random(n) < (len(errors) > 1) / q**2)
        asked, roots, scans = np.arange(n), np.union1d(errors, others), []
        while len(roots):
            scans.append((np.unique(asked // q), np.unique(roots // q)))
            asked = roots = roots[rng.integers(q * q, size=len(roots)) == 0]
        return scans

    def _measure(self, width: int, count: int) -> Array:
        """The three times of `Clocks`, for each of several searches from quick to slow."""
        cores = (Sizes(self._code, unroll=unroll) for unroll in UNROLLS)
        sizes = next(each for each in cores if each.width == width)
        located, rng = self._located(count), np.random.default_rng(0)
        tops = engine.tops(located.rounds)
        searched = count if located.locators else 0
        searches = (self._scans(searched, rng) for _ in range(4 * _SEARCHES))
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

    def draw(self, width: int, counts: Array, rng: np.random.Generator) -> Array:
        """A row of the times of `Clocks` for each count. It is zero for a clean word."""
        picks = rng.integers(_SEARCHES, size=len(counts))
        clocks = np.zeros((len(counts), len(engine.Clocks._fields)))
        for count in np.unique(counts[counts > 0]).tolist():
            clocks[counts == count] = self.of_count(width, count)[picks[counts == count]]
        return clocks


samples_of = lru_cache(maxsize=4)(Samples)


def as_words(clocks: Array) -> Iterator[engine.Clocks | None]:
    """From the rows that `draw` gives."""
    return (engine.Clocks(*row) if row[0] else None for row in np.rint(clocks).astype(int).tolist())
