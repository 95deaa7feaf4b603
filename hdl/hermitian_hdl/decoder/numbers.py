"""The parts of an order or a position, and arithmetic on the exponents of ε."""

from hermitian_hdl.circuit import Pipe, Wire, literal
from hermitian_hdl.parameters import bits


def quotient(x: Wire, divisor: int) -> Wire:
    """By a power of two."""
    low = divisor.bit_length() - 1
    return x.above(low) if low < x.width else literal(1, 0).timed(x.time)


def remainder(x: Wire, divisor: int) -> Wire:
    """By a power of two."""
    return x.bits(0, bits(divisor - 1)) if divisor > 1 else literal(1, 0).timed(x.time)


def rotated(pipe: Pipe, exponent: Wire, places: int) -> Wire:
    """Times 2^places. Exponents are modulo q² − 1, so all ones is another way to write 0."""
    kept = -places % exponent.width
    doubled = pipe.join([exponent.above(kept), exponent.bits(0, kept)]) if kept else exponent
    return doubled


def added(pipe: Pipe, exponent: Wire, other: Wire) -> Wire:
    with_carry = pipe.padded(exponent, above=1) + other
    folded = with_carry.bits(0, exponent.width) + with_carry.above(exponent.width)
    return folded
