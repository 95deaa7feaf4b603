"""Counters and flags for control whose pace depends on the data."""

from typing import NamedTuple

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal


class Count(NamedTuple):
    index: Wire
    at_end: Wire


def count_up(pipe: Pipe, width: int, step: Wire, restart: Wire) -> Wire:
    """How many steps there have been since `restart` was last high. It has no time."""
    index, one, zero = pipe.number(width), literal(width, 1), literal(width, 0)

    @pipe.clocked()
    def count() -> None:
        if restart:
            index.next = zero
        elif step:
            index.next = index + one

    return index


def count_to(pipe: Pipe, final: Wire | int, step: Wire, restart: Wire) -> Count:
    """An index that steps from 0 to `final` and round again. With `final` 0 it needs no logic."""
    if isinstance(final, Wire):
        width, overflows = final.width, False
    else:
        width, overflows = final.bit_length(), final & (final + 1) == 0
    if not width:
        return Count(literal(1, 0), literal(1, 1))
    at_end = pipe.loop()
    with pipe.untimed:
        again = restart if overflows else restart | (step & at_end)
        index = count_up(pipe, width, step, again)
        pipe.close(at_end, index == final)
    return Count(index, at_end)


def flag(pipe: Pipe, rise: Wire, fall: Wire) -> Wire:
    """A register that is low after a reset. `rise` wins over `fall`."""
    raised = pipe.wire(resets=True)

    @pipe.clocked(reset=True)
    def follow() -> None:
        raised.next = rise or (raised and not fall)

    return raised


def hold(pipe: Pipe, x: Wire, strobe: Wire) -> Wire:
    """What x was at the latest strobe, from the clock after it."""
    time, (x, strobe) = pipe.align(x, strobe)
    return pipe.on(strobe).keep(x).timed(None if time is None else time + 1)


def burst(pipe: Pipe, start: Wire, length: int) -> tuple[Wire, Count]:
    """A flag that is high for so many clocks after `start`, and a count of those clocks."""
    time, running = start.after(1), pipe.wire(resets=True)
    steps = count_to(pipe, length - 1, running, start)
    pipe.drive(running, flag(pipe, start, steps.at_end))
    return running.timed(time), Count(*(wire.timed(time) for wire in steps))


def is_pending(pipe: Pipe, asked: Wire, answered: Wire, most: int) -> Wire:
    """Whether fewer answers have come than questions were asked. Up to `most` may be open."""
    questions = counter(pipe.on(asked), 1 << most.bit_length(), None)
    answers = counter(pipe.on(answered), 1 << most.bit_length(), None)
    return questions != answers
