"""The locator: Kötter's algorithm for one word at a time.

steps ─▶ planner ─▶ sweeper ─┬─▶ discrepancies, back to the planner
            └─▶ vote ─▶ table ─▲

In a word with erasures, the rounds of the eraser come first.
"""

from functools import partial
from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, is_pending
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.dispatch import Delivery, Erasures
from hermitian_hdl.decoder.fields import connect, registers
from hermitian_hdl.decoder.locator.erasures import eraser, in_place_of, never_erasing
from hermitian_hdl.decoder.locator.monomials import Value
from hermitian_hdl.decoder.locator.planner import planner
from hermitian_hdl.decoder.locator.state import Measured
from hermitian_hdl.decoder.locator.steps import Round, Schedule, Starts, Status, steps
from hermitian_hdl.decoder.locator.sweeper import Copy, Result, sweeper
from hermitian_hdl.decoder.locator.table import Feed, Learned, feed, gather
from hermitian_hdl.decoder.locator.vote import vote
from hermitian_hdl.decoder.queues import cursor, slot_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.triage import Activity

__all__ = ["Copy", "Feed", "Handover", "Room", "locator"]


class Handover(NamedTuple):
    """`handed` follows the last row of a word's locators. The rest holds on that clock."""

    handed: Wire
    found: Wire
    too_many: Wire
    newest: Wire
    first_column: Wire


class Room(NamedTuple):
    """The finisher `may_feed` on another word's syndromes, and is `vacant` for its locators."""

    may_feed: Wire
    vacant: Wire


@module("probes")
def _probes(
    pipe: Pipe, result: Result, round_: Round, starts: Starts, schedule: Schedule
) -> tuple[Wire, Wire, Wire]:
    """It notes the step of the latest result. Once a probe has failed, it ignores all results
    until the schedule has gone back. The first wire says that a probe has found a syndrome.

    After erasures the first steps have no results, so until one comes it follows the schedule.
    """
    probe_failed, start = pipe.wire(), starts.steps
    counts = result.done & ~probe_failed
    fails = counts & round_.probes & ~round_.learns & (result.discrepancy != 0)
    pipe.drive(probe_failed, flag(pipe, fails, schedule.rewinds))
    is_idle = starts.had_erasures
    if is_idle.value is None:
        is_idle &= flag(pipe, start, result.done)
    latest = pipe.select(is_idle, schedule.m, round_.step)
    checked_step = pipe.on(counts | start | is_idle).keep(latest, clear=start)
    finds = counts & round_.probes & round_.learns
    return finds, probe_failed, checked_step


def _of_slot(pipe: Pipe, x: Wire, delivery: Delivery, slot: Wire, sizes: Sizes) -> Wire:
    """What x was as the word in this slot arrived. It holds from that word's start."""
    if x.value is not None:
        return x
    in_slot = registers(pipe, x, delivery.delivered_slot, delivery.arrives, sizes.queued)
    return pipe.keep(pipe.multiplex(slot, in_slot))


@module("locator")
def locator(
    pipe: Pipe, delivery: Delivery, erasures: Erasures | None, room: Room, sizes: Sizes
) -> tuple[Handover, Copy, Feed, Activity]:
    """It finds a word's locators, and the syndromes that the code does not check. It hands them
    over when the finisher has room."""
    q, half, width, order = sizes.q, pipe.basis.half, pipe.basis.width, sizes.order_width
    running, start, handed, is_free = (pipe.wire(resets=True) for _ in range(4))
    arrived, located = (cursor(pipe, step, sizes.queued) for step in (delivery.arrives, handed))
    pipe.load(start, (arrived != located) & room.may_feed & ~running & ~start, reset=True)
    pipe.drive(running, flag(pipe, start, handed))
    slot, newest = slot_of(located, sizes.queued), pipe.wire(half)
    code, first_column = (
        _of_slot(pipe, x, delivery, slot, sizes)
        for x in (delivery.delivered_code, delivery.delivered_first)
    )

    status = Status(*map(pipe.wire, (1, 1, 1, q, 1, 1, order, order, order, 1, order)))
    measured = Measured(*map(pipe.wire, (1, 1, half, width)))
    winner, news = pipe.wire(width), Learned(pipe.wire(), pipe.wire(width))
    value = Value(*map(pipe.wire, (1, half, sizes.top_width, width)))
    erasing, point = never_erasing(pipe, code, sizes), None
    if erasures:
        word = slot, code, first_column
        erasing, flags, point, entries = eraser(
            pipe, delivery, erasures, word, start, value, newest, status.taking, sizes
        )
    starts = Starts(start, start | erasing.erased, erasing.bears, erasing.had_erasures)
    stepping = running & ~erasing.erasing
    schedule, opened = steps(pipe, starts, stepping, room.vacant, status, code, sizes)
    shown = feed(
        pipe, delivery, slot, code, starts.steps, stepping, news, status.checked_step, sizes
    )
    offer, tabled = schedule, shown
    if erasures:
        track = pipe.select(erasing.erasing, erasing.track, schedule.track)
        offer = schedule._replace(offering=schedule.offering | erasing.offering, track=track)
        opened = in_place_of(pipe, erasing.erasing, flags, opened)
        tabled = Feed(*map(partial(pipe.select, erasing.erasing), entries, shown))

    job, planned, ballot, progress, footprint = planner(
        pipe, offer, opened, measured, winner, starts, erasing.reach, is_free, sizes
    )
    rows, fed = gather(pipe, tabled, starts.steps, sizes)
    result, valued, swept, copy, sweeper_is_free = sweeper(pipe, job, planned, rows, point, sizes)
    elected, leader = vote(pipe, ballot, sizes)
    finds, probe_failed, checked_step = _probes(pipe, result, swept, starts, schedule)

    sweeping = is_pending(pipe, job.valid & is_free, result.done, latencies.sweep(sizes) + 1)
    quiet = pipe.keep(~progress.planning)
    drained = pipe.keep(~(progress.planning | job.valid | sweeping))
    returned = result.done & swept.cancels & swept.tests
    latest = Measured(returned, returned, result.measured_track, result.discrepancy)
    if valued:
        at_point = Measured(valued.valued, returned, valued.valued_track, valued.value)
        latest = Measured(*map(partial(pipe.select, erasing.erasing), at_point, latest))
        connect(pipe, value, valued)
    learning = pipe.keep(elected | finds, reset=True)
    learned = pipe.keep(pipe.select(elected, leader, result.discrepancy))
    connect(pipe, (handed, is_free, winner), (schedule.handed, sweeper_is_free, leader))
    connect(pipe, (*news, newest), (learning, learned, schedule.newest))
    connect(pipe, measured, latest)
    sources = (quiet, drained, *progress[1:], *footprint[:3], fed, probe_failed, checked_step)
    connect(pipe, status, sources)
    handover = Handover(handed, footprint.found, footprint.too_many, schedule.newest, first_column)
    working = erasing.erasing | (running & ~schedule.finished)
    return handover, copy, shown, Activity(working, handed)
