"""The output side of a syndrome core, which runs apart from the pipeline that fills its buffer."""

from collections.abc import Sequence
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
    remaining: Wire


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
    """The control of the buffer of syndromes, which sends each word's beats. `ending` says
    that the pipeline's next step completes a word's sums. They are copied out as soon as the word
    before has left, and only until then does this block stop the pipeline.

    Words are at least `period` clocks apart. `advance` and `copy` reach most of the core, so they
    are worked out a clock ahead. Only where the beats fill the whole period must the copy coincide
    with the last beat, which needs gates.

    `beats` has a word's for each `code`. None leaves while the buffer is `waiting` for more rows.
    """
    advance = pipe.enable
    busy = pipe.wire(1, ending.after(period + 1), resets=True)
    last = pipe.wire()
    done, ready, copy = pipe.wire(), pipe.wire(), pipe.wire()
    remaining = pipe.number(max(beats).bit_length())  # beats after the present one
    code = zeros(1) if code is None else code.timed(None)
    full = pipe.lookup(code, [count - 1 for count in beats], "all_but_one", remaining.width)
    one = constant(remaining.width, 1, "one")
    unblocked, vacant = (pipe.wire(), pipe.wire()) if period in beats else (advance, copy)
    sending = busy if waiting is None else busy & ~waiting.timed(None)
    emit, single = sending & ready, full == 0 if len(beats) > 1 else beats[0] == 1
    if period in beats:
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

    return Drain(sending, last, copy, emit, ready, remaining)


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


@module("error_flags")
def _flagged_in_turn(
    pipe: Pipe, data: Wire, valid: Wire, last: Wire, ends_word: Wire, *, channels: int
) -> tuple[Wire, Wire, Wire, Wire]:
    """The same for several channels. Each word's flag comes round with its next beat."""
    held, held_valid, held_last, is_last = map(pipe.register, (data, valid, last, ends_word))
    dirty, nonzero = pipe.wire(channels), pipe.keep(data != 0)
    found = dirty.bits(0) | nonzero
    turned = pipe.untimed.join([dirty.above(1), found & ~is_last])
    pipe.on(pipe.enable & held_valid).load(dirty, turned, reset=True)
    return held, held_valid, held_last, is_last & found


def send_syndromes(
    pipe: Pipe, syndromes: Wire, flow: Drain, ports: Ports, channels: int = 1
) -> Wire:
    """The buffer's head goes out, with the flag. The result is `m_axis_tvalid`."""
    sending = pipe.under(flow.ready)
    sending.mark_pace(flow.busy, is_output=True)
    _, beat = sending.align(syndromes, flow.busy, flow.last.timed(flow.busy.time))
    if channels > 1:
        beat.append(sending.at((flow.remaining < channels).timed(flow.busy.time), syndromes.time))
        data, valid, last, user = _flagged_in_turn(sending, *beat, channels=channels)
    else:
        data, valid, last, user = _flagged(sending, *beat)
    return outlet(sending, data, ports, valid=valid, last=last, user=user)
