"""The monomials' values at an erased point. With those in the table in place of the syndromes, a
locator's discrepancy is its value there.

With z = y/x, the monomial of level l and column b is x^l·z^b. In the last column x is 0, and only
the powers of y are left.
"""

import numpy as np

from hermitian_hdl.blocks.counters import count_up, flag
from hermitian_hdl.blocks.multiplier import power
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.key_equation.table import Entry
from hermitian_hdl.decoder.numbers import added, quotient, remainder, rotated
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies


def _logarithms(sizes: Sizes) -> list[int]:
    """That of t for each row, and then for each row of the last column. y is t times x^(q+1), or t
    alone in the last column. Where t is 0, the entries are cleared."""
    curve = sizes.code.curve
    nodes = np.concatenate([curve.nodes(last_column=is_last) for is_last in (False, True)])
    return [*map(int, np.argmax(nodes[:, None] == curve.alphas[:-1], axis=1))]


@module("monomials")
def monomials(
    pipe: Pipe, takes: Wire, column: Wire, row: Wire, extent: Wire, sizes: Sizes
) -> tuple[Entry, Wire]:
    """It takes a point, and gives the table's entries as far as a locator can reach after it. The
    second result is a strobe after the last."""
    q, width, taking = sizes.q, sizes.symbol_bits, pipe.on(takes)
    in_last = column == sizes.columns - 1
    exponent = pipe.resized(column, width) + sizes.code.dropped_columns
    log_x = taking.keep(exponent, clear=in_last)
    is_on_axis = taking.keep(in_last)
    row = taking.keep(row)
    node = pipe.join([row, is_on_axis])
    log_t = pipe.lookup(node, _logarithms(sizes), "log_t", width)
    log_z = pipe.keep(added(pipe, log_t, rotated(pipe, log_x, sizes.row_bits)))

    begins, ends_row, highest = pipe.keep(takes, reset=True), pipe.wire(), extent + (2 * q + 1)
    restarts, last_level = begins | ends_row, pipe.keep(quotient(highest, q))
    b, level = pipe.number(sizes.row_bits), count_up(pipe, sizes.level_bits, ends_row, begins)
    ends_group = remainder(b, sizes.tile_columns) == sizes.tile_columns - 1
    ends, filling = ends_row & (level == last_level), pipe.wire(resets=True)
    pipe.load(b, b + 1, clear=restarts)
    pipe.drive(ends_row, filling & ends_group & ((b >= level) | (b == q - 1)))
    pipe.drive(filling, flag(pipe, begins, ends))

    logarithm, next_row = pipe.wire(width), pipe.wire(width)
    row_after, along_row = added(pipe, next_row, log_x), added(pipe, logarithm, log_z)
    pipe.on(restarts).load(next_row, pipe.select(begins, log_x, row_after))
    pipe.load(logarithm, pipe.select(ends_row, next_row, along_row), clear=begins)
    is_zero = is_on_axis & ((level != b) | ((row == 0) & (b != 0)))
    value = pipe.register(power(pipe, logarithm.timed(0)), clear=is_zero.timed(0))
    order = pipe.join([b, level])
    entry = Entry(valid=filling.timed(0), order=order.timed(0), plain=value, wrapped=value)
    return entry.sample(latencies.FEEDING), pipe.keep(ends)
