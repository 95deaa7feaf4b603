"""The position counter, and control values that depend on the column."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, constant
from hermitian_hdl.circuit.wires import Time


class Position(NamedTuple):
    """`new_column` is high on the clock that leaves the last row."""

    row: Wire
    column: Wire
    last_row: Wire
    new_column: Wire


def counter(pipe: Pipe, width: int, time: Time, start: int = 0) -> Wire:
    """Count enabled clocks, and wrap at a power of two."""
    count, enable = pipe.number(width, time, start=start), pipe.enable
    one = constant(width, 1, f"one{width}")

    @pipe.clocked(reset=True)
    def step() -> None:
        if enable:
            count.next = count + one

    return count


def position(pipe: Pipe, time: Time, first_row: int = 0) -> Position:
    """Walk the array column by column, a step for each enabled clock."""
    q, enable = pipe.basis.curve.q, pipe.enable
    row = counter(pipe, pipe.basis.half, time, first_row)
    last_row = pipe.wire(1, time, start=first_row == q - 1)
    before_last = constant(row.width, q - 2, "row_before_last")

    @pipe.clocked(reset=True)
    def flag() -> None:
        if enable:
            last_row.next = row == before_last

    new_column = pipe.both(enable, last_row)
    return Position(row, counter(pipe.on(new_column), pipe.basis.width, time), last_row, new_column)


def scheduled(pipe: Pipe, count: Wire, values: Sequence[int], name: str, width: int = 1) -> Wire:
    """A register that holds values[count], for a `counter` with the same enable.

    The table is read one step ahead, so that none of it is on a path that starts at the register.
    """
    if len(set(values)) == 1:
        return constant(width, int(values[0]), name)
    held = pipe.wire(width, count.time, start=int(values[count.net.start]))
    pipe.load(held, pipe.lookup(count, [*values[1:], values[0]], f"next_{name}", width), reset=True)
    return held
