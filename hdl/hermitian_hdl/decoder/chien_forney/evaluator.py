"""Ω for one locator after another. `twin.evaluator` says what that is.

Ω is a correlation of the locator with the syndromes. So one row of the locator stands still while
the syndromes slide past it, and each row adds its share to every coefficient.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import count_up, flag
from hermitian_hdl.blocks.multiplier import dot_product
from hermitian_hdl.circuit import Pipe, TimingError, Wire, address, literal, module, ram
from hermitian_hdl.decoder.fields import (
    all_at,
    column_of,
    level_of,
    registers,
    sampled,
    timed,
)
from hermitian_hdl.decoder.key_equation import Copy, Feed, Handover
from hermitian_hdl.decoder.pointers import fifo_pointer
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Supply(NamedTuple):
    """A row for the search's memory, which holds two tracks: each one's locator, and its Ω."""

    supplying: Wire
    supplied_at: Wire
    supplied_row: Wire


class Stock(NamedTuple):
    """For how many tracks the locator has been supplied, and Ω too."""

    locators: Wire
    evaluators: Wire
    even_top: Wire
    odd_top: Wire
    evaluating: Wire


def row_address(pipe: Pipe, level: Wire, is_omega: Wire, track: Wire, sizes: Sizes) -> Wire:
    return pipe.join([pipe.resized(level, bits(sizes.top + sizes.q - 1)), is_omega, track.bits(0)])


class _Walk(NamedTuple):
    """While `sliding`, the syndromes up to `place` meet the row at `level`, for one `order`."""

    copying: Wire
    sliding: Wire
    track: Wire
    level: Wire
    at_top: Wire
    place: Wire
    order: Wire
    at_end: Wire


@module("walk")
def _walk(pipe: Pipe, begins: Wire, wanted: Wire, track: Wire, top: Wire, sizes: Sizes) -> _Walk:
    """For one track: a clock to copy each row, and then a slide for each row. It stops as soon as
    the track is not `wanted`."""
    copying, sliding, at_end = pipe.wire(resets=True), pipe.wire(resets=True), pipe.wire()
    next_row = copying | (sliding & at_end)
    level = pipe.wire(top.width)
    at_top = level == top
    pipe.drive(level, count_up(pipe, top.width, next_row, begins | (next_row & at_top)))
    pipe.drive(copying, flag(pipe, begins, at_top))
    pipe.drive(sliding, flag(pipe, copying & at_top, ~wanted | (at_end & at_top)))

    order, again = pipe.wire(bits(sizes.evaluator_order(sizes.top))), ~sliding | at_end
    next_level = pipe.gate(level + 1, when=sliding)
    coming = pipe.resized(pipe.padded(next_level, below=pipe.basis.half), order.width)
    pipe.load(order, pipe.select(again, coming + sizes.evaluator_order(0), order - 1))
    pipe.load(at_end, ~again & (order == 1))
    place = count_up(pipe, order.width, literal(1, 1), again)
    walk = _Walk(copying, sliding, track, level, at_top, place, order, at_end)
    return timed(walk, 0)


@module("window")
def _window(pipe: Pipe, place: Wire, plain: Wire, wrapped: Wire, q: int) -> Wire:
    """The latest q syndromes, with zeros before order 0. Those of a later level than the oldest
    one's are wrapped."""
    is_first = pipe.sample(pipe.register(place == 0), plain.time)
    ends_level = pipe.sample(pipe.register(column_of(pipe, place) == q - 1), plain.time)
    width, time = plain.width, plain.after(1)
    plains, window = pipe.wire(q * width), pipe.wire(q * width)
    plain, wrapped = plain.timed(None), wrapped.timed(None)
    next_plains = pipe.join([pipe.gate(plains.above(width), unless=is_first), plain])
    older = pipe.select(ends_level, plains.above(width), window.above(width))
    pipe.load(plains, next_plains)
    newest = pipe.select(ends_level, plain, wrapped)
    pipe.load(window, pipe.join([pipe.gate(older, unless=is_first), newest]))
    return window.timed(time)


@module("coefficients")
def _coefficients(pipe: Pipe, share: Wire, walk: _Walk, sizes: Sizes) -> Wire:
    """It adds each row's share to the sum of those before. A row reaches q orders more than the
    row below it, and those start from zero."""
    total = pipe.loop(share.width, share.after(1))
    read_at = pipe.at(walk.order, share.after(-2))
    if read_at.until(total.time) >= sizes.evaluator_order(1) + 1:
        raise TimingError("a coefficient of Ω would be read before its last share was written")
    stored = ram(pipe, total, walk.order, read_at, write=walk.sliding)
    is_new = pipe.register((walk.level == 0) | (walk.place < sizes.q))
    earlier = pipe.register(stored, clear=is_new)
    pipe.close(total, pipe.register(earlier ^ share))
    return total


@module("kept_syndromes")
def _kept(pipe: Pipe, feed: Feed, handed: Wire, place: Wire, sizes: Sizes) -> tuple[Wire, Wire]:
    """The plain and the wrapped syndrome of one order. Those of the next word may be coming in."""
    filling, feed = (
        fifo_pointer(pipe, handed, 1) if sizes.overlaps else literal(1, 0),
        timed(feed, 0),
    )
    is_kept = pipe.register(feed.shown & (feed.order <= sizes.evaluator_order(sizes.top)))
    pair = pipe.register(pipe.join([feed.plain, feed.wrapped]))
    written_at = pipe.register(address(pipe, pipe.resized(feed.order, place.width), filling))
    stored = ram(pipe, pair, written_at, address(pipe, place, ~filling), write=is_kept)
    plain, wrapped = pipe.register(stored).split(feed.plain.width)
    return plain, wrapped


@module("supply")
def _supply(pipe: Pipe, walk: _Walk, row: Wire, total: Wire, sizes: Sizes) -> Supply:
    """Each row of the locator while it is copied. Then in the last slide, each row of Ω."""
    q, width, level = sizes.q, total.width, level_of(pipe, walk.order)
    is_final, column = walk.sliding & walk.at_top, column_of(pipe, walk.order)
    is_monomial = pipe.register(is_final & (level >= column))
    coefficient = pipe.gate(total, when=is_monomial)
    omega = pipe.loop(q * width, coefficient.time)
    pipe.feed_back(omega, pipe.join([coefficient, omega.bits(0, (q - 1) * width)]))
    omega_at = row_address(pipe, level, literal(1, 1), walk.track, sizes)
    locator_at = row_address(pipe, walk.level, literal(1, 0), walk.track, sizes)
    whole = Supply(is_final & (column == 0), omega_at, omega.timed(coefficient.after(1)))
    of_omega = timed(all_at(pipe, whole, latencies.evaluator(sizes) - 1), 0)
    of_locator = timed(all_at(pipe, Supply(walk.copying, locator_at, row), row.time), 0)
    copies = of_locator.supplying
    supply = Supply(
        pipe.register(copies | of_omega.supplying),
        pipe.register(pipe.select(copies, of_locator.supplied_at, of_omega.supplied_at)),
        pipe.register(pipe.select(copies, of_locator.supplied_row, of_omega.supplied_row)),
    )
    return sampled(pipe, supply, 1)


@module("evaluator")
def evaluator(
    pipe: Pipe, handover: Handover, copy: Copy, feed: Feed, wanted: Wire, in_use: Wire, sizes: Sizes
) -> tuple[Supply, Stock]:
    """While a word is `wanted`, it supplies its locators and their evaluators, at most one track
    ahead of the one `in_use`."""
    q, handed, latency = sizes.q, handover.handed, latencies.evaluator(sizes)
    copied_top = copy.copied_top.bits(0, bits(sizes.top))
    top_of = registers(pipe, copied_top, copy.copied_track, copy.copying, q)
    newest, evaluating = pipe.on(handed).keep(handover.newest), pipe.wire()
    locators, evaluators = pipe.wire(in_use.width), pipe.wire(in_use.width)
    track = evaluators.bits(0, newest.width)
    ahead = evaluators.bits(0, 2) - in_use.bits(0, 2)
    may_begin = wanted & ~evaluating & (evaluators <= newest) & (ahead != 2)
    begins = pipe.keep(may_begin, reset=True)
    top = pipe.keep(pipe.multiplex(track, top_of))
    even_top, odd_top = registers(pipe, top, track.bits(0), begins, 2)
    walk = _walk(pipe, begins, wanted, track, top, sizes)

    window = _window(pipe, walk.place, *_kept(pipe, feed, handed, walk.place, sizes), q)
    row_at = pipe.at(address(pipe, walk.level, walk.track), window.after(-2))
    copied_at = address(pipe, copy.copied_level, copy.copied_track)
    row = pipe.register(ram(pipe, copy.copied_row, copied_at, row_at, write=copy.copying))
    total = _coefficients(pipe, dot_product(pipe, row, window), walk, sizes)
    supply = _supply(pipe, walk, row, total, sizes)

    copied = pipe.sample(walk.copying & walk.at_top, row.after(1))
    evaluated = pipe.sample(walk.sliding & walk.at_top & walk.at_end, latency)
    sliding = walk.sliding.timed(None)
    stopped = pipe.delay(pipe.keep(sliding) & ~sliding, latency - 1)
    pipe.drive(locators, count_up(pipe, in_use.width, copied, handed))
    pipe.drive(evaluators, count_up(pipe, in_use.width, evaluated, handed))
    pipe.drive(evaluating, flag(pipe, may_begin, stopped))
    return supply, Stock(locators, evaluators, even_top, odd_top, evaluating)
