"""The syndromes as a sweep needs them: any q in a row, on every clock.

A term times y^j may reach y^q, which is x^(q+1) + y. So there the sweep needs the *wrapped*
syndrome of order s, which is the sum of those of the orders s and s − (q² − 1).
"""

from typing import NamedTuple

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.counters import count_up
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.dispatch import Delivery
from hermitian_hdl.decoder.fields import column_of, fetched, level_of, like, registers
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits


class Learned(NamedTuple):
    learning: Wire
    learned: Wire


class Feed(NamedTuple):
    """The syndrome of one `order`, while it is `shown`. One that `is_unknown` is shown as zero,
    and again once it is learned."""

    shown: Wire
    order: Wire
    plain: Wire
    wrapped: Wire
    is_unknown: Wire


class Rows(NamedTuple):
    """What to write to each copy of the table."""

    write: Wire
    written_level: Wire
    plain_row: Wire
    wrapped_row: Wire


@module("syndrome_queue")
def _queue(
    moving: Pipe, delivery: Delivery, slot: Wire, code: Wire, start: Wire, sizes: Sizes
) -> tuple[Wire, Wire, Wire]:
    """The syndromes of the words that wait for this engine. It gives those of one word by their
    order: whether one is there, its value, and whether it is unknown."""
    order = count_up(moving, sizes.order_width, moving.enable, start).timed(0)
    level, column = level_of(moving, order), column_of(moving, order)
    is_gap, a, b = map(moving.register, (level < column, level - column, column))
    if 1 << a.width > sizes.q**2:
        a = moving.lookup(a, [*map(sizes.folded, range(1 << a.width))], "folded", a.width)
    codes = [each.row_checks for each in sizes.codes]
    checks = by_code(moving, code, b, codes, "checks", bits(codes[0][0]))
    is_checked = a < checks
    _, _, _, delivered_slot, delivered_a, delivered_b, syndrome, *_ = delivery
    written_at = address(moving, delivered_b, delivered_a, delivered_slot)
    read_at = address(moving, b, like(moving, a, delivered_a), slot)
    stored = fetched(moving, syndrome, written_at, read_at, write=delivery.delivering)
    known = moving.register(stored, clear=is_gap | ~is_checked)
    is_unknown = moving.sample(~is_gap & ~is_checked, known.time)
    is_filled = [literal(1, 1)]
    for _ in range(order.until(known.time)):
        is_filled.append(moving.keep(is_filled[-1], clear=start))
    return is_filled[-1], known.timed(None), is_unknown


@module("feed")
def feed(
    pipe: Pipe,
    delivery: Delivery,
    slot: Wire,
    code: Wire,
    start: Wire,
    running: Wire,
    news: Learned,
    checked_step: Wire,
    sizes: Sizes,
) -> Feed:
    """It shows the syndromes in order, one a clock. It stays at most a level ahead of the steps,
    so the table can be a ring, and it waits at each unknown syndrome until that is learned."""
    q, moves, valid, is_unknown, waits = sizes.q, *(pipe.wire() for _ in range(4))
    plain = pipe.wire(pipe.basis.width)
    is_read, stored, lacks = _queue(pipe.under(moves), delivery, slot, code, start, sizes)
    learning, learned = news
    has_room = pipe.wire()
    shown = running & valid & has_room & ~waits
    passes = shown & ~is_unknown
    pipe.drive(moves, start | ~valid | passes)

    @pipe.clocked()
    def follow() -> None:
        if moves:
            valid.next = is_read and not start
            plain.next = stored
            is_unknown.next = lacks
        elif learning:
            plain.next = learned
            is_unknown.next = False
        waits.next = not (moves or learning) and (waits or shown)

    order = count_up(pipe, sizes.order_width, passes, start)
    level, furthest = level_of(pipe, order), level_of(pipe, checked_step) + 1
    pipe.load(has_room, level <= furthest)
    passing = pipe.on(passes).with_pointer(order)
    earlier = passing.keep(passing.delay(plain, q * q - 2))
    wrapped = plain ^ pipe.gate(earlier, when=level >= q)
    return Feed(shown, order, plain, wrapped, is_unknown)


@module("rows")
def gather(pipe: Pipe, feed: Feed, start: Wire, sizes: Sizes) -> tuple[Rows, Wire]:
    """It gathers each level into a row, and writes that when it is whole or the feed must wait.

    It returns the `rows`, and `fed`, which counts the syndromes that have been written.
    """
    q, column = sizes.q, column_of(pipe, feed.order)
    plain_at = registers(pipe, feed.plain, column, feed.shown, q)
    wrapped_at = registers(pipe, feed.wrapped, column, feed.shown, q)
    write = pipe.keep(feed.shown & (feed.is_unknown | (column == q - 1)))
    order = pipe.keep(feed.order)
    fed = pipe.on(write | start).keep(order + 1, clear=start)
    rows = Rows(write, level_of(pipe, order), pipe.join(plain_at), pipe.join(wrapped_at))
    return rows, fed


def latency(q: int) -> int:
    """Of `window`. A wrong figure would cost registers, but no wrong answer."""
    return 4 if q > 4 else 3


@module("table")
def window(pipe: Pipe, level: Wire, first: Wire, rows: Rows, sizes: Sizes) -> Wire:
    """The q syndromes from column `first` of a level on. Those in the next level are wrapped."""
    q, width, depth = sizes.q, pipe.basis.width, min(bits(sizes.top + 3), sizes.level_width)
    written, wanted = rows.written_level.bits(0, depth), pipe.resized(level, depth)
    plain = ram(pipe, rows.plain_row, written, wanted, write=rows.write)
    wrapped = ram(pipe, rows.wrapped_row, written - 1, wanted, write=rows.write)
    symbols = pipe.register(pipe.join([plain, wrapped.bits(0, (q - 1) * width)]))
    if q > 4:  # a LUT chooses among four, and the sweep has time for two stages
        symbols = _shifted(pipe, symbols, first.bits(2, first.width - 2), width << 2)
    return _shifted(pipe, symbols, first.bits(0, min(2, first.width)), width)


@module("shifter", aligned=True)
def _shifted(pipe: Pipe, x: Wire, places: Wire, stride: int) -> Wire:
    """x without so many places at its low end."""
    count = 1 << places.width
    kept = x.width - (count - 1) * stride
    shifted = pipe.register(
        pipe.multiplex(places, [x.bits(at * stride, kept) for at in range(count)])
    )
    return shifted
