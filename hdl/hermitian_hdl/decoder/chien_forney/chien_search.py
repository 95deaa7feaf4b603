"""The Chien search for a locator's roots, and Forney's formula for the errors there.

Each track gets two scans of the columns that have open points. The first keeps the roots of f
open. The second finds Ω/f′ at each of them, and keeps only the double roots open.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import burst, count_to, flag, hold, is_pending
from hermitian_hdl.blocks.multiplier import inverse, product
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.chien_forney.evaluator import Supply, row_address
from hermitian_hdl.decoder.chien_forney.horner import Horner, Task, column_values
from hermitian_hdl.decoder.fields import connect, each, fetched, sampled, timed
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Scan(NamedTuple):
    """`begins` starts a scan, and the rest holds until it is done."""

    begins: Wire
    finds_values: Wire
    track: Wire
    top: Wire
    first_column: Wire


class Narrowed(NamedTuple):
    """While `narrowing`, the points of a column that stay open."""

    narrowing: Wire
    narrowed_column: Wire
    still_open: Wire


class Errors(NamedTuple):
    """While `valued`, the error at a position. It is 0 at a double root. `next_position` comes a
    clock ahead."""

    valued: Wire
    position: Wire
    error: Wire
    next_position: Wire


@module("open_columns")
def _open_columns(
    pipe: Pipe, scan: Scan, narrowed: Narrowed, taken: Wire, sizes: Sizes
) -> tuple[Wire, Wire, Wire, Wire]:
    """It offers each column that has open points, with those points, and passes any other in a
    clock.

    It returns `offering`, the column, its points, and `looking`, which is high until the end.
    """
    offering, scanning = pipe.wire(resets=True), pipe.wire(resets=True)
    moving = pipe.under(~offering | taken)
    column, at_end = count_to(
        pipe, sizes.columns - 1, moving.enable & scanning, scan.begins, scan.first_column
    )
    pipe.drive(scanning, flag(pipe, scan.begins, moving.enable & at_end))
    all_open, column = (scan.track == 0) & ~scan.finds_values, column.timed(0)
    written_at, read_at = address(pipe, narrowed.narrowed_column), address(moving, column)
    stored = ram(moving, narrowed.still_open, written_at, read_at, write=narrowed.narrowing)
    points = moving.register(moving.select(all_open, literal(sizes.q, -1), stored))
    ages = range(column.until(points.time) + 1)
    is_due = [moving.delay(scanning, age) for age in ages]
    moving.load(offering, is_due[-1] & (points.timed(None) != 0), reset=True)
    looking = offering | (pipe.join(is_due) != 0)
    return offering, moving.keep(moving.sample(column, points.time)), moving.keep(points), looking


@module("horner_control")
def _horner(
    pipe: Pipe, offering: Wire, column: Wire, asked: Wire, scan: Scan, sizes: Sizes
) -> tuple[Horner, Task, Wire]:
    """It makes one job of a column, or for the values two: f′ and then Ω.

    It returns the job's walk and its task, and `takes`, which is high as it takes the column.
    """
    q, width = sizes.q, bits(sizes.top + sizes.q - 1)
    descending, at_zero, is_derivative = pipe.wire(resets=True), pipe.wire(), pipe.wire()
    level, top = pipe.wire(width), pipe.resized(scan.top, width)
    is_short = top < q - 1
    padded_top = pipe.keep(pipe.select(is_short, literal(width, q - 1), top))
    omega_top = pipe.keep(top + (q - 1))
    top_b = pipe.keep(pipe.select(is_short, top, literal(width, q - 1)).bits(0, pipe.basis.half))

    is_free = ~descending | at_zero
    taking = pipe.on(is_free)
    wants_omega = descending & is_derivative
    wants_derivative = scan.finds_values & ~wants_omega
    first = pipe.select(wants_omega, omega_top, pipe.select(wants_derivative, padded_top, top))
    pipe.load(level, pipe.select(is_free, first, level - 1))
    pipe.load(at_zero, ~is_free & (level == 1))
    taking.load(descending, offering, reset=True)
    taking.load(is_derivative, wants_derivative)
    exponent = pipe.resized(column, pipe.basis.width) + sizes.code.dropped_columns
    task = Task(
        taking.keep(column),
        taking.keep(exponent),
        taking.keep(column == sizes.columns - 1),
        taking.keep(asked),
        is_derivative,
        taking.keep(wants_omega),
        taking.keep(pipe.select(scan.finds_values, literal(top_b.width, q - 1), top_b)),
    )
    horner = Horner(descending, level, pipe.keep(is_free), is_derivative & (level > top))
    takes = offering & is_free & ~wants_derivative
    return timed(horner, 0), timed(task, 0), takes


@module("forney")
def _forney(
    pipe: Pipe, values: Wire, is_final: Wire, task: Task, every_point: Wire, q: int
) -> tuple[Errors, Wire]:
    """Forney's formula. It takes a column's values of f′ and then those of Ω, a point a clock, and
    divides them.

    It returns the `errors`, and the strobe `column_done`.
    """
    starts = pipe.at(is_final & (task.is_derivative | task.is_omega), values.after(-1))
    valid, (row, at_end) = burst(pipe, starts, q - 1)
    task = each(lambda wire: hold(pipe, wire, starts), task)
    value = pipe.register(pipe.multiplex(row, values.split(pipe.basis.width)))
    is_asked = pipe.multiplex(row, task.asked.split())
    reciprocal = inverse(pipe, value)
    stepping = pipe.on(pipe.sample(valid, reciprocal.time))
    derivative_inverse = stepping.delay(reciprocal, q).timed(reciprocal.time)
    error = product(pipe, pipe.register(value, clear=~is_asked), derivative_inverse)
    gives = valid & task.is_omega
    valued, position = gives & (is_asked | every_point), address(pipe, row, task.column)
    next_position = pipe.sample(position, latencies.VALUING - 1)
    valued, error = (pipe.sample(wire, latencies.VALUING) for wire in (valued, error))
    errors = Errors(valued, pipe.keep(next_position), error, next_position)
    column_done = pipe.sample(gives & at_end, latencies.VALUING)
    return errors, column_done


@module("chien_search")
def chien_search(
    pipe: Pipe, scan: Scan, supply: Supply, sizes: Sizes
) -> tuple[Narrowed, Errors, Wire]:
    """It makes one scan of the Chien search.

    It returns the `narrowed` points, the `errors`, and `searching`, which is high until it is done.
    """
    q, taken = sizes.q, pipe.wire()
    column = pipe.wire(bits(sizes.columns - 1)) if sizes.columns > 1 else literal(1, 0)
    narrowed = Narrowed(pipe.wire(), column, pipe.wire(q))
    offering, column, asked, looking = _open_columns(pipe, scan, narrowed, taken, sizes)
    horner, task, takes = _horner(pipe, offering, column, asked, scan, sizes)
    read_at = row_address(pipe, horner.level, task.is_omega, scan.track, sizes)
    supplying, supplied_at, supplied_row = supply
    stored = fetched(pipe, supplied_row, supplied_at, pipe.register(read_at), write=supplying)
    values, is_final, task = column_values(pipe, stored, horner, task)

    is_zero = [value == 0 for value in values.split(pipe.basis.width)]
    still_open = pipe.register(pipe.join(is_zero) & task.asked)
    found = Narrowed(is_final & ~task.is_omega, task.column, still_open)
    errors, column_done = _forney(pipe, values, is_final, task, scan.track == 0, q)
    connect(pipe, narrowed, sampled(pipe, found, latencies.NARROWING))
    pipe.drive(taken, takes)
    answered = pipe.select(scan.finds_values, column_done, narrowed.narrowing)
    searching = looking | is_pending(pipe, takes, answered, latencies.VALUING + 2 * q)
    return narrowed, errors, searching
