"""Module D of the paper: continue the first l symbols of a column to a word of D_l."""

from collections.abc import Sequence

import numpy as np

from hermitian import HermitianCode
from hermitian.row_codes import feedback_polynomial
from hermitian_hdl.blocks.row_scaling import scale
from hermitian_hdl.blocks.sweep import Staircase
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros


@module("recurrence")
def _recurrence(pipe: Pipe, parity_count: Wire, counts: Sequence[int]) -> Wire:
    """The coefficients σ_1, σ_2, … of Π (1 − β·z) over a column's l parity rows. They lie in
    GF(q), so each has half a symbol's bits."""
    basis, by_count = pipe.basis, {}
    for count in counts:
        roots = np.flip(basis.curve.betas)[:count]
        digits = map(basis.inner, feedback_polynomial(roots)[1:])
        packed = sum(digit << at * basis.half for at, digit in enumerate(digits))
        by_count[count] = constant(max(*counts, 1) * basis.half, packed, f"sigma_for_l{count}")
    nearest = (min(counts, key=lambda count: count ^ each) for each in range(basis.curve.q))
    sigma = pipe.multiplex(parity_count, [by_count[count] for count in nearest])
    return sigma


@module("continuation", aligned=True)
def _continued_half(pipe: Pipe, x: Wire, sigma: Wire, known: Wire, closing: Wire) -> Wire:
    """It passes x while that is `known`, and then goes on with y_b = Σ σ_i·y_(b−i). The σ_i are in
    GF(q), so each half of a symbol has such a filter to itself.

        x ─▶ select ─┬─────────┬─────────┬─▶ y
               ▲    σ_1       σ_2        …
               └─ reg ◀─(+)◀─ reg ◀─(+)◀─ …
    """
    advance, gates, zero = pipe.enable, pipe.untimed, zeros(sigma.width)
    ahead = pipe.wire(sigma.width)  # the registers, with the next y at the low end
    y = pipe.select(known, x, ahead.bits(0, x.width))
    terms = [scale(gates, sigma, y)]
    if ahead.width > x.width:
        terms.append(gates.padded(ahead.above(x.width), above=x.width))
    ahead_next = gates.sum(terms)

    @pipe.clocked()
    def shift() -> None:
        if advance:
            if closing:
                ahead.next = zero
            else:
                ahead.next = ahead_next

    return y


def _continued(pipe: Pipe, x: Wire, rows: Staircase, codes: Sequence[HermitianCode]) -> Wire:
    """D_l for A′, with no latency. l is that of any column of the `codes`."""
    half, q = pipe.basis.half, pipe.basis.curve.q
    # A column that is all parity is passed through.
    counts = sorted({count for code in codes for count in code.parity_counts} - {q})
    if not counts:
        return x
    sigma = _recurrence(pipe, pipe.at(rows.parity_count.bits(0, half), x.time), counts)
    low, high = (_continued_half(pipe, y, sigma, rows.known, rows.closing) for y in x.split(half))
    return pipe.join([low, high])


@module("module_d")
def module_d_prime(
    pipe: Pipe, b_hat: Wire, rows: Staircase, codes: Sequence[HermitianCode]
) -> Wire:
    """Module D of the paper (section IV), for A′: it continues a column's l known symbols to a
    word of the code D_l."""
    b_tilde = _continued(pipe, b_hat, rows, codes)
    return b_tilde


@module("module_d")
def module_d(
    pipe: Pipe, b_hat: Wire, rows: Staircase, shift_row: Wire, code: HermitianCode, spare: int
) -> Wire:
    """Module D of the paper (section IV): it continues a column's l known symbols to a word of the
    code D_l. It does so for A′, between two multiplications by T.

    If there is a register to `spare`, one follows each T.
    """
    moment = pipe.stage(taylor_shift(pipe, b_hat, shift_row), spare)
    continued = _continued(pipe, moment, rows, [code])
    held = pipe.register(continued)
    b_tilde = pipe.stage(taylor_shift(pipe, held, shift_row), spare)
    return b_tilde
