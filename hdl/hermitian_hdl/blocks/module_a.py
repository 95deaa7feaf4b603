"""Module A of the paper: a column in, and A or A′ times it out, one symbol a clock."""

from myhdl import block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import add_symbols, multiply_each
from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.blocks.wiring import select
from hermitian_hdl.signals import Domain, Parts, Wire, like, parts


@block
def module_a_prime(
    domain: Domain, moment: Wire, column: Wire, load: Wire, basis: TowerBasis
) -> Parts:
    """Σ β_i^b·c_i, which is row b of A′·c, on the (b + 2)th clock after `load`.

    c_i ──▶ register i ──┬──▶ Σ over i ──▶ moment
               ▲── β_i ◀─┘
    """
    terms, raised, upcoming, total = like(column), like(column), like(column), like(moment)
    times_beta = multiply_each(raised, terms, basis.curve.betas, basis)
    start = select(upcoming, load, column, raised)
    powers = register(domain, terms, upcoming)
    adder = add_symbols(total, terms)
    out = register(domain, moment, total)
    return parts(locals())


@block
def module_a(
    domain: Domain, image: Wire, column: Wire, load: Wire, shift_row: Wire, basis: TowerBasis
) -> Parts:
    """Row b of A·c on the (b + 3)th clock after `load`.

    One clock before that, `shift_row` is b to multiply by A, or zero to multiply by A′.
    """
    moment, shifted = like(image), like(image)
    prime = module_a_prime(domain, moment, column, load, basis)
    shift = taylor_shift(domain, shifted, moment, shift_row, basis)
    out = register(domain, image, shifted)
    return parts(locals())
