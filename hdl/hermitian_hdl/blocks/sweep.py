"""Control for the symbol-a-clock cores: each collected column gets q clocks, one a row."""

from typing import NamedTuple

from myhdl import concat

from hermitian_hdl.blocks.position import position, scheduled
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros
from hermitian_hdl.circuit.wires import Time

SWEEP_PROBES = {
    "Position": {
        "pipeline_advances": "advance",
        "column_in_hand": "u_sweep.valid",
        "column_j": "u_sweep.column",
        "row_b": "u_sweep.row",
    }
}


class Sweep(NamedTuple):
    """The row and column in hand. Between columns `valid` is low.

    `shift_row` comes a clock later, and is for `taylor_shift`: the row, or 0 in the last column.
    """

    valid: Wire
    row: Wire
    column: Wire
    last_row: Wire
    new_column: Wire
    last_column: Wire
    shift_row: Wire


class Staircase(NamedTuple):
    """`known` marks a column's first l rows, and `is_parity` its last l.

    `closing` is high in row q − 1 and between columns.
    """

    known: Wire
    closing: Wire
    is_parity: Wire
    ends_word: Wire


def in_columns(pipe: Pipe, sweep: Sweep, columns: range, name: str) -> Wire:
    values = [j in columns for j in range(1 << sweep.column.width)]
    return scheduled(pipe.on(sweep.new_column), sweep.column, values, name)


@module("sweep")
def sweep_rows(pipe: Pipe, load: Wire) -> Sweep:
    """The paper's loops over the column j and the row b. Each `load` starts a column."""
    advance, valid = pipe.enable, pipe.wire(1, load.after(1), resets=True)
    stepping = pipe.when(valid)
    row, column, last_row, new_column = position(stepping, valid.time)

    @pipe.clocked(reset=True)
    def run() -> None:
        if advance:
            valid.next = load or (valid and not last_row)

    ending = [0] * ((1 << column.width) - 1) + [1]
    last_column = scheduled(pipe.on(new_column), column, ending, "last_column")
    shift_row = pipe.register(row, clear=last_column)
    return Sweep(valid, row, column, last_row, new_column, last_column, shift_row)


@module("staircase")
def staircase(pipe: Pipe, sweep: Sweep, parity_counts: tuple[int, ...]) -> Staircase:
    """Where the sweep is in the staircase of Algorithm 2, whose column j has l parity symbols."""
    advance, (valid, row, column, last_row, *_), zero = pipe.enable, sweep, zeros(1)
    parity_count = scheduled(
        pipe.on(sweep.new_column), column, parity_counts, "parity_count", row.width + 1
    )
    rows_left = pipe.add(row, constant(row.width, (1 << row.width) - 1, "last_row_number"))
    known, closing, is_parity = (pipe.wire(1, row.after(1)) for _ in range(3))

    @pipe.clocked()
    def flags() -> None:
        if advance:
            known.next = concat(zero, row) < parity_count
            closing.next = last_row or not valid
            is_parity.next = concat(zero, rows_left) < parity_count

    ends_word = pipe.both(sweep.last_column, last_row)
    return Staircase(known, closing, is_parity, ends_word)


def row_strobes(pipe: Pipe, sweep: Sweep, count: int, time: Time) -> list[Wire]:
    """For each of the first rows, the enable of its registers at this time."""
    one_hot, advance = pipe.wire(count, time), pipe.enable
    valid, row = (pipe.at(wire, one_hot.after(-1)) for wire in (sweep.valid, sweep.row))
    first, none, row_zero = constant(count, 1, "first_row"), zeros(count), zeros(row.width)

    def decode() -> None:
        if advance:
            one_hot.next = first << row if valid else none

    def only_row() -> None:
        if advance:
            one_hot.next = valid and row == row_zero

    pipe.clocked(reset=True)(decode if count > 1 else only_row)
    return [pipe.both(advance, chosen) for chosen in one_hot.split()]
