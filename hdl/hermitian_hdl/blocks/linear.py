"""Linear maps over GF(2), of which multiplication by constants is the main case.

A map is written as a few wide XOR terms, not as a parity for each output bit. That converts and
simulates about a hundred times faster, and synthesizes to the same gates.
"""

from collections.abc import Sequence

import numpy as np
from galois import FieldArray
from myhdl import always_comb, block, concat

from hermitian_hdl.basis import BitMatrix, TowerBasis
from hermitian_hdl.blocks.wiring import add, split
from hermitian_hdl.signals import Parts, Wire, bits, constant, like, parts


def _integer(digits: BitMatrix) -> int:
    return int.from_bytes(np.packbits(digits, bitorder="little").tobytes(), "little")


@block
def _column_term(y: Wire, total: Wire, x: Wire, index: int, pattern: int) -> Parts:
    column = constant(len(y), pattern)

    @always_comb
    def drive() -> None:
        y.next = (total ^ column) if x[index] else total

    return [drive]


@block
def _diagonal_term(y: Wire, total: Wire, x: Wire, shift: int, pattern: int) -> Parts:
    mask = constant(len(y), pattern)
    distance, width = abs(shift), len(x)

    if shift >= 0:

        @always_comb
        def drive() -> None:
            y.next = total ^ ((x << distance) & mask)

    else:  # a rotation, because MyHDL writes >> as >>>, to which slang objects

        @always_comb
        def drive() -> None:
            y.next = total ^ (concat(x[distance:0], x[width:distance]) & mask)

    return [drive]


@block
def _sum_of_terms(
    y: Wire, x: Wire, terms: Sequence[tuple[int, int]], *, diagonal: bool, group: int
) -> Parts:
    """Chains of `group` terms, then a tree over the chains.

    A chain of columns gives each output bit one of only 2^group − 1 functions of x, so synthesis
    shares those among all the products of that input.
    """
    zero = constant(len(y), 0)
    alone = len(terms) <= group
    totals = [y if alone and k == len(terms) - 1 else like(y) for k in range(len(terms))]
    kind = _diagonal_term if diagonal else _column_term
    term = [
        kind(totals[k], totals[k - 1] if k % group else zero, x, *terms[k])
        for k in range(len(terms))
    ]
    if not alone:
        ends = [min(start + group, len(terms)) - 1 for start in range(0, len(terms), group)]
        tree = add(y, *(totals[end] for end in ends))
    return parts(locals())


@block
def linear_map(y: Wire, x: Wire, matrix: BitMatrix, *, group: int = 4) -> Parts:
    """y = matrix·x, by columns or by diagonals, whichever gives fewer terms."""
    rows, columns = np.nonzero(matrix)
    shifts = np.unique(rows - columns).tolist() or [0]
    diagonal = len(x) == len(y) and len(shifts) < len(x)
    if diagonal:
        terms = [(s, _integer(np.diagonal(matrix, -s)) << max(s, 0)) for s in shifts]
    else:
        terms = [(index, _integer(matrix[:, index])) for index in range(len(x))]
    return parts({"xor": _sum_of_terms(y, x, terms, diagonal=diagonal, group=group)})


@block
def multiply(y: Wire, x: Wire, matrix: FieldArray, basis: TowerBasis) -> Parts:
    """The vector of symbols y is a matrix of field constants times the vector x.

    A single symbol x may come as its `basis.subset_sums`.
    """
    expanded = basis.expand(matrix)
    if len(x) > expanded.shape[1]:
        expanded = basis.over_subset_sums(expanded)
    return parts({"by": linear_map(y, x, expanded, group=max(basis.half, 2))})


@block
def multiply_each(y: Wire, x: Wire, factors: FieldArray, basis: TowerBasis) -> Parts:
    """Symbol i of y is factors[i] times symbol i of x."""
    diagonal = type(factors)(np.diag(np.asarray(factors)))
    return parts({"each": multiply(y, x, diagonal, basis)})


@block
def multiples(y: Wire, x: Wire, factors: FieldArray, basis: TowerBasis) -> Parts:
    """Symbol i of y is factors[i] times the one symbol x."""
    return parts({"each": multiply(y, x, factors.reshape(-1, 1), basis)})


@block
def add_symbols(y: Wire, x: Wire) -> Parts:
    """The one symbol y is the sum of the symbols of x."""
    width = len(y)
    symbols = [bits(width) for _ in range(len(x) // width)]
    cut = split(symbols, x)
    tree = add(y, *symbols)
    return parts(locals())


@block
def running_sums(y: Wire, x: Wire, width: int) -> Parts:
    """Symbol i of y is the sum of symbols 0 to i of x, by a Brent-Kung network."""
    count = len(x) // width
    spans = [1 << level for level in range((count - 1).bit_length())]
    levels = [(span, range(2 * span - 1, count, 2 * span)) for span in spans]
    levels += [(span, range(3 * span - 1, count, 2 * span)) for span in reversed(spans)]
    levels = [level for level in levels if level[1]] or [(0, range(0))]
    sums = [x, *(like(x) for _ in levels[1:]), y]
    level = [
        _diagonal_term(
            sums[k + 1],
            sums[k],
            sums[k],
            span * width,
            sum(((1 << width) - 1) << (lane * width) for lane in lanes),
        )
        for k, (span, lanes) in enumerate(levels)
    ]
    return parts(locals())
