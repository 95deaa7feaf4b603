"""One scan of the Chien search, over the columns that have open points.

Each track gets two. The first keeps the roots of f open. The second finds Ω/f′ at each of them by
Forney's formula, and keeps only the double roots open.
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.counters import burst, hold, is_pending
from hermitian_hdl.blocks.multiplier import inverse, product
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Record, Wire, address, field, literal, module, ram
from hermitian_hdl.decoder.chien_forney.horner import Horner, Task, Values, column_values
from hermitian_hdl.decoder.column_scan import Points, Share, column_scan
from hermitian_hdl.decoder.key_equation import Supply
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies

State = enum("IDLE", "LOCATOR", "DERIVATIVE", "OMEGA")


class Pass(Record):
    """`begins` starts a scan, and the rest holds until it is done. In a word's first, every point
    is open."""

    begins: Wire = field(1)
    is_first: Wire = field(1)
    finds_values: Wire = field(1)
    top: Wire = field("top_bits")
    first_column: Wire = field("column_index_bits")


class Error(Record):
    """While `valid`, the error at a root. It is 0 at a double root."""

    valid: Wire = field(1)
    position: Wire = field("position_bits")
    value: Wire = field("symbol_bits")


class Searched(NamedTuple):
    """`narrowed` has the points that stay open. `next_position` comes a clock before its error."""

    narrowed: Points
    error: Error
    next_position: Wire
    is_scanning: Wire


@module("horner_controller")
def _horner(
    pipe: Pipe, columns: Stream[Points], current: Pass, sizes: Sizes
) -> tuple[Horner, Task]:
    """It walks down the levels of one polynomial for each column, or of two for the values.

    State       Meaning
    IDLE        It waits for a column.
    LOCATOR     It walks f, for its roots.
    DERIVATIVE  It walks f for f′. That takes at least q clocks, as its values come one a clock.
    OMEGA       It walks Ω, in the same column.
    """
    q, width, state, at_zero = sizes.q, sizes.depth_bits, pipe.state(State), pipe.wire()
    level, depth, top = pipe.number(width), pipe.number(width), pipe.resized(current.top, width)
    is_walking, is_derivative = state != State.IDLE, state == State.DERIVATIVE
    is_free, has_column, finds_values = at_zero | ~is_walking, columns.valid, current.finds_values

    @pipe.clocked(reset=True)
    def control() -> None:
        if is_free:
            if state == State.DERIVATIVE:
                state.next = State.OMEGA
            elif not has_column:
                state.next = State.IDLE
            elif finds_values:
                state.next = State.DERIVATIVE
            else:
                state.next = State.LOCATOR

    is_short, last_b, taking = top < q - 1, literal(width, q - 1), pipe.on(is_free)
    padded_top, omega_top = pipe.keep(pipe.select(is_short, last_b, top)), pipe.keep(top + (q - 1))
    highest_b = pipe.keep(
        pipe.select(is_short & ~finds_values, top, last_b).bits(0, sizes.row_bits)
    )
    own_top = pipe.select(finds_values, padded_top, top)
    first_level = pipe.select(is_derivative, omega_top, own_top)
    pipe.load(level, pipe.select(is_free, first_level, level - 1))
    pipe.load(at_zero, ~is_free & (level == 1))
    pads = is_derivative & (level > top)
    pipe.load(depth, depth + ~pads, clear=is_free)
    pipe.drive(columns.ready, is_free & (is_derivative | ~finds_values))

    column = columns.payload.column
    exponent = pipe.resized(column, sizes.symbol_bits) + sizes.code.dropped_columns
    task = Task(
        column=taking.keep(column),
        exponent=taking.keep(exponent),
        is_last_column=taking.keep(column == sizes.columns - 1),
        asked=taking.keep(columns.payload.rows),
        is_derivative=is_derivative,
        is_omega=state == State.OMEGA,
        highest_b=highest_b,
    )
    is_first = pipe.keep(is_free)
    horner = Horner(valid=is_walking, is_first=is_first, level=level, depth=depth, pads=pads)
    return horner.timed(0), task.timed(0)


@module("polynomials")
def _row(pipe: Pipe, supply: Supply, depth: Wire, is_omega: Wire, sizes: Sizes) -> Wire:
    """It keeps f and Ω, and gives a row of either."""
    write_at = pipe.join([supply.depth, supply.is_omega])
    read_at = pipe.register(pipe.join([depth, is_omega]))
    write = [supply.valid & (supply.group == number) for number in range(sizes.groups)]
    group = [ram(pipe, supply.symbols, write_at, read_at, write=each) for each in write]
    groups = pipe.join(group)
    row = pipe.register(groups)
    return row


@module("forney")
def _forney(pipe: Pipe, values: Values, sizes: Sizes) -> tuple[Error, Wire]:
    """Forney's formula. It takes a column's values of f′ and then those of Ω, a point a clock, and
    divides them. The second result is high with the column's last point."""
    is_wanted = values.is_final & (values.task.is_derivative | values.task.is_omega)
    starts = pipe.at(is_wanted, values.symbols.after(-1))
    valid, point = burst(pipe, starts, sizes.q - 1)
    task = values.task.map(lambda wire: hold(pipe, wire, starts))
    value = pipe.register(pipe.multiplex(point.index, values.symbols.split(sizes.symbol_bits)))
    is_asked, reciprocal = pipe.multiplex(point.index, task.asked.split()), inverse(pipe, value)
    stepping = pipe.on(pipe.sample(valid, reciprocal.time))
    derivative_inverse = stepping.delay(reciprocal, sizes.q).timed(reciprocal.time)
    omega, divides = pipe.register(value), valid & task.is_omega
    position = address(pipe, point.index, task.column)
    ratio = product(pipe, omega, derivative_inverse)
    is_root, ends_column = divides & is_asked, divides & point.at_end
    return Error(valid=is_root, position=position, value=ratio), ends_column


@module("chien_search", numbered=True)
def chien_search(pipe: Pipe, current: Pass, supply: Supply, share: Share, sizes: Sizes) -> Searched:
    """It makes one scan of the Chien search, in its `share` of the columns."""
    narrowed = Points.loop()
    scan = column_scan(
        pipe, narrowed, current.begins, current.first_column, current.is_first, share, sizes
    )
    horner, task = _horner(pipe, scan.columns, current, sizes)
    row = _row(pipe, supply, horner.depth, task.is_omega, sizes)
    values = column_values(pipe, row, horner, task)

    is_zero = [value == 0 for value in values.symbols.split(sizes.symbol_bits)]
    zeros, task = pipe.join(is_zero), values.task
    narrows, still_open = values.is_final & ~task.is_omega, pipe.register(zeros & task.asked)
    points = Points(valid=narrows, column=task.column, rows=still_open)
    narrowed.close(points.sample(latencies.NARROWING))
    error, ends_column = _forney(pipe, values, sizes)
    is_valued = pipe.sample(ends_column, latencies.VALUING)
    answered = pipe.select(current.finds_values, is_valued, narrowed.valid)
    in_flight = is_pending(pipe, scan.columns.transfers, answered, latencies.VALUING + 2 * sizes.q)
    is_scanning = scan.is_busy | in_flight
    return Searched(
        narrowed=narrowed,
        error=error.sample(latencies.VALUING),
        next_position=pipe.sample(error.position, latencies.VALUING - 1),
        is_scanning=is_scanning,
    )
