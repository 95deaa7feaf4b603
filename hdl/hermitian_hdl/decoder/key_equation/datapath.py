"""The solver's datapath. A job sweeps one locator, a tile on each clock.

    g ─────────────▶ ×μ ─▶(+)─┬─▶ f       syndromes
                           ▲  └─────────▶ dot product ─▶ Σ ─▶ discrepancy
    f ─▶ rotator ──────────┴─▶ g, if f grows

Each row of a locator meets one row of the table of syndromes, which is its *place*. A tile has W
rows, and the datapath has a *bank* for each. Bank w takes the places that are w modulo W. An
auxiliary is only ever added at the places where it was saved, so it never moves. A locator moves
up a place every q steps, so it is rotated from the banks in which it was stored.

Tile 0 has a locator's top W rows, so growth moves nothing either. A locator is a triangle, as level
l has no column above l, and the sweep leaves out the tiles that lie outside it.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.multiplier import dot_product, each_times, product, spread
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram, sign
from hermitian_hdl.decoder.key_equation import table
from hermitian_hdl.decoder.key_equation.records import Job, Result, Terms
from hermitian_hdl.decoder.key_equation.tiles import Tile, covers, tile_counter
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies

_GRAY = (0, 1, 3, 2)


class Swept(NamedTuple):
    result: Result
    copy: Terms
    is_sweeping: Wire


@module("auxiliaries")
def _auxiliaries(pipe: Pipe, tile: Tile, job: Job, top_bank: Wire, old: Wire, sizes: Sizes) -> Wire:
    """The q auxiliaries. A tile of f lies across two tiles of g, an upper and a lower one, and each
    bank reads the one that has its place."""
    count, index = sizes.tile_rows, pipe.resized(tile.index, sizes.top_bits - sizes.bank_bits + 1)
    lower_tile = index - quotient(job.offset, count)
    tiles = [pipe.register(lower_tile), pipe.register(lower_tile - 1)]
    group, top = (pipe.at(x, tiles[0].time) for x in (tile.group, job.partner_top))
    exists = [job.has_partner & ~sign(x) & covers(pipe, top, x, group, sizes) for x in tiles]
    lacks_tile = [pipe.register(~each) for each in exists]
    within = [each.bits(0, sizes.tile_bits) for each in tiles]
    write_at, write = address(pipe, tile.group, tile.index, job.partner), tile.valid & job.grows
    alignment = pipe.join([top_bank, remainder(job.offset, count)])

    def bank(number: int, old_row: Wire) -> Wire:
        table = [(top - number) % count < offset for offset in range(count) for top in range(count)]
        in_upper = pipe.register(pipe.lookup(alignment, table, f"in_upper{number}"))
        own_tile = pipe.register(pipe.multiplex(in_upper, within))
        read_at = address(pipe, tile.group, own_tile, job.partner)
        is_outside = pipe.register(pipe.multiplex(in_upper, lacks_tile))
        stored = ram(pipe, old_row, write_at, read_at, write=write)
        row = pipe.register(stored, clear=is_outside)
        return row

    auxiliary = pipe.join([bank(*each) for each in enumerate(old.split(sizes.group_width))])
    return auxiliary


@module("locators")
def _locators(pipe: Pipe, tile: Tile, job: Job, new: Wire, due: int, sizes: Sizes) -> Wire:
    """The q locators of each context. It gives a tile as it was stored, at the time `due`."""
    is_outside = pipe.register(~covers(pipe, job.old_top, tile.index, tile.group, sizes))
    write_at = address(pipe, tile.group, tile.index, job.track, job.context)
    write, read_at = tile.valid & (job.updates | job.spawns), pipe.at(write_at, due - 2)
    bank = [ram(pipe, row, write_at, read_at, write=write) for row in new.split(sizes.group_width)]
    banks = pipe.join(bank)
    stored = pipe.register(banks, clear=is_outside)
    return stored


@module("rotator", aligned=True)
def _rotated(pipe: Pipe, x: Wire, count: Wire, stride: int) -> Wire:
    """x rotated towards its high end, by so many strides. The count is a Gray code. In binary, the
    outputs would share their first multiplexers, and synthesis would spend two LUTs on each."""
    lows = (x.width - steps * stride for steps in range(1, 1 << count.width))
    by = [x, *(pipe.join([x.above(low), x.bits(0, low)]) for low in lows)]
    rotated = pipe.multiplex(count, [by[steps] for steps in _GRAY[: len(by)]])
    return rotated


@module("child")
def _child(pipe: Pipe, tile: Tile, job: Job, top_bank: Wire, auxiliary: Wire, sizes: Sizes) -> Wire:
    """y times the auxiliary, which is a shift by one column, or else the polynomial 1."""
    width, starts_row, shifted = sizes.symbol_bits, tile.group == 0, []
    one, is_first_track = literal(width, pipe.basis.inner(1)), ~job.has_partner
    is_first_track, top_bank = (pipe.at(x, auxiliary.after(-1)) for x in (is_first_track, top_bank))
    rows = [row.split(width) for row in auxiliary.split(sizes.group_width)]
    has_one = [is_first_track & (top_bank == bank) for bank in range(len(rows))]
    first = [pipe.gate(one, when=each) for each in has_one]
    for seed, (*lower, highest) in zip(first, rows, strict=True):
        carry = pipe.register(pipe.select(starts_row, seed, highest.timed(auxiliary.after(-1))))
        shifted += [carry, *lower]
    child = pipe.join(shifted)
    return child


@module("update")
def _update(pipe: Pipe, tile: Tile, job: Job, sizes: Sizes) -> tuple[Wire, Wire]:
    """Each tile of the locator, as it was and as it becomes."""
    width, stride = sizes.lanes * sizes.symbol_bits, sizes.group_width
    old, new = pipe.loop(width, latencies.UPDATE - 1), pipe.loop(width, latencies.UPDATE)
    top_bank = remainder(quotient(job.start, sizes.q), sizes.tile_rows)
    auxiliary = _auxiliaries(pipe, tile, job, top_bank, old, sizes)
    stored = _locators(pipe, tile, job, new, latencies.UPDATE - 3, sizes)

    # A LUT chooses among four, so the rotator has two stages.
    moved = pipe.register(top_bank - job.rotation)
    low, far = remainder(moved, min(sizes.tile_rows, 4)), quotient(moved, 4)
    near = pipe.register(pipe.lookup(low, _GRAY[: 1 << low.width], "gray", low.width))
    rotated = pipe.register(_rotated(pipe, stored, near, stride))
    aligned = _rotated(pipe, rotated, far, 4 * stride) if far.value is None else rotated
    child = _child(pipe, tile, job, top_bank, auxiliary, sizes)
    pipe.close(old, pipe.register(pipe.select(job.spawns, child, aligned)))

    factor = product(pipe, job.mu, job.scale)
    multiples = spread(pipe, factor, auxiliary, clear=job.spawns)
    pipe.close(new, each_times(pipe, auxiliary, multiples, old))
    return old, new


@module("datapath")
def datapath(
    pipe: Pipe, jobs: Stream[Job], entry: table.Entry, context: Wire, sizes: Sizes
) -> Swept:
    """It does one job after another. The `entry` is for the table of the solver's `context`."""
    tile = tile_counter(pipe, jobs.valid, jobs.ready, jobs.payload.top, sizes)
    job = jobs.payload.map(pipe.on(jobs.ready).keep).timed(0)
    old, new = _update(pipe, tile, job, sizes)
    syndromes = table.table(pipe, job, tile, new.after(-table.LATENCY), entry, context, sizes)
    share = dot_product(pipe, new, syndromes)
    total = pipe.loop(share.width, share.time)
    # The reset keeps this delay out of an FPGA's shift registers, whose outputs are slow.
    so_far = pipe.gate(total, unless=pipe.at(tile.is_first, share.time, reset=True))
    discrepancy = so_far ^ share
    pipe.feed_back(total, discrepancy)

    ends = tile.valid & tile.is_last
    result = Result(
        is_done=ends & ~job.evaluates & ~job.copies,
        is_measured=ends & job.measures,
        is_probed=ends & job.probes,
        is_evaluated=ends & job.evaluates,
        track=job.track,
        top=job.top,
        start=job.start,
        discrepancy=discrepancy,
    )
    depth = pipe.join([job.start.bits(sizes.row_bits, sizes.bank_bits), tile.index])
    copy = Terms.of(
        valid=tile.valid & job.copies,
        depth=pipe.resized(depth, sizes.depth_bits),
        group=tile.group,
        symbols=old.bits(0, sizes.group_width),
    )
    result, copy = result.sample(latencies.sweep(sizes)), copy.sample(old.time)
    return Swept(result=result, copy=copy, is_sweeping=tile.valid.timed(None))
