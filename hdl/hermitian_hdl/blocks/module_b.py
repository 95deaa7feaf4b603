"""Module B of the paper: one symbol a clock in, and A⁻¹ or A′⁻¹ times them out as a column."""

from myhdl import always_seq, block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples, multiply_each
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.blocks.wiring import add, join
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts


@block
def module_b_prime(
    domain: Domain, column: Wire, moment: Wire, last_row: Wire, basis: TowerBasis
) -> Parts:
    """A′⁻¹·d, on the clock after `last_row`. That flag also stays high between columns.

    By Lemma 3, c_0 = d_0 + d_(q−1), and each other c_i is Horner's rule at β_i over d_1 to d_(q−1).

        d ──▶(+)──▶ register i ──┬──▶ c_i
              ▲────── β_i ◀──────┘
    """
    clk, _, enable = domain
    betas = basis.curve.betas[1:]
    first_row, top = bit(), like(moment)
    rest, raised, copies, upcoming = (bits(len(column) - len(moment)) for _ in range(4))

    @always_seq(clk.posedge, reset=None)
    def ends() -> None:
        if enable:
            first_row.next = last_row
            if first_row:
                top.next = moment
            elif last_row:
                top.next = top ^ moment

    times_beta = multiply_each(raised, rest, betas, basis)
    fan_out = multiples(copies, moment, betas**0, basis)
    adder = add(upcoming, raised, copies)
    horner = register(domain, rest, upcoming, clear=first_row)
    out = join(column, [top, rest])
    return parts(locals())


@block
def module_b(
    domain: Domain, column: Wire, symbol: Wire, last_row: Wire, shift_row: Wire, basis: TowerBasis
) -> Parts:
    """A⁻¹·d = A′⁻¹·T·d, two clocks after `last_row`. `shift_row` is as for `taylor_shift`."""
    shifted, moment, last_moment = like(symbol), like(symbol), bit()
    shift = taylor_shift(domain, shifted, symbol, shift_row, basis)
    stage = register(domain, moment, shifted)
    flag = delay(domain, last_moment, last_row, 1)
    prime = module_b_prime(domain, column, moment, last_moment, basis)
    return parts(locals())
