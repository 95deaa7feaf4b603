"""The clocks that an engine spends on one word, from the work that the stage models report."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.twin import Decoding
from hermitian_hdl.decoder.twin.field import Array
from hermitian_hdl.decoder.twin.key_equation import Kind, Round

ISSUE_STAGES = 5
_FEED_LEAD = 6  # from the start until the first syndrome is shown
_OFFER_LEAD = 6  # from the decision to scan until the first column's job
_POINT_LEAD = 4  # from one erased point to the next, besides a clock for each column between them


class Clocks(NamedTuple):
    locating: int
    copying: int
    finishing: int


class _Solver:
    """Each attribute is the clock on which something last happened, or next can."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._latency = sizes, latencies.sweep(sizes)
        self._left = [0] * ISSUE_STAGES  # each stage, by the latest track
        self._returned: dict[int, int] = {}
        self._has_result = False
        self._reached = {-1: 0, 0: 0}  # each level of steps, by a result
        self._shown, self._learned = [_FEED_LEAD - 1], dict[int, int]()
        self._sweep_free = self._picked = self._quiet = 0
        self.drained = 0

    def _fed(self, step: int) -> int:
        """When the schedule sees that the table has this step's syndrome."""
        sizes, shown = self._sizes, self._shown
        while not (sizes.is_unknown(step) or step % sizes.q == sizes.q - 1):
            step += 1
        for order in range(len(shown) - 1, step + 1):
            room = self._reached.get((order - 1) // sizes.q - 1, 0)
            shown.append(max(self._learned.get(order - 1, shown[-1]) + 1, room))
        return shown[step + 1] + 3

    def _visit(self, round_: Round, track: int, rows: int, clock: int) -> None:
        left, entered = self._left, []
        for stage in range(ISSUE_STAGES):
            clock = max(clock + 1, left[stage])
            if stage == ISSUE_STAGES - 2 and round_.kind in (Kind.TEST, Kind.FLUSH):
                clock = max(clock, self._returned.pop(track, 0))
            entered.append(clock)
        self._left, self._picked, self._quiet = [*entered[1:], clock + 1], entered[0], clock + 1
        self.drained = max(self.drained, self._quiet)
        if rows:
            self._left[-1] = start = max(clock + 1, self._sweep_free)
            self._sweep_free = start + -(-rows // self._sizes.width)
            self.drained = self._returned[track] = self._sweep_free + self._latency + 1
            self._reached.setdefault(round_.step // self._sizes.q, self.drained)
            self._has_result = True

    def play(self, round_: Round, before: Kind | None) -> None:
        kind, follows_tests = round_.kind, before in (Kind.TEST, Kind.CHILD, Kind.VOTE)
        if kind == before == Kind.PROBE:
            opened = self._picked
        elif kind in (Kind.TEST, Kind.FLUSH) and (follows_tests or before == Kind.BIRTH):
            opened = max(self._picked, self._quiet)
        elif kind == Kind.REWIND:
            opened = max(self._picked, self.drained + self._latency)
        else:
            opened = max(self._picked, self.drained)
        if kind in (Kind.TEST, Kind.FLUSH, Kind.PROBE):
            opened = max(opened, self._fed(round_.step))
        self._picked = opened + 2
        if not self._has_result:  # after erasures, no track is at work in the first steps
            self._reached.setdefault((round_.step + 1) // self._sizes.q, opened + 3)
        for track, rows in round_.rows.items():
            self._visit(round_, track, rows, opened + 1)
        if kind == Kind.VOTE:
            self._learned[round_.step - 1] = self._quiet + 3
        elif kind == Kind.PROBE and self._sizes.is_unknown(round_.step):
            self._learned[round_.step] = self.drained


def tabulating(sizes: Sizes, column: int) -> int:
    """For the monomials' values at a point of this column."""
    levels = sizes.top + 1 if column == sizes.columns - 1 else sizes.width
    return levels * sizes.q + latencies.TABULATING


def erasure_round(sizes: Sizes, groups: int) -> int:
    return ISSUE_STAGES + groups + latencies.point_value(sizes) + 2


def _erasing(sizes: Sizes, rounds: Sequence[Round]) -> int:
    """No round overlaps another, but the search for the next point goes on beside them."""
    clock, taken, column = 0, -1, -1
    for kind, position, rows in rounds:
        if kind == Kind.ERASE:
            gap, column = position // sizes.q - column, position // sizes.q
            clock = taken = max(clock, taken + _POINT_LEAD + gap)
            clock += tabulating(sizes, column) if column < sizes.columns else 0
        clock += erasure_round(sizes, sum(-(-count // sizes.width) for count in rows.values()))
    return clock


def locating(sizes: Sizes, rounds: Sequence[Round]) -> int:
    """From the start until the locators are ready to be handed over."""
    solver, before = _Solver(sizes), None
    for_erasures = [each for each in rounds if each.kind in (Kind.ERASE, Kind.SHIFT)]
    for round_ in rounds[len(for_erasures) :]:
        solver.play(round_, before)
        before = round_.kind
    return _erasing(sizes, for_erasures) + solver.drained


def copying(sizes: Sizes, tops: Sequence[int]) -> int:
    """From then until the solver can start again, for tracks with these top levels."""
    groups = sum(top // sizes.width + 1 for top in tops)
    return sizes.width * max(groups, len(tops) + 1) + latencies.sweep(sizes) + 10


def evaluating(sizes: Sizes, top: int) -> int:
    slides = sum(sizes.evaluator_order(level) + 1 for level in range(top + 1))
    return 2 + top + 1 + slides + latencies.evaluator(sizes)


def _scanning(sizes: Sizes, columns: Array, first: int, second: int, latency: int) -> int:
    """Each of the columns takes jobs of these lengths. While the last runs, the scan goes on."""
    if not len(columns):
        return sizes.columns + _OFFER_LEAD + 1
    leading, last = (first, second) if second else (0, first)
    steps = np.maximum(np.diff(columns), last) + leading
    taken = _OFFER_LEAD + int(columns[0] + steps.sum()) + leading
    return taken + max(last + latency, sizes.columns - int(columns[-1]) - 1) + 2


def finishing(sizes: Sizes, tops: Sequence[int], scans: Sequence[tuple[Array, Array]]) -> int:
    """From the handover to the verdict. Each scan has the columns in which its track is asked for
    roots, and those in which it has some."""
    q, evaluated, searched, released = sizes.q, 1, 1, 1
    for top, (asked, found) in zip(tops, scans, strict=False):
        begun = max(evaluated, released)
        evaluated, released = begun + evaluating(sizes, top), searched
        to_roots = latencies.NARROWING - 1 + min(top, q - 1)
        searched = max(searched, begun + top + 7) + _scanning(sizes, asked, top + 1, 0, to_roots)
        to_errors = latencies.VALUING - 1 + 2 * (q - 1)
        jobs = max(top + 1, q), top + q
        searched = max(searched, evaluated) + _scanning(sizes, found, *jobs, to_errors)
    return searched + 1


def tops(rounds: Sequence[Round]) -> list[int]:
    """The top level that each track has in the end."""
    rows = {track: count for each in rounds for track, count in each.rows.items() if count}
    return [rows[track] - 1 for track in sorted(rows)]


def clocks(sizes: Sizes, decoding: Decoding) -> Clocks | None:
    """None for a clean word, which needs no engine."""
    if decoding.located is None:
        return None
    q, rounds = sizes.q, decoding.located.rounds
    levels = tops(rounds)
    scans = [(np.unique(each.asked // q), np.unique(each.roots // q)) for each in decoding.passes]
    return Clocks(locating(sizes, rounds), copying(sizes, levels), finishing(sizes, levels, scans))
