"""Control for the symbol-a-clock cores: each collected column gets q clocks, one a row."""

from collections.abc import Sequence
from typing import NamedTuple

from myhdl import concat

from hermitian import HermitianCode
from hermitian_hdl.blocks.control import Column
from hermitian_hdl.blocks.counters import wheel
from hermitian_hdl.blocks.position import counter, rows, scheduled
from hermitian_hdl.circuit import Pipe, Wire, constant, literal, module, zeros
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
    The words of several `channels` take turns at each column, and `new_column` follows the last.
    If each frame has a shape of its own, `place` says more of the column.
    """

    valid: Wire
    row: Wire
    column: Wire
    last_row: Wire
    new_column: Wire
    last_column: Wire
    shift_row: Wire
    channel: Wire
    last_channel: Wire
    columns: range = range(0)
    restart: Wire | None = None
    channels: int = 1
    place: Column | None = None

    @property
    def code(self) -> Wire:
        return self.place.code if self.place else literal(1, 0)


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


def _in_columns(pipe: Pipe, sweep: Sweep, columns: range, name: str) -> Wire:
    values = [j in columns for j in sweep.columns]
    return scheduled(pipe.on(sweep.new_column), sweep.column, values, name, restart=sweep.restart)


def in_first_column(pipe: Pipe, sweep: Sweep) -> Wire:
    if sweep.place:
        return sweep.place.is_first
    return _in_columns(pipe, sweep, sweep.columns[:1], "first_column")


def in_first_two(pipe: Pipe, sweep: Sweep) -> Wire:
    if sweep.place:
        is_second = pipe.on(sweep.new_column).keep(sweep.place.is_first, reset=True)
        return sweep.place.is_first | is_second
    return _in_columns(pipe, sweep, sweep.columns[:2], "early")


def before_last_column(pipe: Pipe, sweep: Sweep) -> Wire:
    if sweep.place:
        return pipe.lookup(
            sweep.column, [j in sweep.columns[-2:-1] for j in sweep.columns], "before"
        )
    return _in_columns(pipe, sweep, sweep.columns[-2:-1], "before_last")


@module("sweep")
def sweep_rows(
    pipe: Pipe,
    load: Wire,
    columns: int,
    restart: Wire | None = None,
    channels: int = 1,
    place: Column | None = None,
) -> Sweep:
    """The paper's loops over the column j and the row b. Each `load` starts a column.

    One that comes with `restart` starts the first column, wherever the word before it had got to.
    If a `place` comes with each, the columns need no counting.
    """
    advance, valid = pipe.enable, pipe.wire(1, load.after(1), resets=True)
    stepping = pipe.when(valid)
    row, last_row = rows(stepping, valid.time)
    new_column = stepping.enable & last_row
    channel, last_channel = (x.timed(valid.time) for x in wheel(pipe.on(new_column), channels))
    new_column &= last_channel
    column = counter(pipe.on(new_column), columns, valid.time, restart=restart)

    @pipe.clocked(reset=True)
    def run() -> None:
        if advance:
            valid.next = load or (valid and not last_row)

    ending = [0] * (columns - 1) + [1]
    if place:
        loading = pipe.when(load).untimed
        last_column = loading.keep(place.index == columns - 1, reset=True).timed(valid.time)
        place = Column(*(loading.keep(wire, reset=True).timed(valid.time) for wire in place))
        column = place.index
    else:
        last_column = scheduled(pipe.on(new_column), column, ending, "last_column", restart=restart)
    shift_row = pipe.register(row, clear=last_column)
    wires = valid, row, column, last_row, new_column, last_column, shift_row
    return Sweep(*wires, channel, last_channel, range(columns), restart, channels, place)


@module("staircase")
def staircase(pipe: Pipe, sweep: Sweep, codes: Sequence[HermitianCode]) -> Staircase:
    """Where the sweep is in the staircase of Algorithm 2, whose column j has l parity symbols."""
    parity_counts = tuple(count for code in codes for count in code.parity_counts)
    advance, (valid, row, column, last_row, *_), zero = pipe.enable, sweep, zeros(1)
    if sweep.place:
        parity_count = sweep.place.parity_count
    else:
        by_column = pipe.on(sweep.new_column)
        parity_count = scheduled(by_column, column, parity_counts, "parity_count", row.width + 1)
    rows_left = row ^ constant(row.width, (1 << row.width) - 1, "last_row_number")
    known, closing, is_parity = (pipe.wire(1, row.after(1)) for _ in range(3))

    @pipe.clocked()
    def flags() -> None:
        if advance:
            known.next = concat(zero, row) < parity_count
            closing.next = last_row or not valid
            is_parity.next = concat(zero, rows_left) < parity_count

    ends_word = sweep.last_column & last_row & sweep.last_channel
    return Staircase(known, closing, is_parity, ends_word, parity_count, parity_counts)


def row_strobes(pipe: Pipe, sweep: Sweep, groups: Sequence[range], time: Time) -> list[Wire]:
    """For each group of rows, the enable of its registers at this time."""
    early = None if time is None else time - 1
    valid, row = (pipe.at(wire, early) for wire in (sweep.valid, sweep.row))
    strobes = []
    for group in groups:
        name = f"is_row{group[0]}" if len(group) == 1 else f"is_row{group[0]}_to_{group[-1]}"
        chosen = pipe.lookup(row, [b in group for b in range(1 << row.width)], name)
        in_turn = pipe.delay(valid & chosen, 1, reset=True)
        strobes.append(pipe.when(in_turn).enable)
    return strobes
