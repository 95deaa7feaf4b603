"""The syndromes of the row codes E_b, and the buffer from which they drain."""

from hermitian.row_codes import RowCode
from hermitian_hdl.blocks.linear import multiply_each
from hermitian_hdl.circuit import Pipe, Wire, module, zeros


@module("row_syndromes")
def row_syndromes(
    pipe: Pipe, symbol: Wire, first_column: Wire, last_column: Wire, row_code: RowCode
) -> Wire:
    """One row's sums of Lemma 2, by Horner's rule at each root of E_b, with a step for each column.
    The last column's symbol goes to S(0,b) alone. After it, symbol a of the result is S(a,b)."""
    sums = pipe.wire(row_code.check_count * symbol.width)
    decayed = multiply_each(pipe, sums, row_code.roots**-1, "inverse_roots", "1/ξ_i")
    kept, cyclic = pipe.gate(decayed, unless=first_column), pipe.gate(symbol, unless=last_column)
    inputs = pipe.join([symbol, *[cyclic] * (row_code.check_count - 1)])
    pipe.load(sums, kept ^ inputs)
    return sums


@module("row_buffer")
def row_buffer(pipe: Pipe, sums: Wire, copy: Wire) -> Wire:
    """When enabled, it copies a row's syndromes, or moves on to the next. Zeros follow them."""
    held, width = pipe.wire(sums.width), pipe.basis.width
    moved = pipe.padded(held.above(width), above=width) if sums.width > width else zeros(width)
    pipe.load(held, pipe.select(copy, sums, moved))
    head = held.bits(0, width)
    return head
