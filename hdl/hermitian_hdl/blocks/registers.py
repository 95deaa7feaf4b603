"""Registers and delay lines. Data needs no reset unless it is fed back, so that is the default."""

from myhdl import always_seq, block, concat

from hermitian_hdl.blocks.wiring import connect, field
from hermitian_hdl.signals import Domain, Parts, Wire, bits, constant, parts


@block
def register(
    domain: Domain, y: Wire, x: Wire, *, reset: bool = False, clear: Wire | None = None
) -> Parts:
    """y takes x when enabled, or zero if `clear` is high. Reset gives y its declared value."""
    clk, rst, enable = domain
    zero = constant(len(y), 0)

    if clear is None:

        @always_seq(clk.posedge, reset=rst if reset else None)
        def load() -> None:
            if enable:
                y.next = x

    else:

        @always_seq(clk.posedge, reset=rst if reset else None)
        def load() -> None:
            if enable:
                y.next = zero if clear else x

    return [load]


@block
def shift_register(domain: Domain, stages: Wire, x: Wire, *, reset: bool = False) -> Parts:
    """x enters at the high end of `stages`, so the oldest value is at the low end."""
    clk, rst, enable = domain
    width, total = len(x), len(stages)
    if width == total:
        return parts({"only": register(domain, stages, x, reset=reset)})

    @always_seq(clk.posedge, reset=rst if reset else None)
    def shift() -> None:
        if enable:
            stages.next = concat(x, stages[total:width])

    return [shift]


@block
def delay(domain: Domain, y: Wire, x: Wire, depth: int, *, reset: bool = False) -> Parts:
    """y is x, `depth` enabled clocks later. Without a reset this maps to shift-register cells."""
    if depth == 0:
        wire = connect(y, x)
    elif depth == 1:
        stage = register(domain, y, x, reset=reset)
    else:
        stages = bits(depth * len(x))
        line = shift_register(domain, stages, x, reset=reset)
        tap = field(y, stages, 0)
    return parts(locals())
