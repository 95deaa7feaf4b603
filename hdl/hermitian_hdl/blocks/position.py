"""The position counter, and control values that depend on the column."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, constant, literal, zeros
from hermitian_hdl.circuit.wires import Time


class Position(NamedTuple):
    """`new_column` is high on the clock that leaves the last row."""

    row: Wire
    column: Wire
    last_row: Wire
    new_column: Wire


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
    width, enable = max(period - 1, 1).bit_length(), pipe.enable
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


def rows(pipe: Pipe, time: Time, first_row: int = 0) -> tuple[Wire, Wire]:
    """The row, which steps on each enabled clock, and whether it is the last."""
    q, enable = pipe.basis.curve.q, pipe.enable
    row = counter(pipe, q, time, first_row)
    last_row = pipe.wire(1, time, start=first_row == q - 1)
    before_last = constant(row.width, q - 2, "row_before_last")

    @pipe.clocked(reset=True)
    def flag() -> None:
        if enable:
            last_row.next = row == before_last

    return row, last_row


def position(pipe: Pipe, columns: int, time: Time, first_row: int = 0) -> Position:
    """Walk the array column by column, a step for each enabled clock."""
    row, last_row = rows(pipe, time, first_row)
    new_column = pipe.enable & last_row
    column = counter(pipe.on(new_column), columns, time)
    return Position(row, column, last_row, new_column)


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
