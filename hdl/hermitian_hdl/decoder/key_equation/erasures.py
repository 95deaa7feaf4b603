"""The rounds that come before the steps, and make every locator vanish at the erased points.

    points ─▶ monomials ─▶ table ─▶ datapath ─▶ values ─▶ pivot

At each point, one round measures every locator. The *pivot* is the least that is not zero there.
A job multiplies it by x, keeps what it was as auxiliary 0, and measures it again. If it is the
newest, another job makes its child. The next point's round then first cancels all those values.
`twin.key_equation` does the same.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import count_to, flag
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.dispatch import Delivery, Erasures
from hermitian_hdl.decoder.fields import connect, registers
from hermitian_hdl.decoder.key_equation.controller import Round, priority_arbiter
from hermitian_hdl.decoder.key_equation.monomials import Point, Value, monomials
from hermitian_hdl.decoder.key_equation.table import Feed
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits


class Erasing(NamedTuple):
    """While `erasing`, these rounds take the place of the steps, which begin after `erased`.

    Attributes:
        spawns: one more track becomes active.
        radius: the most errors that a word with these erasures may have.
    """

    erasing: Wire
    erased: Wire
    had_erasures: Wire
    offering: Wire
    track: Wire
    spawns: Wire
    radius: Wire


def never_erasing(pipe: Pipe, code: Wire, sizes: Sizes) -> Erasing:
    low, radii = literal(1, 0), [each.t for each in sizes.codes]
    radius = pipe.keep(pipe.lookup(code, radii, "radius", sizes.count_width))
    return Erasing(low, low, low, low, low, low, radius)


@module("erased_points")
def _points(
    pipe: Pipe,
    erasures: Erasures,
    slots: tuple[Wire, Wire],
    begins: Wire,
    first: Wire,
    taken: Wire,
    sizes: Sizes,
) -> tuple[Wire, Wire, Wire, Wire]:
    """It offers the column and row of each erased point, and passes any other column in a clock.

    It writes one of the `slots`, and reads the other. It returns `offering`, the column, the row,
    and `looking`, which is high until the end.
    """
    arbitrating, scanning = pipe.wire(resets=True), pipe.wire(resets=True)
    moving = pipe.under(~arbitrating)
    column, at_end = count_to(pipe, sizes.columns - 1, moving.enable & scanning, begins, first)
    pipe.drive(scanning, flag(pipe, begins, moving.enable & at_end))
    written_at = address(pipe, erasures.listed_column, slots[0])
    read_at = address(pipe, column, slots[1])
    rows = moving.keep(ram(moving, erasures.erased, written_at, read_at, write=erasures.listing))
    is_due = [moving.delay(scanning, age) for age in range(3)]
    opens = moving.enable & is_due[-1] & (rows != 0)
    arbiter_is_busy, offering, row = priority_arbiter(pipe, opens, rows, taken)
    pipe.drive(arbitrating, arbiter_is_busy)
    looking = (pipe.join(is_due) != 0) | arbitrating
    return offering, moving.delay(column, 3), row, looking


@module("pivot")
def _pivot(pipe: Pipe, value: Value, restart: Wire) -> Wire:
    """Of the tracks whose value is not zero, the first with the lowest top."""
    lowest, has_one = pipe.wire(value.valued_top.width), pipe.wire()
    is_better = value.valued & (value.value != 0) & (~has_one | (value.valued_top < lowest))
    pipe.drive(has_one, flag(pipe, is_better, restart))
    pipe.on(is_better).load(lowest, value.valued_top)
    pivot = pipe.on(is_better).keep(value.valued_track)
    return pivot


@module("eraser")
def eraser(
    pipe: Pipe,
    delivery: Delivery,
    erasures: Erasures,
    word: tuple[Wire, Wire, Wire],
    start: Wire,
    value: Value,
    newest: Wire,
    taking: Wire,
    sizes: Sizes,
) -> tuple[Erasing, dict[str, Wire], Point, Feed]:
    """It opens each round when the one before is done. It gives the flags of the `Round`, the
    point in hand, and the monomials' values there. The `word` is its slot, its code and its
    first column."""
    slot, code, first = word
    has_erasures_in = registers(
        pipe, erasures.has_erasures, delivery.delivered_slot, delivery.arrives, sizes.queued
    )
    has_erasures = pipe.multiplex(slot, has_erasures_in)
    begins, takes, wants_point = start & has_erasures, pipe.wire(), pipe.wire(resets=True)
    slots = delivery.delivered_slot, slot
    has_point, column, row, looking = _points(pipe, erasures, slots, begins, first, takes, sizes)
    point, tabulated, entries = monomials(pipe, takes, column, row, sizes)
    runs_out = wants_point & ~looking
    opens_all, is_last = tabulated | runs_out, flag(pipe, runs_out, start)

    track, for_all, shifts = pipe.number(newest.width), pipe.wire(), pipe.wire()
    answered = value.valued & (value.valued_track == track)
    has_child = shifts & (track == newest) & (track != sizes.q - 1)
    opens_shift = pipe.keep(answered & for_all & ~is_last, reset=True)
    spawns, erased = answered & has_child, pipe.keep(answered & is_last, reset=True)
    goes_on = answered & ~for_all & ~has_child
    wanting = flag(pipe, begins | goes_on, takes | runs_out)
    connect(pipe, (wants_point, takes), (wanting, wants_point & has_point))

    opens, is_final = opens_all | opens_shift | spawns, ~for_all | (track == newest)
    offering = flag(pipe, opens, taking & is_final)
    following = pipe.select(opens_shift, _pivot(pipe, value, opens_all), track + 1)
    moves_on = opens | (offering & taking & ~is_final)
    pipe.on(moves_on).load(track, following, clear=opens_all)
    pipe.on(opens).load(for_all, opens_all)
    pipe.on(opens).load(shifts, opens_shift)
    is_first = flag(pipe, begins, answered)
    flags = {"spawns": ~for_all & ~shifts, "begins": is_first, "erases": literal(1, 1)}
    flags |= {"eliminates": for_all & ~is_first, "shifts": shifts}

    spare = pipe.number(bits(sizes.most_lost) + 1)
    most = pipe.lookup(code, [each.most_lost for each in sizes.of_codes], "most_lost", spare.width)
    pipe.on(start | takes).load(spare, pipe.select(start, most, spare - 1))
    erasing, had_erasures = flag(pipe, begins, erased), pipe.on(start).keep(has_erasures)
    state = Erasing(erasing, erased, had_erasures, offering, track, spawns, spare.above(1))
    return state, flags, point, entries


def in_place_of(pipe: Pipe, erasing: Wire, flags: dict[str, Wire], round_: Round) -> Round:
    """While `erasing`, the round has these flags and no other."""
    fields = {name: wire for name, wire in round_._asdict().items() if wire.width == 1}
    own = {name: flags.get(name, literal(1, 0)) for name in fields}
    return round_._replace(**{name: pipe.select(erasing, own[name], fields[name]) for name in own})
