"""What the tracks have come to, from each plan that is `decided`."""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Wire, literal, module, registers
from hermitian_hdl.decoder.key_equation.records import Plan, Status
from hermitian_hdl.decoder.sizes import Sizes


class Word(NamedTuple):
    """Its steps start with it, and again after any erasures. It may have `radius` errors."""

    start: Wire
    steps_start: Wire
    radius: Wire


def next_bit(pipe: Pipe, active: Wire) -> Wire:
    """From a bit for each active track, that of the first one that is not."""
    with_next = pipe.join([literal(1, 1), active.bits(0, active.width - 1)])
    next_track = with_next ^ active
    return next_track


@module("active_tracks")
def active_tracks(pipe: Pipe, spawns: Wire, start: Wire, q: int) -> tuple[Wire, Wire]:
    """A bit for each track that has been spawned, and the number of the newest."""
    active, newest = pipe.wire(q), pipe.number(pipe.basis.half)
    changing, with_next = pipe.on(spawns | start), pipe.join([literal(1, 1), active.bits(0, q - 1)])
    changing.load(active, with_next, clear=start)
    changing.load(newest, newest + 1, clear=~active.bits(0))
    return active, newest


@module("owed_tracks")
def owed(pipe: Pipe, decided: Plan, valid: Wire, start: Wire, q: int) -> Wire:
    """A bit for each track whose latest job has measured a discrepancy."""
    is_owed = registers(pipe, decided.measures, decided.track, valid, [0] * q, start)
    return pipe.join(is_owed)


@module("track_shapes")
def shapes(pipe: Pipe, decided: Plan, valid: Wire, word: Word, sizes: Sizes) -> Wire:
    """The top level of each track, and the bank in which that row was stored."""
    shape = pipe.join([decided.top, decided.start.bits(sizes.row_bits, sizes.bank_bits)])
    writes = valid & (decided.updates | decided.spawns)
    shape_of = registers(pipe, shape, decided.track, writes, range(sizes.q), word.start)
    return pipe.join(shape_of)


@module("footprint")
def footprint(
    pipe: Pipe, decided: Plan, grew: Wire, has_grown: Wire, word: Word, sizes: Sizes
) -> Status:
    """It counts the errors that the tracks find, and notes how far they reach."""

    def largest(column: Wire, level_above: Wire, start: Wire) -> Wire:
        level, most = level_above - 1, pipe.wire(sizes.order_bits)
        order = pipe.join([column, pipe.resized(level, sizes.level_bits)])
        pipe.on((grew & (order > most)) | start).load(most, order, clear=start)
        return most

    errors, start = pipe.wire(max(sizes.count_bits, sizes.level_bits) + 1), word.steps_start
    pipe.on(grew | start).load(errors, errors + decided.weight, clear=start)
    too_many = flag(pipe, has_grown & (errors > word.radius), start)
    frontier = extent = largest(decided.partner, decided.new_mark, start)
    if sizes.with_erasures:
        extent = largest(decided.track, decided.top, word.start)
    count = errors.bits(0, sizes.count_bits)
    return Status.of(errors=count, too_many=too_many, frontier=frontier, extent=extent)
