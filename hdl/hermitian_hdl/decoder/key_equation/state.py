"""The small numbers that Kötter's algorithm keeps for one word."""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.blocks.multiplier import inverse
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.fields import registers, timed
from hermitian_hdl.decoder.key_equation.controller import Starts
from hermitian_hdl.decoder.sizes import Sizes


class Growth(NamedTuple):
    """While `grown`, a track has found `weight` errors, and its old locator is the new partner."""

    grown: Wire
    track: Wire
    partner: Wire
    top: Wire
    old_top: Wire
    mark: Wire
    weight: Wire
    mu: Wire


class State(NamedTuple):
    top_of: list[Wire]
    mark_of: list[Wire]
    partner_top_of: list[Wire]
    scale_of: list[Wire]


class Footprint(NamedTuple):
    """How many errors have been `found`, and the largest order that they account for. The
    `extent` is that order for the errors and the erasures together."""

    too_many: Wire
    frontier: Wire
    extent: Wire
    found: Wire


class Measured(NamedTuple):
    """While `measured`, a track's discrepancy or value. It is `returned` for the next step."""

    measured: Wire
    returned: Wire
    returned_track: Wire
    discrepancy: Wire


@module("state")
def state(pipe: Pipe, growth: Growth, starts: Starts, sizes: Sizes) -> tuple[State, Wire]:
    """Each locator's top level. Each auxiliary's mark, top level and inverse discrepancy.

    It returns those, and a flag that is high while some of them are still being written.
    """
    q, width = sizes.q, sizes.top_width
    grown, track, partner, top, old_top, mark, _, mu = timed(growth, 0)
    rising, empty = (starts.steps, range(q)), (starts.steps, [0] * q)
    top_of = registers(pipe, top, track, grown, q, (starts.word, range(q)))
    mark_of = registers(pipe, pipe.resized(mark, width), partner, grown, q, rising)
    partner_top_of = registers(pipe, old_top, partner, grown, q, empty)
    reciprocal = inverse(pipe, mu)
    scale_of = registers(pipe, reciprocal, partner, grown, q, empty)
    ages = range(grown.until(reciprocal.time) + 1)
    under_way = pipe.join([pipe.delay(grown, age).timed(None) for age in ages])
    return State(top_of, mark_of, partner_top_of, scale_of), under_way != 0


def _largest(pipe: Pipe, order: Wire, valid: Wire, start: Wire) -> Wire:
    largest = pipe.wire(order.width)
    changes = (valid & (order > largest)) | start
    pipe.on(changes).load(largest, order, clear=start)
    return largest


@module("footprint")
def footprint(pipe: Pipe, growth: Growth, starts: Starts, radius: Wire, sizes: Sizes) -> Footprint:
    """It counts the errors that the tracks find, and says when they are more than the `radius`."""
    found = pipe.wire(max(sizes.count_width, growth.weight.width) + 1)
    start, grown = starts.steps, growth.grown
    pipe.on(grown | start).load(found, found + growth.weight, clear=start)
    too_many = flag(pipe, ~start & (found > radius), start)
    frontier = extent = _largest(pipe, pipe.join([growth.partner, growth.mark - 1]), grown, start)
    if sizes.with_erasures:
        extent = _largest(pipe, pipe.join([growth.track, growth.top - 1]), grown, starts.word)
    return Footprint(
        too_many, frontier, pipe.resized(extent, frontier.width), found.bits(0, sizes.count_width)
    )


@module("returns")
def returns(
    pipe: Pipe, measured: Measured, used: Wire, start: Wire, q: int
) -> tuple[list[Wire], Wire]:
    """Each track's discrepancy. They are used in the order in which they come, so a count says
    whether the next one is there. It is kept as so many ones."""
    is_measured, comes, track, discrepancy = measured
    mu_of, waiting = registers(pipe, discrepancy, track, is_measured, q), pipe.wire(q)
    more = pipe.join([literal(1, 1), waiting.bits(0, q - 1)])
    fewer = pipe.padded(waiting.above(1), above=1)
    pipe.on(start | (comes != used)).load(waiting, pipe.select(comes, more, fewer), clear=start)
    return mu_of, waiting.bits(0)
