"""Arithmetic on the exponents of ε, which is modulo q² − 1. All ones is another way to write 0."""

from hermitian_hdl.circuit import Pipe, Wire


def rotated(pipe: Pipe, exponent: Wire, places: int) -> Wire:
    """Times 2^places."""
    kept = -places % exponent.width
    return pipe.join([exponent.above(kept), exponent.bits(0, kept)]) if kept else exponent


def added(pipe: Pipe, exponent: Wire, other: Wire) -> Wire:
    total = pipe.padded(exponent, above=1) + other
    return total.bits(0, exponent.width) + total.above(exponent.width)


def times(pipe: Pipe, exponent: Wire, factor: Wire) -> Wire:
    """A register follows each sum."""
    digits = enumerate(factor.split())
    terms = [pipe.gate(rotated(pipe, exponent, places), when=digit) for places, digit in digits]
    while terms[1:]:
        a, b, *others = terms
        terms = [*others, pipe.register(added(pipe, a, b))]
    return terms[0]
