"""A stream of words through a decoder that never stalls, when neither side pauses.

Word i comes in on the clocks from i·n. The line goes on after the last word, with clean ones.
"""

from bisect import insort
from collections.abc import Iterable

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import link
from hermitian_hdl.decoder.timing.engine import Clocks

_DECIDING = 2  # clocks from one decision of admission control to the next


class _Line:
    """Each time is the clock on which something last happened, or next can."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._n, self._checking = sizes, sizes.code.n, link.checking(sizes)
        self._located, self._finished = [0] * sizes.engines, [0] * sizes.engines
        self._used = [[0] * sizes.results for _ in range(sizes.engines)]
        self._coming: list[tuple[int, int]] = []  # when a solver ends, and the words that it took
        self._took = (0, 0)
        self._engine = self._decided = self._admitted = self._delivered = self._sent = 0

    def _checked(self, number: int) -> int:
        return (number + 1) * self._n + self._checking

    def _next_engine(self) -> int:
        """Admission control looks at one after another, and stops at the first that is free."""
        count = self._sizes.engines
        turns = ((self._engine + step) % count for step in range(count))
        return min(turns, key=lambda engine: max(self._located[engine], self._admitted))

    def _admission(self, number: int, now: int) -> int | None:
        """The engine that gets a damaged word, if one does before too many others wait."""
        engine = self._next_engine()
        chance = max(now, self._located[engine], self._delivered)
        while True:
            too_late = self._checked(number + self._sizes.longest_queue(min(self._took)))
            too_late = max(too_late + 1, now)
            if not self._coming or self._coming[0][0] > min(too_late, chance):
                break
            ended, took = self._coming.pop(0)
            now, self._took = max(now, ended), (self._took[1], took)
        self._decided = min(too_late, chance)
        return engine if chance < too_late else None

    def _decode(self, engine: int, word: Clocks) -> int:
        """When the verdict comes."""
        sizes, n, arrived = self._sizes, self._n, self._decided + link.TO_ENGINE + _DECIDING
        self._engine, self._admitted = engine + 1, self._decided
        self._delivered = self._decided + sizes.delivery + _DECIDING
        begun = arrived if sizes.overlaps else max(arrived, self._finished[engine] + 2)
        found = begun + word.locating
        vacant = max(self._finished[engine], self._used[engine][-sizes.results]) + 2
        self._located[engine] = handed = max(found, vacant) + word.copying
        insort(
            self._coming, (handed, (found - self._checking) // n - (begun - self._checking) // n)
        )
        self._finished[engine] = handed - 2 + word.finishing
        return self._finished[engine]

    def play(self, number: int, word: Clocks | None) -> tuple[int, bool]:
        """When the word starts to leave, and whether it is late."""
        now = self._decided = max(self._checked(number), self._decided + _DECIDING)
        engine = self._admission(number, now) if word else None
        start, is_late = max(self._decided + _DECIDING + link.TO_CORRECTOR, self._sent), bool(word)
        if word and engine is not None:
            judged = self._decode(engine, word) + 1
            # Until the word before it has left, that one fills the buffer too.
            almost_full = (number + self._sizes.deadline) * self._n + 3
            almost_full = self._sent if almost_full - self._n <= self._sent else almost_full
            start, is_late = max(start, min(judged, almost_full)), judged > max(start, almost_full)
            self._used[engine].append(start + link.sending(self._sizes) + 1)
        self._sent = start + link.sending(self._sizes)
        return start + link.TO_OUTPUT, is_late


def timeline(sizes: Sizes, words: Iterable[Clocks | None]) -> link.Timeline:
    line = _Line(sizes)
    starts, late = np.array([line.play(*each) for each in enumerate(words)]).T
    return link.Timeline(np.arange(len(starts)) * sizes.code.n, starts, late.astype(bool))
