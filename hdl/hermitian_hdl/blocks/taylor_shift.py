"""The step between A′ and A: A = T·A′, where T[b][k] = C(b,k)·y₀^(b−k) expands (y₀ + β)^b.

In characteristic 2, T is its own inverse, and factors into log₂ q stages. Stage s adds
y₀^(2^s) times symbol b − 2^s to each symbol b that has bit s set.
"""

from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.circuit import Pipe, Wire, module


def _stage(pipe: Pipe, x: Wire, adds: Wire, span: int) -> Wire:
    earlier = pipe.delay(x, span - 1)
    product = multiples(pipe, earlier, pipe.basis.curve.y0**span, f"y0_pow{span}", f"y₀^{span}")
    addend = pipe.register(product).timed(x.time)
    stage = pipe.select(adds, x ^ addend, x)
    return stage


@module("taylor_shift", aligned=True)
def taylor_shift(pipe: Pipe, symbol: Wire, row: Wire) -> Wire:
    """T times a column that arrives one symbol a clock, where the paper's A is T·A′. Holding `row`
    at zero passes the column unchanged, as the last column needs.

        x ──┬──────────────────────────▶(+)──▶ next stage
            └─▶ delay 2^s ─▶ y₀^(2^s) ───┘ if bit s of row
    """
    shifted = symbol
    for place in range(row.width):
        shifted = _stage(pipe, shifted, row.bits(place), 1 << place)
    return shifted
