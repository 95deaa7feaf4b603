"""From densely packed beats to columns, which the staircase makes shorter than a beat."""

from itertools import accumulate

from myhdl import always_comb, block, concat

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.position import scheduled
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.blocks.wiring import both, join, lookup, multiplex, select, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts

_GRAY = (0, 1, 3, 2)


def latency(basis: TowerBasis) -> int:
    return 2 + (basis.half + 1) // 2


@block
def _rotated(y: Wire, x: Wire, distance: int) -> Parts:
    total = len(x)

    @always_comb
    def drive() -> None:
        y.next = concat(x[distance:0], x[total:distance])

    return [drive]


@block
def _rotate(domain: Domain, y: Wire, x: Wire, amount: Wire, unit: int) -> Parts:
    """Rotate down by `unit` bits times `amount`, which has one or two bits in Gray code.

    In plain binary the lanes would share their first level of multiplexers, and synthesis would
    then spend two LUTs on each bit where one is enough.
    """
    distances = [unit * turns for turns in _GRAY[: 1 << len(amount)]]
    choices, turned = [x, *(like(x) for _ in distances[1:])], like(x)
    turn = [_rotated(choices[k], x, distances[k]) for k in range(1, len(choices))]
    choose = multiplex(turned, amount, choices)
    stage = register(domain, y, turned)
    return parts(locals())


@block
def gearbox(
    domain: Domain,
    ports: Ports,
    symbols: Wire,
    *,
    valid: Wire,
    step: Wire,
    column: Wire,
    parity_counts: tuple[int, ...],
    basis: TowerBasis,
) -> Parts:
    """Give each column's message symbols in its first lanes, `latency` clocks after its `step`.

        beat ─┬──────────▶ lanes below the offset ──┬─▶ rotate by the offset ─▶ symbols
              └─▶ held ──▶ the other lanes ─────────┘

    A column starts at a lane that depends on its number alone, so all controls are tables. Its
    parity lanes carry leftovers, which the encoder never reads. `valid` is a clock after `step`.
    """
    q, width = basis.curve.q, basis.width
    needs = [q - count for count in parity_counts]
    offsets = [total % q for total in accumulate(needs[:-1], initial=0)]
    taking = [need > -offset % q for need, offset in zip(needs, offsets, strict=True)]
    final_column = max(j for j in range(q * q) if taking[j])

    takes, final, offset = bit(), bit(), bits(basis.half)
    taken, took, keep = bit(), bit(), bit()
    beat, held, combined = like(symbols), like(symbols), like(symbols)
    from_beat, is_new = [bit() for _ in range(q)], [bit() for _ in range(q)]
    new, old, merged = ([bits(width) for _ in range(q)] for _ in range(3))
    amounts = [bits(min(2, basis.half - place)) for place in range(0, basis.half, 2)]
    due, turns = [like(each) for each in amounts], [*(like(symbols) for _ in amounts), symbols]
    by_column = domain.when(step)

    plan_takes = scheduled(by_column, takes, column, taking)
    plan_final = scheduled(by_column, final, column, [j == final_column for j in range(q * q)])
    plan_offset = scheduled(by_column, offset, column, offsets)
    port = intake(
        domain, ports, takes=takes, final=final, step=step, valid=valid, data=beat, basis=basis
    )

    arrival = both(taken, step, takes)
    wait_taken = register(domain, took, taken)
    keeping = both(keep, domain.enable, took)
    leftover = register(domain.when(keep), held, beat)
    lane_table = [
        lookup(from_beat[lane], offset, [start == 0 or lane < start for start in range(q)])
        for lane in range(q)
    ]
    wait_lane = [register(domain, is_new[lane], from_beat[lane]) for lane in range(q)]
    cut_new, cut_old = split(new, beat), split(old, held)
    merge = [select(merged[lane], is_new[lane], new[lane], old[lane]) for lane in range(q)]
    gather = join(combined, merged)
    stage = register(domain, turns[0], combined)
    amount_table = [
        lookup(amounts[k], offset, [_GRAY[start >> 2 * k & 3] for start in range(q)])
        for k in range(len(amounts))
    ]
    wait_amount = [delay(domain, due[k], amounts[k], 2 + k) for k in range(len(amounts))]
    rotate = [
        _rotate(domain, turns[k + 1], turns[k], due[k], width << 2 * k) for k in range(len(amounts))
    ]
    return parts(locals())
