"""Module B of the paper: one symbol a clock in, and A⁻¹ or A′⁻¹ times them out as a column.

`closing` is high in a column's last row, and stays high between columns.
"""

from hermitian_hdl.blocks.linear import multiply_each
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, module, zeros


def _solved(pipe: Pipe, moment: Wire, last_row: Wire) -> Wire:
    """By Lemma 3, c_0 = d_0 + d_(q−1), and each other c_i is Horner's rule at β_i over the rest.

    d ──▶(+)──▶ register i ──┬──▶ c_i
          ▲────── β_i ◀──────┘
    """
    betas, advance, gates = pipe.basis.curve.betas[1:], pipe.enable, pipe.untimed
    first_row = pipe.register(last_row)
    top = pipe.wire(moment.width)  # c_0
    rest = pipe.wire(len(betas) * moment.width)  # the other c_i
    raised = multiply_each(gates, rest, betas, "next_beta", "β_(i+1)")
    copies, zero = gates.join([moment] * len(betas)), zeros(rest.width)

    @pipe.clocked()
    def step() -> None:
        if advance:
            if first_row:
                top.next = moment
                rest.next = zero
            else:
                rest.next = raised ^ copies
                if last_row:
                    top.next = top ^ moment

    column = gates.join([top, rest])
    return column.timed(moment.after(len(betas) + 1))


@module("module_b", aligned=True)
def module_b_prime(pipe: Pipe, moment: Wire, closing: Wire) -> Wire:
    """Module B of the paper (section IV), for A′: it takes one symbol a clock, and gives A′⁻¹ times
    them as a column."""
    return _solved(pipe, moment, closing)


@module("module_b", aligned=True)
def module_b(pipe: Pipe, symbol: Wire, closing: Wire, shift_row: Wire) -> Wire:
    """Module B of the paper (section IV): it takes one symbol a clock, and gives A⁻¹ times them as
    a column. It multiplies by T, which the last column skips, and then by A′⁻¹."""
    shifted = taylor_shift(pipe, symbol, shift_row)
    moment = pipe.register(shifted)
    return _solved(pipe, moment, pipe.at(closing, moment.time))
