"""Products of two variables, and inverses."""

import numpy as np
from galois import FieldArray

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples, multiply
from hermitian_hdl.circuit import Pipe, Wire, module


def _elements(basis: TowerBasis) -> FieldArray:
    return basis.curve.field([basis.outer(1 << bit) for bit in range(basis.width)])


def spread(pipe: Pipe, factor: Wire) -> Wire:
    """The factor times each element of the basis. All products by one factor can share this."""
    return multiples(pipe, factor, _elements(pipe.basis), "basis", "each element of the basis")


@module("multiplier", aligned=True)
def times(pipe: Pipe, x: Wire, factor: Wire) -> Wire:
    """A general multiplier. Each bit of the symbol x adds one of the factor's multiples."""
    pipe.circuit.scope.multipliers += 1
    pairs = zip(factor.split(x.width), x.split(), strict=True)
    product = pipe.sum(pipe.gate(multiple, when=bit) for multiple, bit in pairs)
    return product


@module("vector_multiplier", aligned=True)
def each_times(pipe: Pipe, vector: Wire, factor: Wire) -> Wire:
    """Each symbol of a vector times one factor, which comes as its multiples."""
    products = pipe.join([times(pipe, x, factor) for x in vector.split(pipe.basis.width)])
    return products


@module("outer_product", aligned=True)
def _outer_product(pipe: Pipe, x: Wire, y: Wire) -> Wire:
    """The symbol y for each bit of x that is set, and zero for each other bit."""
    pipe.circuit.scope.multipliers += 1
    copies = pipe.join([pipe.gate(y, when=bit) for bit in x.split()])
    return copies


@module("dot_product", aligned=True)
def dot_product(pipe: Pipe, left: Wire, right: Wire) -> Wire:
    """The sum of the products of two vectors' symbols. The products are added before they are
    reduced to a symbol, so one reduction serves them all."""
    pairs = zip(left.split(pipe.basis.width), right.split(pipe.basis.width), strict=True)
    partial = pipe.register(pipe.sum(_outer_product(pipe, x, y) for x, y in pairs))
    meaning = "the sum of each symbol i of the input times element i of the basis"
    product = multiply(pipe, partial, _elements(pipe.basis)[None], "basis_row", meaning)
    return product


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
    reciprocal = symbol_table(pipe, x, symbols, "reciprocal")
    return reciprocal
