"""Module D of the paper: continue the first l symbols of a column to a word of D_l."""

from myhdl import always_comb, block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiply_each, running_sums
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.blocks.wiring import add, connect, join, select, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts


@block
def _stage(
    domain: Domain,
    stored: Wire,
    x: Wire,
    active: Wire,
    *,
    may_start: Wire,
    known: Wire,
    last_row: Wire,
) -> Parts:
    """One stage's register: zero until the stage before it is in use and a symbol is known."""
    idle, stays = bit(), bit()

    @always_comb
    def decide() -> None:
        stays.next = (active or (known and may_start)) and not last_row

    @always_comb
    def invert() -> None:
        idle.next = not stays

    switch = register(domain, active, stays)
    store = register(domain, stored, x, clear=idle)
    return parts(locals())


@block
def module_d_prime(
    domain: Domain,
    y: Wire,
    x: Wire,
    known: Wire,
    last_row: Wire,
    stage_count: int,
    basis: TowerBasis,
) -> Parts:
    """D_l for A′, with no latency. y is x while `known` is high, for the first l rows.

    A word of D_l obeys the recurrence Π(1 − β·z) over the l parity rows. Each factor is a stage
    that stores its input and passes on input − β·stored. Each known symbol switches one more
    stage in. After them, y is the input that makes the last stage's output zero.

        y ──┬────────────────▶(+)──┬────────────────▶(+)── …
            └▶ stored ▶ β ─┬───┘   └▶ stored ▶ β ─┬───┘
                           └──────────(+)─────────┴── … ──▶ y, once `known` is low

    `last_row` clears the stages, and stays high between columns.
    """
    nodes = basis.curve.betas[::-1][:stage_count]
    stored, inputs, sums = ([like(x) for _ in nodes] for _ in range(3))
    active = [bit() for _ in nodes]
    state, products, all_sums = (bits(stage_count * len(x)) for _ in range(3))
    gather = join(state, stored)
    times_beta = multiply_each(products, state, nodes, basis)
    accumulate = running_sums(all_sums, products, len(x))
    cut = split(sums, all_sums)
    source = select(y, known, x, sums[-1])
    feed = [connect(inputs[0], y)] + [add(inputs[s], y, sums[s - 1]) for s in range(1, stage_count)]
    stage = [
        _stage(
            domain,
            stored[s],
            inputs[s],
            active[s],
            may_start=active[s - 1] if s else known,
            known=known,
            last_row=last_row,
        )
        for s in range(stage_count)
    ]
    return parts(locals())


def stages_needed(parity_counts: tuple[int, ...], q: int) -> int:
    """A column that is all parity is passed through, so it needs no stage."""
    return max([1, *(count for count in parity_counts if count < q)])


def latency(pipeline: int) -> int:
    return 1 + 2 * pipeline


@block
def module_d(
    domain: Domain,
    y: Wire,
    x: Wire,
    *,
    known: Wire,
    last_row: Wire,
    shift_row: Wire,
    stage_count: int,
    pipeline: int,
    basis: TowerBasis,
) -> Parts:
    """D_l for A, as T·D′·T. `pipeline` is 1 to put a register after each T, or else 0.

    The controls arrive with x. `shift_row` is as for `taylor_shift`.
    """
    unshifted, moment, continued, held, shifted = (like(x) for _ in range(5))
    known_here, last_here, row_out = bit(), bit(), like(shift_row)
    shift_in = taylor_shift(domain, unshifted, x, shift_row, basis)
    stage_in = delay(domain, moment, unshifted, pipeline)
    wait_known = delay(domain, known_here, known, pipeline)
    wait_last = delay(domain, last_here, last_row, pipeline)
    prime = module_d_prime(domain, continued, moment, known_here, last_here, stage_count, basis)
    hold = register(domain, held, continued)
    wait_row = delay(domain, row_out, shift_row, pipeline + 1)
    shift_out = taylor_shift(domain, shifted, held, row_out, basis)
    stage_out = delay(domain, y, shifted, pipeline)
    return parts(locals())
