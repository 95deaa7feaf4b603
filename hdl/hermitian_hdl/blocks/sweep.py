"""Control for the symbol-a-clock cores: each collected column gets q clocks, one a row."""

from collections.abc import Sequence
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
    columns: range = range(0)
    restart: Wire | None = None


class Staircase(NamedTuple):
    """`known` marks a column's first l rows, and `is_parity` its last l.

    `closing` is high in row q − 1 and between columns. `parity_count` is l, and `counts` has the l
    of every column.
    """

    known: Wire
    closing: Wire
    is_parity: Wire
    ends_word: Wire
    parity_count: Wire
    counts: tuple[int, ...]


def in_columns(pipe: Pipe, sweep: Sweep, columns: range, name: str) -> Wire:
    values = [j in columns for j in sweep.columns]
    return scheduled(pipe.on(sweep.new_column), sweep.column, values, name, restart=sweep.restart)


@module("sweep")
def sweep_rows(pipe: Pipe, load: Wire, columns: int, restart: Wire | None = None) -> Sweep:
    """The paper's loops over the column j and the row b. Each `load` starts a column.

    One that comes with `restart` starts the first column, wherever the word before it had got to.
    """
    advance, valid = pipe.enable, pipe.wire(1, load.after(1), resets=True)
    stepping = pipe.when(valid)
    row, column, last_row, new_column = position(stepping, columns, valid.time, restart=restart)

    @pipe.clocked(reset=True)
    def run() -> None:
        if advance:
            valid.next = load or (valid and not last_row)

    ending = [0] * (columns - 1) + [1]
    last_column = scheduled(pipe.on(new_column), column, ending, "last_column", restart=restart)
    shift_row = pipe.register(row, clear=last_column)
    wires = valid, row, column, last_row, new_column, last_column, shift_row
    return Sweep(*wires, range(columns), restart)


@module("staircase")
def staircase(pipe: Pipe, sweep: Sweep, parity_counts: tuple[int, ...]) -> Staircase:
    """Where the sweep is in the staircase of Algorithm 2, whose column j has l parity symbols."""
    advance, (valid, row, column, last_row, *_), zero = pipe.enable, sweep, zeros(1)
    parity_count = scheduled(
        pipe.on(sweep.new_column), column, parity_counts, "parity_count", row.width + 1
    )
    rows_left = row ^ constant(row.width, (1 << row.width) - 1, "last_row_number")
    known, closing, is_parity = (pipe.wire(1, row.after(1)) for _ in range(3))

    @pipe.clocked()
    def flags() -> None:
        if advance:
            known.next = concat(zero, row) < parity_count
            closing.next = last_row or not valid
            is_parity.next = concat(zero, rows_left) < parity_count

    ends_word = sweep.last_column & last_row
    return Staircase(known, closing, is_parity, ends_word, parity_count, parity_counts)


def row_strobes(pipe: Pipe, sweep: Sweep, groups: Sequence[range], time: Time) -> list[Wire]:
    """For each group of rows, the enable of its registers at this time."""
    early = None if time is None else time - 1
    valid, row = (pipe.at(wire, early) for wire in (sweep.valid, sweep.row))
    strobes = []
    for rows in groups:
        name = f"is_row{rows[0]}" if len(rows) == 1 else f"is_row{rows[0]}_to_{rows[-1]}"
        chosen = pipe.lookup(row, [b in rows for b in range(1 << row.width)], name)
        in_turn = pipe.delay(valid & chosen, 1, reset=True)
        strobes.append(pipe.when(in_turn).enable)
    return strobes
