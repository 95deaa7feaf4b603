"""The solver's datapath. A job sweeps one track from its lowest terms to its highest.

    g ─▶ align ─▶ ×μ ─▶(+)─┬─▶ f        syndromes
                        ▲  └──────────▶ dot product ─▶ Σ ─▶ discrepancy
    f ──────────────────┴─▶ g, if f grows

A polynomial's rows are numbered from its top, so multiplying it by x moves nothing. An engine of
width W sweeps a *group* of W rows a clock. Row k lies in bank k mod W, as part of group k div W.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.multiplier import dot_product, each_times, product, spread
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram, sign
from hermitian_hdl.decoder.fields import (
    column_of,
    divided,
    each,
    level_of,
    sampled,
    timed,
)
from hermitian_hdl.decoder.key_equation import table
from hermitian_hdl.decoder.key_equation.controller import Round
from hermitian_hdl.decoder.key_equation.issue_stages import Job
from hermitian_hdl.decoder.key_equation.monomials import Point, Value, point_value
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Result(NamedTuple):
    """While `done`, a job's discrepancy."""

    done: Wire
    measured_track: Wire
    discrepancy: Wire


class Copy(NamedTuple):
    """A row of a finished locator, on its way to the Chien search."""

    copying: Wire
    copied_track: Wire
    copied_top: Wire
    copied_level: Wire
    copied_row: Wire


class _Counter(NamedTuple):
    """The `group` in hand. Beyond `old_group` and `partner_group`, f and g are zero."""

    sweeping: Wire
    is_first: Wire
    is_last: Wire
    group: Wire
    old_group: Wire
    partner_group: Wire
    offset_groups: Wire
    offset_banks: Wire


@module("group_counter")
def _group_counter(
    pipe: Pipe, job: Job, round_: Round, sizes: Sizes
) -> tuple[_Counter, Job, Round, Wire]:
    """It takes a job, and counts its groups down to zero.

    It returns the counter, the job and round in hand, and `is_free`.
    """
    banks, width = sizes.width, bits(sizes.top // sizes.width)
    sweeping, is_last, group = pipe.wire(resets=True), pipe.wire(), pipe.wire(width)
    is_free = ~sweeping | is_last
    taking = pipe.on(is_free)
    taking.load(sweeping, job.valid, reset=True)
    first_group, _ = divided(pipe, job.top, banks, width)
    pipe.load(group, pipe.select(is_free, first_group, group - 1))
    pipe.load(is_last, pipe.select(is_free, first_group == 0, group == 1))
    old_group = taking.keep(divided(pipe, job.old_top, banks, width)[0])
    partner_group = taking.keep(divided(pipe, job.partner_top, banks, width)[0])
    offsets = map(taking.keep, divided(pipe, job.offset, banks, width))
    is_first = pipe.keep(is_free)
    counter = _Counter(sweeping, is_first, is_last, group, old_group, partner_group, *offsets)
    job, round_ = each(taking.keep, job), each(taking.keep, round_)
    return timed(counter, 0), timed(job, 0), timed(round_, 0), is_free


@module("auxiliary_bank")
def _auxiliary_bank(
    pipe: Pipe, counter: _Counter, job: Job, is_empty: Wire, old_row: Wire, room: int
) -> Wire:
    """One bank of the auxiliaries. If the offset pushes its row past the end of the group, it
    reads the group before."""
    spills = pipe.padded(counter.offset_banks, above=2) >= room
    group = pipe.register(pipe.padded(counter.group, above=1) - counter.offset_groups - spills)
    within = group.bits(0, counter.group.width)
    is_outside = pipe.register(sign(group) | (within > counter.partner_group) | is_empty)
    written_at, read_at = (address(pipe, at, job.partner) for at in (counter.group, within))
    stored = ram(pipe, old_row, written_at, read_at, write=counter.sweeping & job.grows)
    row = pipe.register(stored, clear=is_outside)
    return row


@module("auxiliaries")
def _auxiliaries(
    pipe: Pipe, counter: _Counter, job: Job, is_empty: Wire, old_row: list[Wire]
) -> list[Wire]:
    """The q auxiliaries. For each bank of f, it gives the row of g that the offset brings there."""
    count = len(old_row)
    stored = [
        _auxiliary_bank(pipe, counter, job, is_empty, old, count - bank)
        for bank, old in enumerate(old_row)
    ]
    turned = ([stored[(bank - n) % count] for n in range(count)] for bank in range(count))
    aligned = [pipe.register(pipe.multiplex(counter.offset_banks, rows)) for rows in turned]
    return aligned


@module("locators")
def _locators(
    pipe: Pipe, counter: _Counter, job: Job, is_new: Wire, new_row: list[Wire]
) -> list[Wire]:
    """The q locators. Each bank gives its old row a clock before the new one is due."""
    place, write = (
        address(pipe, counter.group, job.track),
        counter.sweeping & (job.updates | is_new),
    )
    spare = 1 if len(new_row) > 1 else 0  # wide block RAMs lie far from the multipliers
    read_at = pipe.at(place, new_row[0].after(-3 - spare))
    is_outside = pipe.register(is_new | (counter.group > counter.old_group))
    stored = [ram(pipe, new, place, read_at, write=write) for new in new_row]
    old_row = [pipe.register(pipe.stage(row, spare), clear=is_outside) for row in stored]
    return old_row


@module("update")
def _update(
    pipe: Pipe, counter: _Counter, job: Job, round_: Round, sizes: Sizes
) -> tuple[list[Wire], list[Wire]]:
    """Each row of the locator, as it was and as it becomes. The first locator begins as 1, and a
    child as y times the auxiliary that its parent has just become."""
    q, width, banks = sizes.q, pipe.basis.width, range(sizes.width)
    begins = round_.begins & (round_.cancels | round_.erases)
    is_new = round_.spawns | begins
    new_row = [pipe.loop(q * width, latencies.ROW_UPDATE) for _ in banks]
    old_row = _locators(pipe, counter, job, is_new, new_row)
    auxiliary = _auxiliaries(pipe, counter, job, begins, old_row)
    multiple = spread(pipe, product(pipe, job.mu, job.scale), auxiliary[0])
    for bank in banks:
        lowest = pipe.resized(begins & (bank == 0), width)
        times_y = pipe.join([lowest, auxiliary[bank].bits(0, (q - 1) * width)])
        spawned = pipe.register(times_y, clear=~is_new)
        total = each_times(pipe, auxiliary[bank], multiple, old_row[bank], spawned)
        pipe.close(new_row[bank], total)
    return old_row, new_row


def _levels(
    pipe: Pipe, job: Job, depth: Wire, erases: Wire, point: Point | None, sizes: Sizes
) -> tuple[list[Wire], Wire]:
    """Where each bank's window of the table starts: its level, and the column for all of them."""
    above, first = level_of(pipe, job.place) - depth, column_of(pipe, job.place)
    if point:
        own = pipe.resized(job.top, above.width) - depth + 1
        for_point = pipe.select(
            point.is_on_axis, own, pipe.resized(literal(3, sizes.width), own.width)
        )
        above, first = pipe.select(erases, for_point, above), pipe.gate(first, unless=erases)
    return [pipe.register(above - (bank + 1)) for bank in range(sizes.width)], first


@module("measure")
def _measure(
    pipe: Pipe,
    counter: _Counter,
    job: Job,
    depth: Wire,
    erases: Wire,
    point: Point | None,
    new_row: list[Wire],
    rows: table.Rows,
    sizes: Sizes,
) -> tuple[Result, Value | None]:
    """The discrepancy of the new locator, or its value at an erased point. The group in hand is
    `depth` rows below its top."""
    level, first = _levels(pipe, job, depth, erases, point, sizes)
    asked_at = new_row[0].after(-table.latency(sizes.q))
    syndromes = [table.window(pipe, pipe.at(row, asked_at), first, rows, sizes) for row in level]
    share = dot_product(pipe, pipe.join(new_row), pipe.join(syndromes))
    total = pipe.loop(share.width, share.time)
    pipe.feed_back(total, pipe.gate(total, unless=counter.is_first) ^ share)
    done, value = counter.sweeping & counter.is_last, None
    if point:
        height = pipe.register(job.top - pipe.resized(depth, job.top.width))
        at_point = point_value(pipe, share, height, counter.is_first, point)
        value = Value(done & erases, job.track, job.top, at_point)
        value = sampled(pipe, value, latencies.point_value(sizes))
    result = Result(done, job.track, total.timed(share.after(1)))
    return sampled(pipe, result, latencies.sweep(sizes)), value


@module("datapath")
def datapath(
    pipe: Pipe, job: Job, round_: Round, rows: table.Rows, point: Point | None, sizes: Sizes
) -> tuple[Result, Value | None, Round, Copy, Wire]:
    """It does one job after another, a group of rows on each clock.

    It returns a job's `result` or `value`, the round that was `swept` for it, any `copy`, and
    `is_free`, which says that it can take a job.
    """
    counter, job, round_, is_free = _group_counter(pipe, job, round_, sizes)
    depths = [group * sizes.width for group in range(1 << counter.group.width)]
    depth = pipe.register(pipe.lookup(counter.group, depths, "depth", bits(depths[-1])))
    old_row, new_row = _update(pipe, counter, job, round_, sizes)
    result, value = _measure(pipe, counter, job, depth, round_.erases, point, new_row, rows, sizes)

    spare = 1 if sizes.width > 1 else 0
    copied_row = pipe.stage(pipe.multiplex(round_.copied_bank, old_row), spare)
    height = pipe.register(pipe.padded(job.top, above=2) - depth - round_.copied_bank)
    copying = counter.sweeping & round_.copies & ~sign(height)
    copy = Copy(copying, job.track, job.top, height.bits(0, bits(sizes.top)), copied_row)
    swept = sampled(pipe, round_, latencies.sweep(sizes))
    return result, value, swept, sampled(pipe, copy, copied_row.time), is_free
