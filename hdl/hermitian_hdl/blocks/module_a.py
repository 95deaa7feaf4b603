"""Module A of the paper: a column in, and A or A′ times it out, one symbol a clock."""

from hermitian_hdl.blocks.linear import add_symbols, multiply_each
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, module


def _moments(pipe: Pipe, column: Wire, load: Wire) -> Wire:
    """Σ β_i^b·c_i, which is row b of A′·c.

    c_i ──▶ register i ──┬──▶ Σ over i ──▶ moment
               ▲── β_i ◀─┘
    """
    advance, terms = pipe.enable, pipe.wire(column.width, column.after(1))
    raised = multiply_each(pipe, terms, pipe.basis.curve.betas, "beta", "β_i")

    @pipe.clocked()
    def step() -> None:
        if advance:
            if load:
                terms.next = column
            else:
                terms.next = raised

    total = add_symbols(pipe, terms)
    moment = pipe.register(total)
    return moment


@module("module_a", aligned=True)
def module_a_prime(pipe: Pipe, column: Wire, load: Wire) -> Wire:
    """Module A of the paper (section IV), for A′: it takes a column at `load`, and gives A′ times
    it, one symbol a clock."""
    return _moments(pipe, column, load)


@module("module_a")
def module_a(pipe: Pipe, column: Wire, load: Wire, shift_row: Wire) -> Wire:
    """Module A of the paper (section IV): it takes a column at `load`, and gives A times it, one
    symbol a clock. It multiplies by A′ and then by T, which the last column skips."""
    shifted = taylor_shift(pipe, _moments(pipe, column, load), shift_row)
    image = pipe.register(shifted)
    return image
