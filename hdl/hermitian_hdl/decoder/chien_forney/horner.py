"""A polynomial's values at the q points of one column.

In the column x = ε^c, a point is y = x^(q+1)·t. The term of level l and column b is then
x^l·x^(qb)·t^b. So Horner's rule in x adds up the rows, each sum b is scaled by x^(qb), and Horner's
rule in t gives the q points. All values of a walk share a factor, which neither a root nor a ratio
of two values can see.

In the last column x is 0 and y is β. There the circuit runs with x = 1, and leaves out the terms
that have a power of x.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, hold
from hermitian_hdl.blocks.linear import multiply_each
from hermitian_hdl.blocks.multiplier import each_times, power, product, spread
from hermitian_hdl.circuit import Pipe, Record, Wire, field, module
from hermitian_hdl.decoder.numbers import added, rotated


class Task(Record):
    """What a walk is for. It gives x·f′ if it `is_derivative`, x·Ω if it `is_omega`, and otherwise
    f. `asked` has a bit for each point of the column that is still open."""

    column: Wire = field("column_index_bits")
    exponent: Wire = field("symbol_bits")
    is_last_column: Wire = field(1)
    asked: Wire = field("q")
    is_derivative: Wire = field(1)
    is_omega: Wire = field(1)
    highest_b: Wire = field("row_bits")


class Horner(Record):
    """While `valid`, a walk goes down the levels to 0. It has at least two, and no fewer than the
    walk before it has powers of y. So it `pads` a short polynomial with zeros above its top."""

    valid: Wire = field(1)
    is_first: Wire = field(1)
    level: Wire = field("depth_bits")
    depth: Wire = field("depth_bits")
    pads: Wire = field(1)


class Values(NamedTuple):
    """The `symbols` of a column's points hold from the clock after `is_final`."""

    symbols: Wire
    is_final: Wire
    task: Task


class _Series(Record):
    """A polynomial in t, a coefficient a clock from the highest."""

    valid: Wire = field(1)
    is_final: Wire = field(1)
    coefficient: Wire = field("symbol_bits")


@module("row_sums")
def _row_sums(pipe: Pipe, stored: Wire, horner: Horner, task: Task) -> Wire:
    """Horner's rule in x². The odd and the even levels take turns, so each has two clocks."""
    symbols, level = stored.split(pipe.basis.width), horner.level
    is_gap = [level < b for b in range(len(symbols))]
    has_x = [level > min(b + 1, (1 << level.width) - 1) for b in range(len(symbols))]
    is_absent = [gap | (task.is_last_column & x) for gap, x in zip(is_gap, has_x, strict=True)]
    is_dropped = [pipe.register(horner.pads | absent) for absent in is_absent]
    kept = [pipe.register(x, clear=dropped) for x, dropped in zip(symbols, is_dropped, strict=True)]
    is_cold = horner.is_first | pipe.keep(horner.is_first.timed(None))
    earlier = pipe.loop(stored.width, stored.time)
    x_squared = spread(pipe, power(pipe, rotated(pipe, task.exponent, 1)), earlier, clear=is_cold)
    sums = each_times(pipe, earlier, x_squared, pipe.join(kept))
    pipe.close(earlier, sums.timed(sums.after(-2)))
    return sums


@module("scaling")
def _scaled(pipe: Pipe, sums: Wire, horner: Horner, task: Task) -> tuple[_Series, Task]:
    """It scales the sums one by one, and combines them as the task asks. The derivative keeps the
    odd powers of x, and gains each odd power of t one place lower."""
    width, half = pipe.basis.width, pipe.basis.half
    starts = pipe.at(horner.valid & (horner.level == 1), sums.time)
    ends = horner.valid & (horner.level == 0)
    odd_sums = hold(pipe, sums, starts)
    even_sums = hold(pipe, sums, ends).timed(odd_sums.after(1))

    given = task.at(starts.time)
    task = given.map(lambda wire: hold(pipe, wire, starts))
    with pipe.untimed as now:
        b, exponent, valid = pipe.wire(half), pipe.wire(width), pipe.wire(resets=True)
        now.load(b, now.select(starts, given.highest_b, b - 1))
        stepped = added(now, exponent, ~rotated(now, task.exponent, half))
        first_exponent = now.gate(given.exponent, when=given.is_omega)
        now.load(exponent, now.select(starts, first_exponent, stepped))
        pipe.drive(valid, flag(pipe, starts, b == 0))
    is_first = pipe.register(starts)
    b, exponent, valid = (wire.timed(is_first.time) for wire in (b, exponent, valid))

    odd_sum = pipe.register(pipe.multiplex(pipe.at(b, odd_sums.time), odd_sums.split(width)))
    even_sum = pipe.register(pipe.multiplex(pipe.at(b, even_sums.time), even_sums.split(width)))
    odd_exponent = pipe.register(added(pipe, exponent, task.exponent))
    odd_levels = product(pipe, odd_sum, power(pipe, odd_exponent))
    even_levels = product(pipe, even_sum, power(pipe, exponent))

    is_odd = b.bits(0)
    odd_powers = pipe.select(is_odd, even_levels, odd_levels)
    left_out, holds = pipe.gate(odd_powers, when=task.is_last_column), task.is_derivative | is_first
    value = pipe.register(even_levels ^ odd_levels ^ left_out)
    carried = hold(pipe, value, holds).timed(value.time)
    lowers = task.is_derivative & ~is_odd & ~task.is_last_column
    is_final = valid & (b == 0)
    carries = lowers | (task.is_omega & is_final)  # in Ω, y^(q−1) stands for y^(q−1) + 1
    own = pipe.select(task.is_derivative, pipe.register(odd_powers), value)
    carry = pipe.gate(carried, when=carries)
    coefficient = pipe.register(own ^ carry)
    return _Series(valid=valid, is_final=is_final, coefficient=coefficient), task


@module("points")
def _points(pipe: Pipe, series: _Series, is_last_column: Wire) -> Wire:
    """Horner's rule in t for all q points, where t is y₀ + β, or β in the last column."""
    curve, coefficient = pipe.basis.curve, series.coefficient
    sums = pipe.loop(curve.q * coefficient.width, coefficient.time)
    by_beta = multiply_each(pipe, sums, curve.betas, "beta", "β_i")
    by_y0 = multiply_each(pipe, sums, curve.y0 * curve.field.Ones(curve.q), "y0", "y₀")
    for_each_point = pipe.join([coefficient] * curve.q)
    offset = pipe.gate(by_y0, unless=is_last_column)
    total, restarts = pipe.sum([by_beta, offset, for_each_point]), series.is_final | ~series.valid
    pipe.feed_back(sums, total, clear=restarts)
    values = hold(pipe, total, series.is_final)
    return values


@module("column_values")
def column_values(pipe: Pipe, stored: Wire, horner: Horner, task: Task) -> Values:
    """The values of the polynomial whose rows are `stored`."""
    series, task = _scaled(pipe, _row_sums(pipe, stored, horner, task), horner, task)
    values = _points(pipe, series, task.is_last_column)
    return Values(symbols=values, is_final=series.is_final, task=task)
