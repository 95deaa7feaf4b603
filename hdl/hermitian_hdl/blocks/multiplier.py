"""Products of two variables, and inverses.

A register follows each sum that fits one six-input LUT. Given more logic between registers, Yosys
spends up to twice the LUTs on it.
"""

from collections.abc import Sequence

import numpy as np
from galois import FieldArray

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples, multiply
from hermitian_hdl.circuit import Pipe, Wire, module

_PRODUCTS_A_LUT, _INPUTS_A_LUT = 3, 6


def _elements(basis: TowerBasis) -> FieldArray:
    return basis.curve.field([basis.outer(1 << bit) for bit in range(basis.width)])


def spread(pipe: Pipe, factor: Wire, x: Wire, *, clear: Wire | None = None) -> list[Wire]:
    """The factor times each element of the basis, or zeros if `clear` is high. All products by one
    factor can share these. They are wide, so the factor waits for its partner x before this."""
    factor = pipe.delay(factor, max(factor.until(x.time) - 1, 0))
    wide = multiples(pipe, factor, _elements(pipe.basis), "each_basis", "each element of the basis")
    factor_multiples = pipe.register(wide, clear=clear)
    return factor_multiples.split(factor.width)


def _added(pipe: Pipe, terms: Sequence[Wire], group: int) -> list[Wire]:
    """A register for the sum of each group."""
    groups = (terms[at : at + group] for at in range(0, len(terms), group))
    return [pipe.register(pipe.sum(each)) for each in groups]


@module("multiplier")
def times(pipe: Pipe, x: Wire, multiple: Sequence[Wire], *addend: Wire) -> Wire:
    """A general multiplier. Each bit of the symbol x adds one of the factor's multiples, and any
    addends join a clock later."""
    pipe.circuit.scope.multipliers += 1
    for_bit = [pipe.gate(each, when=bit) for each, bit in zip(multiple, x.split(), strict=True)]
    partial = _added(pipe, for_bit, _PRODUCTS_A_LUT)
    total = pipe.register(pipe.sum([*partial, *addend]))
    return total


def product(pipe: Pipe, x: Wire, factor: Wire) -> Wire:
    return times(pipe, x, spread(pipe, factor, x))


@module("row_multiplier")
def each_times(pipe: Pipe, row: Wire, multiple: Sequence[Wire], *addend: Wire) -> Wire:
    """Each symbol of a row times one factor, which comes as its multiples, plus any other rows."""
    columns = zip(*(each.split(pipe.basis.width) for each in (row, *addend)), strict=True)
    symbol = [times(pipe, x, multiple, *others) for x, *others in columns]
    products = pipe.join(symbol)
    return products


@module("outer_product", aligned=True)
def _outer_product(pipe: Pipe, x: Wire, y: Wire) -> Wire:
    """The symbol y for each bit of x that is set, and zero for each other bit."""
    pipe.circuit.scope.multipliers += 1
    for_bit = [pipe.gate(y, when=bit) for bit in x.split()]
    copies = pipe.join(for_bit)
    return copies


def dot_latency(symbols: int) -> int:
    if symbols <= _PRODUCTS_A_LUT:
        return 2
    return 3 if symbols <= _PRODUCTS_A_LUT * _INPUTS_A_LUT else 4


@module("dot_product", aligned=True)
def dot_product(pipe: Pipe, left: Wire, right: Wire) -> Wire:
    """The sum of the products of two vectors' symbols. The products are added before they are
    reduced to a symbol, so one reduction serves them all."""
    pairs = zip(left.split(pipe.basis.width), right.split(pipe.basis.width), strict=True)
    outer = [_outer_product(pipe, x, y) for x, y in pairs]
    partial = _added(pipe, outer, _PRODUCTS_A_LUT)
    subtotal = _added(pipe, partial, _INPUTS_A_LUT) if partial[1:] else partial
    unreduced = pipe.register(pipe.sum(subtotal)) if subtotal[1:] else subtotal[0]
    meaning = "the sum of each symbol i of the input times element i of the basis"
    total = pipe.register(multiply(pipe, unreduced, _elements(pipe.basis)[None], "basis", meaning))
    return total


def symbol_table(pipe: Pipe, index: Wire, symbols: FieldArray, name: str, width: int = 0) -> Wire:
    """symbols[index]. Those of GF(q) need only half the `width`."""
    values = [pipe.basis.inner(symbol) for symbol in np.asarray(symbols)]
    return pipe.lookup(index, values, name, width or pipe.basis.width)


@module("inverse")
def inverse(pipe: Pipe, x: Wire) -> Wire:
    """1/x, from a table. Zero gives zero."""
    basis = pipe.basis
    symbols = basis.curve.field([basis.outer(bits) for bits in range(1 << basis.width)])
    symbols[1:] **= -1
    reciprocal = pipe.register(symbol_table(pipe, x, symbols, "inverse"))
    return reciprocal


@module("power")
def power(pipe: Pipe, exponent: Wire) -> Wire:
    """ε to this power, from a table. All ones is another way to write the exponent 0."""
    curve = pipe.basis.curve
    symbols = curve.epsilon ** np.arange(curve.field.order)
    element = pipe.register(symbol_table(pipe, exponent, symbols, "power"))
    return element
