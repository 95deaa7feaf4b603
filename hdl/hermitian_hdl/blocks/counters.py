"""Counters and flags, and registers whose values follow a counter."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, constant, literal, zeros
from hermitian_hdl.circuit.wires import Time
from hermitian_hdl.parameters import bits


class Count(NamedTuple):
    """`at_end` is high while the `index` has its last value."""

    index: Wire
    at_end: Wire


def follow(pipe: Pipe, state: Wire, following: Wire, restart: Wire | None) -> None:
    """Make a register with a reset. `restart` does the same as that, enabled or not."""
    if restart is None:
        pipe.load(state, following, reset=True)
        return
    enable, first = pipe.enable, literal(state.width, state.net.start)
    following.net.derived = following.net.derived or (state, "next")

    @pipe.clocked(reset=True)
    def restarted() -> None:
        if restart:
            state.next = first
        elif enable:
            state.next = following


def counter(
    pipe: Pipe, period: int, time: Time, start: int = 0, restart: Wire | None = None
) -> Wire:
    """Count enabled clocks, from 0 to `period` − 1 and round again."""
    width, enable = bits(period - 1), pipe.enable
    count, one = pipe.number(width, time, start=start), constant(width, 1, f"one{width}")
    last, zero = constant(width, period - 1, "last_count"), zeros(width)

    def overflow() -> None:
        if enable:
            count.next = count + one

    def wrap() -> None:
        if enable:
            count.next = zero if count == last else count + one

    if restart is None:
        pipe.clocked(reset=True)(overflow if period == 1 << width else wrap)
    else:
        follow(pipe, count, pipe.gate(count + one, unless=count == last), restart)
    return count


def scheduled(
    pipe: Pipe,
    count: Wire,
    values: Sequence[int],
    name: str,
    width: int = 1,
    restart: Wire | None = None,
) -> Wire:
    """A register that holds values[count], for a `counter` with the same enable and `restart`.

    The table is read one step ahead, so that none of it is on a path that starts at the register.
    """
    if len(set(values)) == 1:
        return constant(width, int(values[0]), name)
    held = pipe.wire(width, count.time, start=int(values[count.net.start]))
    follow(pipe, held, pipe.lookup(count, [*values[1:], values[0]], f"next_{name}", width), restart)
    return held


def step_count(pipe: Pipe, step: Wire, period: int) -> Wire:
    """The steps since a reset, modulo the period."""
    return counter(pipe.on(step), period, None) if period > 1 else literal(1, 0)


def fill_level(pipe: Pipe, up: Wire, down: Wire, most: int) -> Wire:
    """How many more steps there have been up than down."""
    level = pipe.number(bits(most))
    change = pipe.join([literal(1, 1), *[down] * (level.width - 1)])
    pipe.on(up != down).load(level, level + change, reset=True)
    return level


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


def modulo_counter(
    pipe: Pipe, period: int, cut: Wire | None = None, *, start: int = 0, time: Time = None
) -> Count:
    """It counts enabled clocks from a reset, and goes round after so many, or at a `cut`. Both
    results are registers."""
    if period == 1:
        return Count(literal(1, 0), literal(1, 1))
    index = pipe.number(bits(period - 1), time, start=start)
    at_end = pipe.wire(1, time, start=start == period - 1)
    with pipe.untimed:
        wraps = cut
        if period < 1 << index.width:
            wraps = at_end if cut is None else at_end | cut
        pipe.load(index, index + 1, reset=True, clear=wraps)
        pipe.load(at_end, index == period - 2, reset=True, clear=cut)
    return Count(index, at_end)


def flag(pipe: Pipe, rise: Wire, fall: Wire) -> Wire:
    """A set-reset flip-flop that is low after a reset. `rise` wins over `fall`."""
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
    questions = step_count(pipe, asked, 1 << most.bit_length())
    answers = step_count(pipe, answered, 1 << most.bit_length())
    return questions != answers
