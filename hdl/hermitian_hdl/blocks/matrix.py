"""Products of a whole column with a constant matrix, cut so that no path grows with q."""

from collections.abc import Sequence

import numpy as np
from galois import FieldArray
from myhdl import block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiply
from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.wiring import add, connect, split
from hermitian_hdl.signals import Domain, Parts, Wire, bits, like, parts

_FAN_IN = 4


def product_latency(input_symbols: int) -> int:
    return 1 if input_symbols <= _FAN_IN else 1 + product_latency(-(-input_symbols // _FAN_IN))


@block
def _registered_sum(domain: Domain, y: Wire, terms: Sequence[Wire]) -> Parts:
    total = like(y)
    adder = add(total, *terms)
    stage = register(domain, y, total)
    return parts(locals())


@block
def pipelined_product(
    domain: Domain, y: Wire, x: Wire, matrix: FieldArray, basis: TowerBasis
) -> Parts:
    """y = matrix·x after `product_latency` clocks. Each register sums four things at most."""
    starts = range(0, matrix.shape[1], _FAN_IN)
    blocks = [matrix[:, start : start + _FAN_IN] for start in starts]
    inputs = [bits(part.shape[1] * basis.width) for part in blocks]
    products, level = [like(y) for _ in starts], [like(y) for _ in starts]
    cut = split(inputs, x)
    times = [multiply(products[k], inputs[k], blocks[k], basis) for k in range(len(blocks))]
    stage = [register(domain, level[k], products[k]) for k in range(len(blocks))]
    tree = []
    while len(level) > 1:
        groups = [level[start : start + _FAN_IN] for start in range(0, len(level), _FAN_IN)]
        level = [like(y) for _ in groups]
        tree += [_registered_sum(domain, level[k], groups[k]) for k in range(len(groups))]
    out = connect(y, level[0])
    return parts(locals())


def history_needed(size: int) -> int:
    """How many delayed copies `skewed_product` reads."""
    return max([1, *(offset - 1 - (offset - 2) // _FAN_IN for offset in range(2, size))])


@block
def skewed_product(
    domain: Domain, y: Wire, history: Sequence[Wire], matrix: FieldArray, basis: TowerBasis
) -> Parts:
    """y_i = Σ_(r<i) matrix[i][r]·x_r, where lane i runs one clock behind lane i − 1.

    history[k] is the registers of x, k clocks ago. Only the lane just before feeds y_i directly.
    The other diagonals are summed ahead of time, four to a register.
    """
    size = len(matrix)

    def diagonal(offset: int) -> FieldArray:
        return type(matrix)(np.diag(np.diag(np.asarray(matrix), -offset), -offset))

    groups = [range(start, min(start + _FAN_IN, size)) for start in range(2, size, _FAN_IN)]
    terms = [like(y) for _ in range(size)]  # terms[d] is diagonal d
    far = [like(y) for _ in groups]
    near = multiply(terms[1], history[0], diagonal(1), basis)
    times = [
        multiply(terms[offset], history[offset - 2 - g], diagonal(offset), basis)
        for g, group in enumerate(groups)
        for offset in group
    ]
    ahead = [
        _registered_sum(domain, far[g], [*(terms[offset] for offset in group), *far[g + 1 : g + 2]])
        for g, group in enumerate(groups)
    ]
    adder = add(y, terms[1], *far[:1])
    return parts(locals())
