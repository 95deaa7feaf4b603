"""The output side of a syndrome core, which runs apart from the pipeline that fills its buffer."""

from typing import NamedTuple

from hermitian_hdl.blocks.stream import Ports, outlet
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros


class Drain(NamedTuple):
    """`copy` loads the buffer, and `emit` is high as a beat leaves. The outlet drives `ready`."""

    busy: Wire
    last: Wire
    copy: Wire
    emit: Wire
    ready: Wire


@module("drain")
def drain(pipe: Pipe, ending: Wire, *, beats: int, period: int) -> Drain:
    """The control of the buffer of syndromes, which sends {beats} beats a word. `ending` says
    that the pipeline's next step completes a word's sums. They are copied out as soon as the word
    before has left, and only until then does this block stop the pipeline.

    Words are at least `period` clocks apart. `advance` and `copy` reach most of the core, so they
    are worked out a clock ahead. Only where the beats fill the whole period must the copy coincide
    with the last beat, which needs gates.
    """
    advance = pipe.enable
    busy = pipe.wire(1, ending.after(period + 1), resets=True)
    last = pipe.wire()
    done, ready, copy = pipe.wire(), pipe.wire(), pipe.wire()
    remaining = pipe.number(beats.bit_length())  # beats after the present one
    full = constant(remaining.width, beats - 1, "all_but_one")
    one = constant(remaining.width, 1, "one")
    unblocked, vacant = (pipe.wire(), pipe.wire()) if beats == period else (advance, copy)
    emit, single = busy & ready, beats == 1
    if beats == period:
        handing_over = done & (ready & last)
        pipe.drive(advance, unblocked | handing_over)
        pipe.drive(copy, vacant | handing_over)
    with pipe.untimed as control:
        next_done = control.select(advance, ending, done)
        next_busy = copy | (busy & ~(ready & last))

    @pipe.clocked(reset=True)
    def state() -> None:
        done.next = next_done
        busy.next = next_busy
        unblocked.next = not (next_done and next_busy)
        vacant.next = next_done and not next_busy

    @pipe.clocked()
    def count() -> None:
        if copy:
            remaining.next = full
            last.next = single
        elif emit and not last:
            remaining.next = remaining - one
            last.next = remaining == one

    return Drain(busy, last, copy, emit, ready)


@module("error_flag")
def _flagged(pipe: Pipe, data: Wire, valid: Wire, last: Wire) -> tuple[Wire, Wire, Wire, Wire]:
    """It flags a word's last beat if any of its syndromes is not zero."""
    held, held_valid, held_last = map(pipe.register, (data, valid, last))
    nonzero, dirty = pipe.wire(), pipe.wire()
    ready, zero = pipe.enable, zeros(data.width)

    @pipe.clocked()
    def inspect() -> None:
        if ready:
            nonzero.next = data != zero
            dirty.next = held_valid and not held_last and (dirty or nonzero)

    flag = held_last & (dirty | nonzero)
    return held, held_valid, held_last, flag


def send_syndromes(pipe: Pipe, syndromes: Wire, flow: Drain, ports: Ports) -> Wire:
    """The buffer's head goes out, with the flag. The result is `m_axis_tvalid`."""
    sending = pipe.under(flow.ready)
    sending.mark_pace(flow.busy, is_output=True)
    _, beat = sending.align(syndromes, flow.busy, flow.last.timed(flow.busy.time))
    data, valid, last, user = _flagged(sending, *beat)
    return outlet(sending, data, ports, valid=valid, last=last, user=user)
