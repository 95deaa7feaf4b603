"""The clocks that the engines spend on one word, from the work that the stage models report."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.twin import Decoding
from hermitian_hdl.decoder.twin.field import Array
from hermitian_hdl.decoder.twin.key_equation import Job, Kind, Round

ISSUE_STAGES = 5
_OFFER_LEAD = 5  # from the decision to scan until the first column's walk
_POINT_LEAD = 5  # from one erased point to the next, besides a clock for each column between them


class Clocks(NamedTuple):
    """A word is `locating` in its solver, and then `finishing` in its Chien search. Meanwhile it
    keeps the solver's datapath busy: at once for `evaluating`, and `later` for further tracks."""

    locating: int
    finishing: int
    evaluating: int
    later: int


@cache
def _tiles(top: int, rows: int, columns: int, groups: int) -> int:
    return sum(min(level // columns + 1, groups) for level in range(top, -1, -rows))


def tiles(sizes: Sizes, top: int) -> int:
    """The clocks of a job."""
    return _tiles(top, sizes.tile_rows, sizes.tile_columns, sizes.groups)


class _Solver:
    """Each attribute is the clock on which the controller sees something, or a stage is free."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._latency = sizes, latencies.sweep(sizes)
        self._left = [0] * ISSUE_STAGES  # each stage, by the latest track
        self._returned: dict[int, int] = {}
        self._datapath = self._arbiter = self._written = self._quiet = self._choosing = 0
        self._before: Kind | None = None
        self._fed = sizes.q + sizes.tile_columns + 3  # for step 0
        self.drained = 0
        self._open(1, Round(Kind.BIRTH, 0, {0: Job(0)}))

    def _visit(self, track: int, job: Job | None, is_owed: bool, clock: int) -> None:
        entered = []
        for stage, left in enumerate(self._left):
            clock = max(clock + 1, left)
            if stage == ISSUE_STAGES - 2 and is_owed:
                clock = max(clock, self._returned.pop(track, 0))
            entered.append(clock)
        self._left, self._arbiter = [*entered[1:], clock + 1], entered[0]
        if job:
            self._left[-1] = start = max(clock + 1, self._datapath)
            self._datapath = start + tiles(self._sizes, job.top)
            self.drained = self._datapath + self._latency + 1
            self._written = self._datapath + 1 if job.grows or not job.measures else 0
            if job.measures:
                self._returned[track] = self.drained
        self._quiet = max(self._quiet, clock + (3 if job and job.grows else 1))
        self.drained = max(self.drained, self._quiet)

    def _open(self, clock: int, round_: Round) -> None:
        self._choosing, is_owed = clock + 1, round_.kind in (Kind.TEST, Kind.FLUSH)
        for track, job in round_.jobs.items():
            self._visit(track, job, is_owed, clock + 1)

    def _ready(self, kind: Kind, step: int) -> int:
        """When the controller can choose a round."""
        quiet, was_probing = max(self._quiet, self._written), self._before == Kind.PROBE
        if kind in (Kind.BIRTH, Kind.CHILD):
            return quiet
        if kind == Kind.REWIND:  # some more probes have set out
            return self.drained + self._latency + ISSUE_STAGES
        if kind == Kind.VOTE:
            return self.drained
        is_unknown, fed = self._sizes.is_unknown(step), self._fed + step
        if is_unknown:
            fed = max(fed, self._sizes.last_step + 1)
        if is_unknown and kind == Kind.PROBE:
            return max(fed, self.drained)
        return max(fed, 0 if was_probing and kind == Kind.PROBE else quiet)

    def play(self, round_: Round) -> None:
        kind, step, _ = round_
        chosen = max(self._choosing, self._ready(kind, step))
        if kind == Kind.TEST and self._before == Kind.PROBE:
            chosen = max(chosen, self.drained)
        self._open(max(chosen + 1, self._arbiter), round_)
        self._before, refeeding = kind, 2 * self._sizes.tile_columns + 4
        if kind == Kind.VOTE:
            self._fed = self._quiet + 1 + refeeding - step
        elif kind == Kind.PROBE and self._sizes.is_unknown(step):
            self._fed = self.drained - 2 + refeeding - (step + 1)

    def resume(self, clock: int) -> None:
        """After the erasures."""
        self._choosing, self._fed = clock + 1, self._fed + clock

    def end(self, step: int) -> int:
        return max(self._choosing, self.drained, self._fed + step) + 1


def tabulating(sizes: Sizes, extent: int) -> int:
    """For the monomials' values at a point, while the footprint ends at this order."""
    last, columns = sizes.q - 1, sizes.tile_columns
    levels = range((extent + 2 * sizes.q + 1) // sizes.q + 1)
    return sum(min(level | columns - 1, last) + 1 for level in levels) + 2


def erasure_round(sizes: Sizes, clocks: int) -> int:
    return ISSUE_STAGES + clocks + latencies.sweep(sizes) + 3


def _erasing(sizes: Sizes, rounds: Sequence[Round], clock: int) -> int:
    """No round overlaps another, but the search for the next point goes on beside them."""
    taken, column, extent, has_shifted = 1, -1, 0, False
    for kind, position, jobs in rounds:
        tops = {track: job.top for track, job in jobs.items() if job}
        if kind == Kind.ERASE:
            gap, column, has_shifted = position // sizes.q - column, position // sizes.q, False
            clock = taken = max(clock, taken + min(gap, 1) * _POINT_LEAD + gap - 2)
            clock += tabulating(sizes, extent) if column < sizes.columns else 0
        elif not has_shifted:
            ((track, top),), has_shifted = tops.items(), True
            extent = max(extent, sizes.q * (top - 1) + track)
        clock += erasure_round(sizes, sum(tiles(sizes, top) for top in tops.values()))
    return clock


def locating(sizes: Sizes, rounds: Sequence[Round]) -> int:
    """From the start until the locators are offered to the evaluator."""
    solver = _Solver(sizes)
    for_erasures = [each for each in rounds if each.kind in (Kind.ERASE, Kind.SHIFT)]
    if for_erasures:
        solver.resume(_erasing(sizes, for_erasures, solver.drained))
    for round_ in rounds[len(for_erasures) :]:
        solver.play(round_)
    return solver.end(rounds[-1].step + (rounds[-1].kind == Kind.PROBE))


def evaluating(sizes: Sizes, top: int) -> int:
    """The datapath's clocks for a locator and its Ω."""
    coefficients = sizes.q * top + sizes.q * (sizes.q + 1) // 2
    return (sizes.tile_rows + coefficients) * tiles(sizes, top)


def _scanning(sizes: Sizes, columns: Array, first: int, second: int, latency: int) -> int:
    shares = (columns[columns % sizes.units == unit] for unit in range(sizes.units))
    return max(_unit_scanning(sizes, each, first, second, latency) for each in shares)


def _unit_scanning(sizes: Sizes, columns: Array, first: int, second: int, latency: int) -> int:
    """Each of the columns takes walks of these lengths. While the last runs, the scan goes on."""
    if not len(columns):
        return sizes.columns + _OFFER_LEAD + 1
    leading, last = (first, second) if second else (0, first)
    steps = np.maximum(np.diff(columns), last) + leading
    taken = _OFFER_LEAD + int(columns[0] + steps.sum()) + leading
    return taken + max(last + latency, sizes.columns - int(columns[-1]) - 1) + 2


def finishing(
    sizes: Sizes, tops: Sequence[int], scans: Sequence[tuple[Array, Array]]
) -> tuple[int, int, int]:
    """The last three of `Clocks`. Each scan has the columns in which its track is asked for roots,
    and those in which it has some."""
    q, clock, busy = sizes.q, latencies.CROSSBAR, list[int]()
    supplying = latencies.sweep(sizes) + (4 if sizes.solvers > 1 else 3)
    for top, (asked, found) in zip(tops, scans, strict=False):
        busy.append(evaluating(sizes, top))
        loaded = clock + (sizes.tile_rows + 1) * tiles(sizes, top) + supplying
        to_roots = latencies.NARROWING - 1 + min(top, q - 1)
        searched = loaded + _scanning(sizes, asked, top + 1, 0, to_roots)
        to_errors, walks = latencies.VALUING - 1 + 2 * (q - 1), (max(top + 1, q), top + q)
        clock = max(searched, clock + busy[-1] + supplying) + 1
        clock += _scanning(sizes, found, *walks, to_errors)
    return clock + 1, sum(busy[:1]), sum(busy[1:])


def clocks(sizes: Sizes, decoding: Decoding) -> Clocks | None:
    """None for a clean word, which needs no engine."""
    if (located := decoding.located) is None:
        return None
    q = sizes.q
    scans = [(np.unique(each.asked // q), np.unique(each.roots // q)) for each in decoding.passes]
    return Clocks(locating(sizes, located.rounds), *finishing(sizes, located.tops, scans))
