"""Frame synchronization. `hermitian.frame_sync` says what a *lane* is.

line ─┬─▶ correlator ─▶ controller ◀── lock monitor ◀── verdicts
      │                     │ lane
      └───────────────▶ aligner ─▶ words
"""

from typing import NamedTuple

from myhdl import enum

from hermitian.frame_sync import LANES, MARKER, TO_CONFIRM, TO_FIND
from hermitian.link import MOST_BAD, MOST_MISSING
from hermitian_hdl.blocks.counters import count_up, flag, modulo_counter, step_count
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Wire, constant, field, literal, module, sign, zeros
from hermitian_hdl.link.messages import Verdict
from hermitian_hdl.link.ports import Byte
from hermitian_hdl.parameters import bits

State = enum("SEARCHING", "LOCKED", "HUNTING")


class Received(Byte):
    is_erased: Wire = field(1)


class Synchronized(NamedTuple):
    """The `words` cannot wait. One that is cut short by a move to another marker ends early."""

    words: Stream[Received]
    locked: Wire


@module("marker_byte_{byte:02x}")
def _correlator_stage(
    pipe: Pipe, window: Wire, steps: Wire, before: list[Wire], *, byte: int
) -> list[Wire]:
    """It adds the matches with the marker's byte {byte:#04x} to each lane's count. Vector i of the
    counts has a bit for each lane, which is set if more than i bytes have matched."""
    shifted = [window.bits(shift, 8) for shift in range(8)]
    equal = [each == wanted for wanted in (byte, byte ^ 0xFF) for each in shifted]
    matching, all_lanes = pipe.keep(pipe.join(equal)), constant(LANES, (1 << LANES) - 1, "all_lanes")
    reached = [fewer & matching for fewer in [all_lanes, *before[:-1]]]
    more_than = [
        pipe.on(steps).keep(x | y, reset=True) for x, y in zip(before, reached, strict=True)
    ]
    return more_than


@module("correlator")
def _correlator(pipe: Pipe, window: Wire, valid: Wire) -> tuple[Wire, Wire]:
    """For each lane, whether the latest eight bytes are enough of the marker to find it, and enough
    to confirm it."""
    steps, more_than = pipe.delay(valid, 1, reset=True), [zeros(LANES)] * TO_FIND
    for byte in MARKER:
        more_than = _correlator_stage(pipe, window, steps, more_than, byte=byte)
    found, confirmed = (more_than[x - 1].timed(window.after(2)) for x in (TO_FIND, TO_CONFIRM))
    return found, confirmed


@module("lock_monitor")
def _lock_monitor(pipe: Pipe, moved: Wire, ended: Wire, verdict: Verdict, most_words: int) -> Wire:
    """Whether the latest frames of this lock were bad, so that its marker may be false. A decoder
    that is still busy with an earlier lock's words makes true frames late. So late frames alone
    count only once there are twice as many as it holds."""
    period = 2 << bits(most_words)
    sent, judged = step_count(pipe, ended, period), step_count(pipe, verdict.valid, period)
    was_moved = pipe.keep(moved, reset=True)
    first = pipe.on(was_moved).keep(sent, reset=True)
    is_current = flag(pipe, (judged == first) & ~was_moved, was_moved)
    restarts = pipe.keep(~is_current | (verdict.valid & verdict.is_good))
    was_bad = pipe.keep(verdict.valid & ~verdict.is_good, reset=True)
    is_endless = pipe.wire()
    bad = count_up(pipe, bits(period), was_bad & ~is_endless, restarts)
    pipe.drive(is_endless, sign(bad))
    has_failed = flag(pipe, was_bad & ~verdict.is_late & ~restarts, restarts)
    is_failing = pipe.keep((has_failed & (bad >= MOST_BAD)) | is_endless)
    return is_failing


@module("sync_controller")
def _controller(
    pipe: Pipe, is_found: Wire, is_due: Wire, is_confirmed: Wire, is_failing: Wire
) -> tuple[Wire, Wire]:
    """It decides when to move to a marker that has been found. A hunt starts only where a marker is
    due, so each move goes on to the next marker in the frame, and cannot skip the true one.

    State      Meaning
    SEARCHING  It takes no frames, and waits for any marker.
    LOCKED     It takes frames, and looks only where a marker is due.
    HUNTING    It still takes frames, but moves to any marker that it finds elsewhere.
    """
    state, steps, missing = pipe.state(State), pipe.enable, pipe.number(bits(MOST_MISSING))
    locked, is_hunting = state != State.SEARCHING, state == State.HUNTING
    confirms, misses = is_due & is_confirmed, is_due & ~is_confirmed
    may_move = ~locked | misses | (is_hunting & ~is_due)
    moves, is_lost = steps & is_found & may_move, misses & (missing == MOST_MISSING - 1)
    pipe.on(moves | (steps & is_due)).load(missing, missing + 1, clear=moves | confirms)

    @pipe.clocked(reset=True)
    def control() -> None:
        if moves:
            state.next = State.LOCKED
        elif steps and is_due and locked:
            if is_lost:
                state.next = State.SEARCHING
            elif misses or is_failing:
                state.next = State.HUNTING
            else:
                state.next = State.LOCKED

    return moves, locked


@module("frame_sync")
def frame_sync(
    pipe: Pipe, valid: Wire, line: Received, verdict: Verdict, n: int, most_words: int
) -> Synchronized:
    """It finds the markers on a raw line, and gives the n bytes after each, aligned and upright.
    A `verdict` comes for each whole word, at the latest when `most_words` more have followed."""
    taking, steps = pipe.on(valid), pipe.delay(valid.timed(0), 1, reset=True)
    newest, erased = taking.keep(line.data, reset=True), taking.keep(line.is_erased, reset=True)
    window = pipe.join([newest, taking.keep(newest.bits(0, 7), reset=True)]).timed(1)
    either_erased = (erased | taking.keep(erased, reset=True)).timed(1)
    found, confirmed = _correlator(pipe, window, steps)

    # No two lanes can find the marker in the same bytes.
    lane = pipe.wire(bits(LANES - 1))
    masks = (sum(1 << x for x in range(LANES) if x >> bit & 1) for bit in range(lane.width))
    lanes_with_bit = [constant(LANES, x, f"lanes_with_bit{bit}") for bit, x in enumerate(masks)]
    lane_bit = [(found & mask) != 0 for mask in lanes_with_bit]
    found_lane = pipe.register(pipe.join(lane_bit))
    is_found = pipe.register(found != 0).timed(None)
    is_confirmed = pipe.register(pipe.multiplex(lane, confirmed.split())).timed(None)

    now, moves, is_failing = found_lane.time, pipe.wire(), pipe.wire()
    stepping = pipe.on(pipe.at(steps, now, reset=True))
    position, is_due = modulo_counter(stepping, n + len(MARKER), moves)
    decided, locked = _controller(stepping, is_found, is_due, is_confirmed, is_failing)
    pipe.drive(moves, decided)
    pipe.on(moves).load(lane, found_lane)
    is_last = stepping.keep(position == n - 2, reset=True, clear=moves)
    in_word = flag(pipe, moves | (stepping.enable & is_due), stepping.enable & is_last)
    gives = stepping.enable & locked & in_word
    pipe.drive(is_failing, _lock_monitor(pipe, moves, gives & is_last, verdict, most_words))

    shift, aligned = lane.bits(0, 3), pipe.at(window, now)
    shifted = pipe.register(pipe.multiplex(shift, [aligned.bits(x, 8) for x in range(8)]))
    is_erased = pipe.select(shift == 0, pipe.at(erased.timed(1), now), either_erased)
    word = Received(
        data=pipe.register(pipe.select(sign(lane).timed(now), ~shifted, shifted)),
        last=(is_last | moves).timed(now),
        is_erased=is_erased,
    )
    is_given = pipe.at(gives.timed(now), word.data.time, reset=True).timed(None)
    return Synchronized(Stream(is_given, literal(1, 1), word.sample(word.data.time)), locked)
