"""The rounds that come before the steps, and make every locator vanish at the erased points.

    points ─▶ monomials ─▶ table ─▶ datapath ─▶ values ─▶ pivot

At each point, one round measures every locator. The *pivot* is the least that is not zero there.
A job multiplies it by x, keeps what it was as auxiliary 0, and measures it again. If it is the
newest, another job makes its child. The next point's round then first cancels all those values.
`twin.key_equation` does the same.
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.arbiter import priority_arbiter
from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.column_scan import Points, Share, column_scan
from hermitian_hdl.decoder.dispatch import Delivery
from hermitian_hdl.decoder.key_equation.monomials import monomials
from hermitian_hdl.decoder.key_equation.records import Result, Round, Status
from hermitian_hdl.decoder.key_equation.table import Entry
from hermitian_hdl.decoder.key_equation.tracks import next_bit
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits

State = enum("IDLE", "SEEKING", "TABULATING", "SHIFTING", "SPAWNING", "ENDING")


class Erasing(NamedTuple):
    """While it `is_busy`, its rounds and entries take the place of the steps'. The `radius` is the
    most errors that a word with these erasures may have."""

    is_busy: Wire
    ends: Wire
    radius: Wire
    opening: Round | None = None
    entry: Entry | None = None


def never_erasing(pipe: Pipe, word: Delivery, sizes: Sizes) -> Erasing:
    radii = [each.t for each in sizes.codes]
    radius = pipe.keep(pipe.lookup(word.code, radii, "radius", sizes.count_bits))
    return Erasing(is_busy=literal(1, 0), ends=literal(1, 0), radius=radius)


@module("pivot")
def _pivot(pipe: Pipe, result: Result, restart: Wire) -> Wire:
    """Of the tracks whose value is not zero, the first with the lowest top."""
    lowest, has_one = pipe.wire(result.top.width), pipe.wire()
    is_lower = ~has_one | (result.top < lowest)
    is_better = result.is_measured & (result.discrepancy != 0) & is_lower
    pipe.drive(has_one, flag(pipe, is_better, restart))
    pipe.on(is_better).load(lowest, result.top)
    pivot = pipe.on(is_better).keep(result.track)
    return pivot


@module("eraser")
def eraser(
    pipe: Pipe,
    word: Delivery,
    listed: Points,
    start: Wire,
    begins: Wire,
    status: Status,
    result: Result,
    sizes: Sizes,
) -> Erasing:
    """It opens each round when the one before is done.

    State       Meaning
    IDLE        The word has no erasures, or they are done.
    SEEKING     It takes the next point. If there is none, a round cancels the last values.
    TABULATING  The table gets the monomials' values, and then a round measures every track.
    SHIFTING    A round multiplies the pivot by x.
    SPAWNING    A round makes the pivot's child.
    ENDING      It waits for the last round.
    """
    state, is_drained, low = pipe.state(State), status.is_drained, literal(1, 0)
    shifts, spawns = state == State.SHIFTING, state == State.SPAWNING
    seeks = (state == State.SEEKING) & is_drained
    scan = column_scan(pipe, listed, begins, word.first_column, low, Share(0, 1), sizes)
    point = priority_arbiter(pipe, scan.columns.valid, scan.columns.payload.rows, seeks)
    pipe.drive(scan.columns.ready, ~point.valid)
    column = pipe.on(scan.columns.ready).keep(scan.columns.payload.column)
    takes, runs_out = seeks & point.valid, seeks & ~point.valid & ~scan.is_busy
    entry, is_tabulated = monomials(pipe, takes, column, point.number, status.extent, sizes)
    pivot = _pivot(pipe, result, is_tabulated)
    has_child = (pivot == status.newest) & (pivot != sizes.q - 1)

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == State.IDLE:
            if begins:
                state.next = State.SEEKING
        elif state == State.SEEKING:
            if takes:
                state.next = State.TABULATING
            elif runs_out:
                state.next = State.ENDING
        elif state == State.TABULATING:
            if is_tabulated:
                state.next = State.SHIFTING
        elif state == State.SHIFTING:
            if is_drained:
                state.next = State.SPAWNING if has_child else State.SEEKING
        elif state == State.SPAWNING:
            if is_drained:
                state.next = State.SEEKING
        elif is_drained:
            state.next = State.IDLE

    pivot_bit = pipe.lookup(pivot, [1 << track for track in range(sizes.q)], "pivot_bit", sizes.q)
    one_track = pipe.select(shifts, pivot_bit, next_bit(pipe, status.active))
    has_one_track = shifts | spawns
    opening = Round.of(
        opens=is_tabulated | runs_out | (has_one_track & is_drained),
        tracks=pipe.select(has_one_track, one_track, status.active),
        spawns=spawns,
        erases=literal(1, 1),
        shifts=shifts,
    )
    spare, has_begun = pipe.number(bits(sizes.most_lost) + 1), pipe.keep(start)
    most = pipe.lookup(word.code, [x.most_lost for x in sizes.of_codes], "most_lost", spare.width)
    pipe.on(has_begun | takes).load(spare, pipe.select(has_begun, most, spare - 1))
    is_erasing = state != State.IDLE
    ends = (state == State.ENDING) & is_drained
    radius = spare.above(1)
    return Erasing(is_busy=is_erasing, ends=ends, radius=radius, opening=opening, entry=entry)
