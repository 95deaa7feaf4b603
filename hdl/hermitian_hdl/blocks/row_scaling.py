"""Multiplication of row b of column j by γ^(±jb), which gives all row codes the same roots."""

from galois import FieldArray
from myhdl import block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import linear_map
from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.wiring import add, both, connect, gate, select, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts


@block
def by_constant(y: Wire, x: Wire, factor: FieldArray, basis: TowerBasis) -> Parts:
    """A constant of GF(q) times x, which is a whole symbol or an element of GF(q)."""
    matrix = basis.expand(factor[None, None])[: len(x), : len(x)]
    return parts({"by": linear_map(y, x, matrix)})


@block
def scale(y: Wire, x: Wire, factor: Wire, basis: TowerBasis) -> Parts:
    """A general multiplier: the signal `factor`, in GF(q), times x."""
    digits = [bit() for _ in range(basis.half)]
    shifted, terms = [like(x) for _ in digits], [like(x) for _ in digits]
    cut = split(digits, factor)
    times = [by_constant(shifted[k], x, basis.curve.gamma**k, basis) for k in range(basis.half)]
    keep = [gate(terms[k], shifted[k], when=digits[k]) for k in range(basis.half)]
    adder = add(y, *terms)
    return parts(locals())


@block
def row_factors(
    domain: Domain,
    factor: Wire,
    *,
    last_row: Wire,
    last_column: Wire,
    first: FieldArray,
    ratio: FieldArray,
    basis: TowerBasis,
) -> Parts:
    """(first·ratio^j)^b in row b of column j, moving a row on each enabled clock."""
    one, start = constant(basis.half, 1), constant(basis.half, basis.inner(first))
    power, base = bits(basis.half, 1), bits(basis.half, basis.inner(first))
    raised, next_power, moved, next_base = (like(power) for _ in range(4))
    new_column = bit()

    down = scale(raised, power, base, basis)
    top = select(next_power, last_row, one, raised)
    each_row = register(domain, power, next_power, reset=True)
    across = by_constant(moved, base, ratio, basis)
    wrap = select(next_base, last_column, start, moved)
    carry = both(new_column, domain.enable, last_row)
    each_column = register(domain.when(new_column), base, next_base, reset=True)
    out = connect(factor, power)
    return parts(locals())
