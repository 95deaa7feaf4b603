"""Frame synchronization. `hermitian.frame_sync` says what an *alignment* is.

line ─┬─▶ correlator ─▶ controller ◀── lock monitor ◀── verdicts
      │                     │ alignment
      └───────────────▶ aligner ─▶ words
"""

from typing import NamedTuple

from myhdl import enum

from hermitian.frame_sync import ALIGNMENTS, MARKER
from hermitian.link import MOST_BAD, MOST_MISSING
from hermitian_hdl.blocks.counters import count_up, flag, modulo_counter, step_count
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Wire, field, literal, module, sign
from hermitian_hdl.link.correlator import Correlation, correlator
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
    pipe: Pipe, marker: Correlation, is_due: Wire, is_failing: Wire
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
    confirms, misses = is_due & marker.is_confirmed, is_due & ~marker.is_confirmed
    may_move = ~locked | misses | (is_hunting & ~is_due)
    moves, is_lost = steps & marker.is_found & may_move, misses & (missing == MOST_MISSING - 1)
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
    alignment, moves, is_failing = pipe.wire(bits(ALIGNMENTS - 1)), pipe.wire(), pipe.wire()
    marker = correlator(pipe, window, steps, alignment)

    now = marker.alignment.time
    stepping = pipe.on(pipe.at(steps, now, reset=True))
    position, is_due = modulo_counter(stepping, n + len(MARKER), moves)
    decided, locked = _controller(stepping, marker, is_due, is_failing)
    pipe.drive(moves, decided)
    pipe.on(moves).load(alignment, marker.alignment)
    is_last = stepping.keep(position == n - 2, reset=True, clear=moves)
    in_word = flag(pipe, moves | (stepping.enable & is_due), stepping.enable & is_last)
    gives = stepping.enable & locked & in_word
    pipe.drive(is_failing, _lock_monitor(pipe, moves, gives & is_last, verdict, most_words))

    shift, aligned = alignment.bits(0, 3), pipe.at(window, now)
    shifted = pipe.register(pipe.multiplex(shift, [aligned.bits(x, 8) for x in range(8)]))
    is_erased = pipe.select(shift == 0, pipe.at(erased.timed(1), now), either_erased)
    word = Received(
        data=pipe.register(pipe.select(sign(alignment).timed(now), ~shifted, shifted)),
        last=(is_last | moves).timed(now),
        is_erased=is_erased,
    )
    is_given = pipe.at(gives.timed(now), word.data.time, reset=True).timed(None)
    return Synchronized(Stream(is_given, literal(1, 1), word.sample(word.data.time)), locked)
