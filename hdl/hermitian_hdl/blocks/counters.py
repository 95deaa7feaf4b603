"""Counters and flags for control whose pace depends on the data."""

from typing import NamedTuple

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal


class Count(NamedTuple):
    index: Wire
    at_end: Wire


def count_up(pipe: Pipe, width: int, step: Wire, restart: Wire, first: Wire | None = None) -> Wire:
    """How many steps there have been since `restart` was last high, on top of any `first` value. It
    has no time."""
    index, one = pipe.number(width), literal(width, 1)
    start = literal(width, 0) if first is None or first.value == 0 else first

    @pipe.clocked()
    def count() -> None:
        if restart:
            index.next = start
        elif step:
            index.next = index + one

    return index


def count_to(
    pipe: Pipe, final: Wire | int, step: Wire, restart: Wire, first: Wire | None = None
) -> Count:
    """An index that steps from 0, or else from `first`, to `final`, and round again. With `final` 0
    it needs no logic."""
    if isinstance(final, Wire) and final.value is not None:
        final = final.value
    if isinstance(final, Wire):
        width, overflows = final.width, False
    else:
        width, overflows = final.bit_length(), final & (final + 1) == 0
    if not width:
        return Count(literal(1, 0), literal(1, 1))
    at_end = pipe.loop()
    with pipe.untimed:
        again = restart if overflows else restart | (step & at_end)
        index = count_up(pipe, width, step, again, first)
        pipe.close(at_end, index == final)
    return Count(index, at_end)


def wheel(pipe: Pipe, period: int, cut: Wire | None = None, start: int = 0) -> Count:
    """It counts enabled clocks from a reset, and goes round after so many, or at a `cut`."""
    if period == 1:
        return Count(literal(1, 0), literal(1, 1))
    index = pipe.number((period - 1).bit_length(), start=start)
    at_end = pipe.wire(start=start == period - 1)
    with pipe.untimed:
        pipe.load(index, index + 1, reset=True, clear=at_end if cut is None else at_end | cut)
        pipe.load(at_end, index == period - 2, reset=True, clear=cut)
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


def burst(
    pipe: Pipe, start: Wire, final: Wire | int, first: Wire | None = None
) -> tuple[Wire, Count]:
    """A count to `final` on the clocks after `start`, and a flag that is high while it lasts."""
    time, running = start.after(1), pipe.wire(resets=True)
    steps = count_to(pipe, final, running, start, first)
    pipe.drive(running, flag(pipe, start, steps.at_end))
    return running.timed(time), Count(*(wire.timed(time) for wire in steps))


def is_pending(pipe: Pipe, asked: Wire, answered: Wire, most: int) -> Wire:
    """Whether fewer answers have come than questions were asked. Up to `most` may be open."""
    questions = counter(pipe.on(asked), 1 << most.bit_length(), None)
    answers = counter(pipe.on(answered), 1 << most.bit_length(), None)
    return questions != answers
