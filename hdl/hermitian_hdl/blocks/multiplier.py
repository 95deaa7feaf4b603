"""Products of two variables, and inverses.

A register follows each sum that fits one six-input LUT. Given more logic between registers, Yosys
spends up to twice the LUTs on it.
"""

from collections.abc import Sequence

import numpy as np
from galois import FieldArray

from hermitian_hdl.basis import NormalBasis, TowerBasis
from hermitian_hdl.blocks.linear import linear_map, multiply
from hermitian_hdl.circuit import Pipe, Wire, module

_PRODUCTS_A_LUT, _INPUTS_A_LUT = 3, 6


def _elements(basis: TowerBasis) -> FieldArray:
    return basis.curve.field([basis.outer(1 << bit) for bit in range(basis.width)])


def in_other_basis(pipe: Pipe, x: Wire) -> Wire:
    """A symbol from the tower basis in the normal basis, or the other way round."""
    low, high = x.split(pipe.basis.half)
    both_halves = low ^ high
    changed = pipe.join([low, both_halves])
    return changed


def spread(pipe: Pipe, factor: Wire, x: Wire, *, clear: Wire | None = None) -> Wire:
    """The multiples of a factor (m₀, m₁) that all its products share, or zeros if `clear` is high.
    They are (m₀, m₁)·γ^k for each k, and then N·(m₀ + m₁)·γ^k, where N is the norm of y₀.

    They are wide, so the factor waits for its partner x before this.
    """
    basis, curve, half = pipe.basis, pipe.basis.curve, pipe.basis.half
    assert isinstance(basis, NormalBasis)
    powers = (curve.gamma ** np.arange(half))[:, None]
    normed = basis.expand(powers * curve.y0 ** (curve.q + 1)).reshape(half, 2, half, -1)
    matrix = np.concatenate([basis.expand(powers), *(normed[:, 0] ^ normed[:, 1])])
    factor = pipe.delay(factor, max(factor.until(x.time) - 1, 0))
    meaning = "the multiples of the input that a general multiplier needs"
    multiples = pipe.register(linear_map(pipe, factor, matrix, "multiples", meaning), clear=clear)
    return multiples


def _added(pipe: Pipe, terms: Sequence[Wire], group: int) -> list[Wire]:
    """A register for the sum of each group."""
    groups = (terms[at : at + group] for at in range(0, len(terms), group))
    return [pipe.register(pipe.sum(each)) for each in groups]


def _half_product(pipe: Pipe, x: Wire, multiple: Sequence[Wire]) -> Wire:
    """A product in GF(q). The terms that do not fit one LUT are made a clock later."""
    pairs = [*zip(multiple, x.split(), strict=True)]
    early = [pipe.gate(each, when=bit) for each, bit in pairs[:_PRODUCTS_A_LUT]]
    (first_terms,) = _added(pipe, early, _PRODUCTS_A_LUT)
    waited = ((pipe.at(wire, first_terms.time) for wire in x) for x in pairs[_PRODUCTS_A_LUT:])
    late = [pipe.gate(each, when=bit) for each, bit in waited]
    return pipe.sum([first_terms, *late])


@module("multiplier")
def times(pipe: Pipe, x: Wire, multiples: Wire, *addend: Wire) -> Wire:
    """A general multiplier in the normal basis. With P = N·(m₀ + m₁)·(x₀ + x₁), the product is
    (m₀·x₀ + P, m₁·x₁ + P). Any addend joins a clock later."""
    pipe.circuit.scope.multipliers += 1
    half, (_, (x, multiples)) = pipe.basis.half, pipe.align(x, multiples)
    halves, multiple = x.split(half), multiples.split(half)
    own = [_half_product(pipe, halves[at], multiple[at : 2 * half : 2]) for at in range(2)]
    both_halves = halves[0] ^ halves[1]
    pairs = zip(multiple[2 * half :], both_halves.split(), strict=True)
    shared_term = [pipe.gate(each, when=bit) for each, bit in pairs]
    partial = _added(pipe, shared_term, 2)
    shared = pipe.sum(partial)
    own_products, shared_twice = pipe.join(own), pipe.join([shared, shared])
    total = pipe.register(pipe.sum([own_products, shared_twice, *addend]))
    return total


def product(pipe: Pipe, x: Wire, factor: Wire) -> Wire:
    return times(pipe, x, spread(pipe, factor, x))


@module("row_multiplier")
def each_times(pipe: Pipe, row: Wire, multiples: Wire, addends: Wire) -> Wire:
    """Each symbol of a row times one factor, which comes as its multiples, plus another row."""
    columns = zip(row.split(pipe.basis.width), addends.split(pipe.basis.width), strict=True)
    symbol = [times(pipe, x, multiples, addend) for x, addend in columns]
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
    return 2 if symbols <= _PRODUCTS_A_LUT else 3


@module("dot_product", aligned=True)
def dot_product(pipe: Pipe, left: Wire, right: Wire) -> Wire:
    """The sum of the products of two vectors' symbols. The products are added before they are
    reduced to a symbol, so one reduction serves them all."""
    pairs = zip(left.split(pipe.basis.width), right.split(pipe.basis.width), strict=True)
    outer = [_outer_product(pipe, x, y) for x, y in pairs]
    partial = _added(pipe, outer, _PRODUCTS_A_LUT)
    subtotal = _added(pipe, partial, _INPUTS_A_LUT) if partial[1:] else partial
    unreduced = pipe.sum(subtotal)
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
