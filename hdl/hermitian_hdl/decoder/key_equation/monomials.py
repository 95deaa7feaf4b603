"""A locator's value at an erased point, from the dot product that measures discrepancies.

With z = y/x, the term of level l and column b is x^l·z^b. So the table needs only a row for each
bank, and each group's share is then scaled by a power of x. All values at one point share a factor,
which their ratios cannot see. In the last column x is 0, and the table has a row for every level.
"""

from typing import NamedTuple

import numpy as np

from hermitian_hdl.blocks.counters import count_up, flag
from hermitian_hdl.blocks.multiplier import power, product
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.exponents import added, rotated, times
from hermitian_hdl.decoder.fields import column_of, level_of, sampled
from hermitian_hdl.decoder.key_equation.table import Feed
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Point(NamedTuple):
    """x is ε to the `exponent`. If it `is_on_axis`, x is 0 and so is the exponent."""

    exponent: Wire
    is_on_axis: Wire


class Value(NamedTuple):
    """While `valued`, a locator's value at the point."""

    valued: Wire
    valued_track: Wire
    valued_top: Wire
    value: Wire


def _steps(sizes: Sizes) -> list[int]:
    """The logarithm of t for each row, and then that of t^(1−q), which ends a level. y is t times
    x^(q+1), or t alone in the last column. Where t is 0, the table's entries are cleared."""
    curve, q = sizes.code.curve, sizes.q
    nodes = np.concatenate([curve.nodes(last_column=is_last) for is_last in (False, True)])
    logs = np.argmax(nodes[:, None] == curve.alphas[:-1], axis=1)
    return np.concatenate([logs, logs * (1 - q) % (q * q - 1)]).tolist()


@module("monomials")
def monomials(
    pipe: Pipe, takes: Wire, column: Wire, row: Wire, sizes: Sizes
) -> tuple[Point, Wire, Feed]:
    """It takes a point, and shows the table's entries by order. From one to the next they grow by
    x^q·t, as x^(q²) = x.

    It returns the point, `tabulated`, which says that the table is whole, and the entries.
    """
    q, width, taking = sizes.q, pipe.basis.width, pipe.on(takes)
    in_last = column == sizes.columns - 1
    exponent = pipe.resized(column, width) + sizes.code.dropped_columns
    point = Point(taking.keep(exponent, clear=in_last), taking.keep(in_last))
    row, filling = taking.keep(row), pipe.wire(resets=True)

    order = count_up(pipe, bits(max(sizes.top, sizes.width)) + row.width, filling, takes)
    level, b = level_of(pipe, order), column_of(pipe, order)
    ends_level = b == q - 1
    ends = ends_level & pipe.select(point.is_on_axis, level == sizes.top, level == sizes.width - 1)
    pipe.drive(filling, flag(pipe, takes, ends))

    by_t = pipe.lookup(pipe.join([row, point.is_on_axis, ends_level]), _steps(sizes), "by_t", width)
    step = pipe.register(added(pipe, by_t, rotated(pipe, point.exponent, row.width)).timed(0))
    logarithm = pipe.loop(width, step.time)
    pipe.feed_back(logarithm, added(pipe, logarithm, step), clear=~filling.timed(0))
    is_zero = point.is_on_axis & ((level != b) | ((row == 0) & (b != 0)))
    entry = pipe.register(power(pipe, logarithm), clear=is_zero.timed(0))
    shown, ended = filling.timed(0), (filling & ends).timed(0)
    order = pipe.resized(order, sizes.order_width).timed(0)
    entries = Feed(shown, order, entry, literal(width, 0), literal(1, 0))
    tabulated = pipe.sample(ended, latencies.TABULATING)
    return point, tabulated, sampled(pipe, entries, latencies.TABULATING)


@module("point_value")
def point_value(pipe: Pipe, share: Wire, height: Wire, is_first: Wire, point: Point) -> Wire:
    """It adds up a job's shares, each times x to the `height` of its group."""
    scaled = product(pipe, share, power(pipe, times(pipe, point.exponent, height)))
    total = pipe.loop(scaled.width, scaled.time)
    pipe.feed_back(total, pipe.gate(total, unless=is_first) ^ scaled)
    return total.timed(scaled.after(1))
