"""The syndromes of the row codes E_b, and the buffer from which they drain."""

from myhdl import block

from hermitian.row_codes import RowCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples, multiply_each
from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.wiring import add, discard, gate, join, select, split, widen
from hermitian_hdl.signals import Domain, Parts, Wire, bits, like, parts


@block
def row_syndromes(
    domain: Domain,
    sums: Wire,
    symbol: Wire,
    *,
    first_column: Wire,
    last_column: Wire,
    row_code: RowCode,
    basis: TowerBasis,
) -> Parts:
    """Horner's rule at each root of E_b, a step for each column: S_a ← S_a/ξ_a + symbol.

    After the last column, whose symbol goes to S_0 alone, symbol a of `sums` is S(a,b).
    """
    decayed, kept, upcoming = like(sums), like(sums), like(sums)
    decay = multiply_each(decayed, sums, row_code.roots**-1, basis)
    restart = gate(kept, decayed, unless=first_column)
    if row_code.check_count > 1:
        cyclic, copies, inputs = like(symbol), bits(len(sums) - len(symbol)), like(sums)
        mask = gate(cyclic, symbol, unless=last_column)
        fan_out = multiples(copies, cyclic, row_code.roots[1:] ** 0, basis)
        line_up = join(inputs, [symbol, copies])
        adder = add(upcoming, kept, inputs)
    else:
        adder = add(upcoming, kept, symbol)
        ignore = discard(last_column)
    stage = register(domain, sums, upcoming)
    return parts(locals())


@block
def row_buffer(domain: Domain, head: Wire, sums: Wire, copy: Wire) -> Parts:
    """On an enabled clock, `copy` a row's syndromes or move on to the next. Zeros follow them."""
    held, moved, upcoming = like(sums), like(sums), like(sums)
    if len(sums) > len(head):
        tail = bits(len(sums) - len(head))
        cut = split([head, tail], held)
        shift = widen(moved, tail)
        source = select(upcoming, copy, sums, moved)
    else:
        cut = split([head], held)
        source = gate(upcoming, sums, when=copy)
    stage = register(domain, held, upcoming)
    return parts(locals())
