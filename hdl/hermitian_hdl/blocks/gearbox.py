"""From densely packed beats to columns, which the staircase makes shorter than a beat."""

from itertools import accumulate

from myhdl import always_comb, block, concat

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.position import scheduled
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.blocks.wiring import both, field, join, lookup, select, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts


def latency(basis: TowerBasis) -> int:
    return 2 + (basis.half + 1) // 2


@block
def _rotate(domain: Domain, y: Wire, x: Wire, offset: Wire, place: int, width: int) -> Parts:
    """Rotate down by 2^place symbols if that bit of the offset was set. Two stages share a clock."""
    clocks_late, registered = 2 + place // 2, place % 2 == 1 or place == len(offset) - 1
    digit, wanted, turned = bit(), bit(), like(x)
    distance, total = width << place, len(x)
    pick = field(digit, offset, place)
    wait = delay(domain, wanted, digit, clocks_late)

    @always_comb
    def turn() -> None:
        turned.next = concat(x[distance:0], x[total:distance]) if wanted else x

    stage = delay(domain, y, turned, int(registered))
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
    parity lanes carry leftovers, which the encoder never reads. `valid` comes one clock after `step`.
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
    turns = [*(like(symbols) for _ in range(basis.half)), symbols]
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
    rotate = [
        _rotate(domain, turns[place + 1], turns[place], offset, place, width)
        for place in range(basis.half)
    ]
    return parts(locals())
