"""The step between A′ and A: A = T·A′, where T[b][k] = C(b,k)·y₀^(b−k) expands (y₀ + β)^b.

In characteristic 2, T is its own inverse, and factors into log₂ q stages. Stage s adds
y₀^(2^s) times symbol b − 2^s to each symbol b that has bit s set.
"""

from myhdl import always_comb, block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.signals import Domain, Parts, Wire, like, parts


@block
def _stage(domain: Domain, y: Wire, x: Wire, row: Wire, place: int, basis: TowerBasis) -> Parts:
    earlier, product, term = like(x), like(x), like(x)
    wait = delay(domain, earlier, x, (1 << place) - 1)
    times = multiples(product, earlier, basis.curve.y0 ** (1 << place), basis)
    hold = register(domain, term, product)

    @always_comb
    def drive() -> None:
        y.next = (x ^ term) if row[place] else x

    return parts(locals())


@block
def taylor_shift(domain: Domain, y: Wire, x: Wire, row: Wire, basis: TowerBasis) -> Parts:
    """T times a column that arrives one symbol a clock, with no latency.

        x ──┬──────────────────────────▶(+)──▶ next stage
            └─▶ delay 2^s ─▶ y₀^(2^s) ───┘ if bit s of row

    Holding `row` at zero passes the column unchanged, as the last column needs.
    """
    steps = [x, *(like(x) for _ in range(basis.half - 1)), y]
    stage = [_stage(domain, steps[s + 1], steps[s], row, s, basis) for s in range(basis.half)]
    return parts(locals())
