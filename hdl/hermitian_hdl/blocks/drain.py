"""The output side of a syndrome core, which runs apart from the pipeline that fills its buffer."""

from collections.abc import Sequence

from myhdl import enum

from hermitian_hdl.blocks.axis import Ports, output_stage
from hermitian_hdl.circuit import Pipe, Record, Wire, constant, field, literal, module, zeros

State = enum("IDLE", "COPYING", "SENDING", "BLOCKED")


class Drain(Record):
    """
    Attributes:
        copy: the buffer takes a word's sums.
        busy: a beat is on offer, which may be the word's `last`.
        ready: the enable of the pipeline behind the buffer. The output stage drives it.
        emit: that beat leaves.
        remaining: the word's beats after that one.
    """

    copy: Wire = field(1)
    busy: Wire = field(1)
    last: Wire = field(1)
    ready: Wire = field(1)
    emit: Wire = field(1)
    remaining: Wire = field(None)


@module("drain")
def drain(
    pipe: Pipe,
    ending: Wire,
    *,
    beats: Sequence[int],
    period: int,
    code: Wire | None = None,
    waiting: Wire | None = None,
) -> Drain:
    """The controller of the buffer of syndromes. It copies each word's sums into the buffer, and
    sends them. It stops the pipeline only while a word's sums wait for the word before.

    State    Meaning
    IDLE     The buffer is empty.
    COPYING  A word's sums are complete, and the buffer takes them.
    SENDING  The buffer gives a word's beats.
    BLOCKED  It still does so, and the next word's sums are complete.

    Args:
        ending: the pipeline's next step completes a word's sums.
        beats: how many a word has, for each `code`.
        period: words are at least so many clocks apart.
        waiting: the buffer lacks some rows yet, so no beat may leave.
    """
    advance, state, next_state = pipe.enable, pipe.state(State), pipe.state(State)
    ready, copy, last = pipe.wire(), pipe.wire(), pipe.wire()
    remaining = pipe.number(max(beats).bit_length())
    code = zeros(1) if code is None else code.timed(None)
    full = pipe.lookup(code, [count - 1 for count in beats], "all_but_one", remaining.width)
    one = constant(remaining.width, 1, "one")
    busy = ((state == State.SENDING) | (state == State.BLOCKED)).timed(ending.after(period + 1))
    sending = busy if waiting is None else busy & ~waiting.timed(None)
    emit, finishes = sending & ready, ready & last
    single = full == 0 if len(beats) > 1 else beats[0] == 1

    # `advance` and `copy` reach most of the core, so they are registers. But if the beats fill the
    # whole period, the copy must coincide with the last of them, and that needs gates.
    is_unblocked, is_copying, hands_over = advance, copy, literal(1, 0)
    if period in beats:
        is_unblocked, is_copying = pipe.wire(), pipe.wire()
        hands_over = (state == State.BLOCKED) & finishes
        pipe.drive(advance, is_unblocked | hands_over)
        pipe.drive(copy, is_copying | hands_over)

    @pipe.comb
    def choose() -> None:
        next_state.next = state
        if state == State.IDLE:
            if ending:
                next_state.next = State.COPYING
        elif state == State.COPYING:
            next_state.next = State.BLOCKED if ending else State.SENDING
        elif state == State.SENDING:
            if finishes:
                next_state.next = State.COPYING if ending else State.IDLE
            elif ending:
                next_state.next = State.BLOCKED
        elif state == State.BLOCKED:
            if hands_over:
                next_state.next = State.BLOCKED if ending else State.SENDING
            elif finishes:
                next_state.next = State.COPYING
        else:
            next_state.next = State.IDLE

    @pipe.clocked(reset=True)
    def control() -> None:
        state.next = next_state
        is_unblocked.next = next_state != State.BLOCKED
        is_copying.next = next_state == State.COPYING

    @pipe.clocked()
    def count() -> None:
        if copy:
            remaining.next = full
            last.next = single
        elif emit and not last:
            remaining.next = remaining - one
            last.next = remaining == one

    return Drain(copy=copy, busy=sending, last=last, ready=ready, emit=emit, remaining=remaining)


@module("error_flag")
def _error_flag(pipe: Pipe, data: Wire, valid: Wire, last: Wire) -> Wire:
    """It flags a word's last beat if any of its syndromes is not zero."""
    held_valid, held_last = pipe.delay(valid, 1), pipe.delay(last, 1)
    nonzero, dirty = pipe.wire(), pipe.wire()
    ready, zero = pipe.enable, zeros(data.width)

    @pipe.clocked()
    def inspect() -> None:
        if ready:
            nonzero.next = data != zero
            dirty.next = held_valid and not held_last and (dirty or nonzero)

    flag = held_last & (dirty | nonzero)
    return flag


@module("error_flags")
def _error_flags(pipe: Pipe, data: Wire, valid: Wire, last: Wire, *, channels: int) -> Wire:
    """It flags the last beat of each of {channels} interleaved words if any of its syndromes is
    not zero. Each word's flag comes round with its next beat."""
    held_valid, held_last = pipe.delay(valid, 1), pipe.delay(last, 1)
    dirty, nonzero = pipe.wire(channels), pipe.keep(data != 0)
    found = dirty.bits(0) | nonzero
    rotated = pipe.untimed.join([dirty.above(1), found & ~held_last])
    pipe.on(pipe.enable & held_valid).load(dirty, rotated, reset=True)
    flag = held_last & found
    return flag


def send_syndromes(
    pipe: Pipe, syndromes: Wire, flow: Drain, ports: Ports, channels: int = 1
) -> Wire:
    """It sends the buffer's head with the flag, and returns `m_axis_tvalid`."""
    sending, time = pipe.under(flow.ready), flow.busy.time
    sending.mark_pace(flow.busy, is_output=True)
    _, (data, valid, last) = sending.align(syndromes, flow.busy, flow.last.timed(time))
    if channels > 1:
        ends_word = sending.at((flow.remaining < channels).timed(time), data.time)
        user = _error_flags(sending, data, valid, ends_word, channels=channels)
    else:
        user = _error_flag(sending, data, valid, last)
    return output_stage(sending, data, ports, valid=valid, last=last, user=user)
