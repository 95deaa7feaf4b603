"""A stream of words through the whole decoder, when neither side pauses.

If the core never stalls, word i comes in on the clocks from i·n, and the line goes on after the
last word with clean ones.
"""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.timing.engine import Clocks
from hermitian_hdl.decoder.twin.field import Array

_DECIDING = 2  # from one decision of admission control to the next
_TO_SOLVER = latencies.DELIVERING + 2  # from that decision to the solver's start
_TO_READER, _FROM_VERDICT = 7, 4  # from that decision or a verdict to the word's first position


class Timeline(NamedTuple):
    """The clock of each word's first beat in, and out, and whether it was late."""

    entries: Array
    starts: Array
    late: Array


def checking(sizes: Sizes) -> int:
    """From a word's last beat until admission control can decide on it."""
    return sizes.q + latencies.CHECKING + 2


class _Engines:
    """Each time is the clock on which something last happened, or next can. The lists have the
    latest damaged words, so the word before in the same solver is as many back as there are
    solvers."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._solvers, self._searches = sizes, sizes.solvers, sizes.searches
        self._results, self._overlaps = sizes.results * sizes.searches, sizes.overlaps
        self._free, self._finished = [0] * self._solvers, [0] * self._solvers
        self._busy: list[tuple[tuple[int, int], ...]] = [()] * self._solvers
        self.freed = [0] * self._results
        self.granted = self._delivered = 0

    @property
    def has_solver(self) -> int:
        return max(self._free[-self._solvers], self._delivered)

    def decode(self, decided: int, word: Clocks) -> tuple[int, int]:
        """When the word's locators are found, and when it is judged."""
        started = decided + _TO_SOLVER
        located, self._delivered = started + word.locating, started + self._sizes.last_step + 2
        for begin, clocks in self._busy[-self._solvers]:  # the evaluator goes first
            if begin < located:
                located += max(min(clocks, begin + clocks - started), 0)
        offered = max(located, self._finished[-self._solvers] + 2) + 1
        vacant = max(self._finished[-self._searches], self.freed[-self._results]) + 1
        self.granted = max(offered, vacant, self.granted + latencies.CROSSBAR + 1) + 1
        finished = self.granted + word.finishing
        later = finished - self._sizes.columns - word.later
        self._busy.append(((self.granted + 4, word.evaluating), (later, word.later)))
        self._free.append(offered + 1 if self._overlaps else finished + 3)
        self._finished.append(finished)
        return located, finished


class _Admission:
    """In a core that never stalls, it refuses a word that has too many others behind it."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._n, self._checking = sizes, sizes.code.n, checking(sizes)
        self._coming = deque[tuple[int, int]]()  # each grant, and the words that its solver took
        self._took = (0, 0)

    def refusal(self, number: int, now: int, chance: int) -> int | None:
        """When the word is refused, if that comes before its `chance` of a solver."""
        while True:
            behind = number + self._sizes.longest_queue(min(self._took))
            too_late = max((behind + 1) * self._n + self._checking + 1, now)
            if not self._coming or self._coming[0][0] > min(too_late, chance):
                return too_late if too_late <= chance else None
            granted, took = self._coming.popleft()
            now, self._took = max(now, granted), (self._took[1], took)

    def note(self, decided: int, located: int, granted: int) -> None:
        first, last = ((x - self._checking + 2) // self._n for x in (decided + _TO_SOLVER, located))
        self._coming.append((granted + 3, last - first))


def timeline(sizes: Sizes, words: Iterable[Clocks | None]) -> Timeline:
    n, delay, never_stall = sizes.code.n, checking(sizes), sizes.never_stall
    walk, sending = int(sizes.code.info_positions[-1]) + 1, latencies.sending(sizes)
    engines, admission, slots = _Engines(sizes), _Admission(sizes), sizes.buffer_slots
    rows, ends, entry, decided = list[tuple[int, int, bool]](), [-n] * slots, 0, 0
    for number, word in enumerate(words):
        entry = entry if never_stall else max(entry, ends[-slots] + 1)
        decided, refused = max(entry + n + delay, decided + _DECIDING), None
        if word:
            chance = max(decided, engines.has_solver)
            refused = admission.refusal(number, decided, chance) if never_stall else None
            decided = refused or chance
        start, is_late = max(decided + _TO_READER, ends[-1]), bool(refused)
        if word and not refused:
            located, finished = engines.decode(decided, word)
            judged = waited = finished + _FROM_VERDICT
            if never_stall:
                admission.note(decided, located, engines.granted)
                # Until the word before it has left, that one fills the buffer too.
                almost_full = (number + sizes.deadline) * n + 5
                waited = min(judged, ends[-1] if almost_full - n <= ends[-1] else almost_full)
            start = max(start, waited)
            is_late = judged > start
            engines.freed.append(max(start + walk, judged))
        rows.append((entry, start + sending - 1, is_late))
        ends.append(start + walk)
        entry += n
    entries, starts, late = np.array(rows).T
    return Timeline(entries=entries, starts=starts, late=late.astype(bool))
