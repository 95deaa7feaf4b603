"""The key-equation solver: Kötter's algorithm, which finds the locators of one word at a time.

controller ─▶ issue ─▶ datapath ─┬─▶ discrepancies, back to the issue pipeline
                └─▶ vote ─▶ table ─▲

In a word with erasures, the rounds of the eraser come first.
"""

from functools import partial
from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, is_pending
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.admission import Activity
from hermitian_hdl.decoder.dispatch import Delivery, Erasures
from hermitian_hdl.decoder.fields import connect, registers
from hermitian_hdl.decoder.key_equation.controller import (
    Round,
    Schedule,
    Starts,
    Status,
    controller,
)
from hermitian_hdl.decoder.key_equation.datapath import Copy, Result, datapath
from hermitian_hdl.decoder.key_equation.erasures import eraser, in_place_of, never_erasing
from hermitian_hdl.decoder.key_equation.issue import issue
from hermitian_hdl.decoder.key_equation.monomials import Value
from hermitian_hdl.decoder.key_equation.state import Measured
from hermitian_hdl.decoder.key_equation.table import Feed, Learned, feed, gather
from hermitian_hdl.decoder.key_equation.vote import majority_vote
from hermitian_hdl.decoder.pointers import fifo_pointer, slot_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies

__all__ = ["Copy", "Feed", "Handover", "Room", "solve_key_equation"]


class Handover(NamedTuple):
    """`handed` follows the last row of a word's locators. The rest holds on that clock."""

    handed: Wire
    found: Wire
    too_many: Wire
    newest: Wire
    first_column: Wire


class Room(NamedTuple):
    """The Chien search `may_feed` on another word's syndromes, and is `vacant` for its locators."""

    may_feed: Wire
    vacant: Wire


@module("probes")
def _probes(
    pipe: Pipe, result: Result, round_: Round, starts: Starts, schedule: Schedule
) -> tuple[Wire, Wire, Wire]:
    """It notes the step of the latest result. Once a probe has failed, it ignores all results
    until the schedule has gone back.

    It returns `finds`, which says that a probe has found a syndrome, `probe_failed`, and that step.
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


@module("key_equation")
def solve_key_equation(
    pipe: Pipe, delivery: Delivery, erasures: Erasures | None, room: Room, sizes: Sizes
) -> tuple[Handover, Copy, Feed, Activity]:
    """The key-equation solver. It finds a word's locators, and the syndromes that the code does not
    check. It hands them over when the Chien search has room."""
    q, half, width, order = sizes.q, pipe.basis.half, pipe.basis.width, sizes.order_width
    running, start, handed, is_free = (pipe.wire(resets=True) for _ in range(4))
    arrived, located = (
        fifo_pointer(pipe, step, sizes.queued) for step in (delivery.arrives, handed)
    )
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
    starts = Starts(start, start | erasing.erased, erasing.spawns, erasing.had_erasures)
    stepping = running & ~erasing.erasing
    schedule, opened = controller(pipe, starts, stepping, room.vacant, status, code, sizes)
    shown = feed(
        pipe, delivery, slot, code, starts.steps, stepping, news, status.checked_step, sizes
    )
    offer, tabled = schedule, shown
    if erasures:
        track = pipe.select(erasing.erasing, erasing.track, schedule.track)
        offer = schedule._replace(offering=schedule.offering | erasing.offering, track=track)
        opened = in_place_of(pipe, erasing.erasing, flags, opened)
        tabled = Feed(*map(partial(pipe.select, erasing.erasing), entries, shown))

    job, planned, cast, progress, footprint = issue(
        pipe, offer, opened, measured, winner, starts, erasing.radius, is_free, sizes
    )
    rows, fed = gather(pipe, tabled, starts.steps, sizes)
    result, valued, swept, copy, datapath_is_free = datapath(pipe, job, planned, rows, point, sizes)
    elected, leader = majority_vote(pipe, cast, sizes)
    finds, probe_failed, checked_step = _probes(pipe, result, swept, starts, schedule)

    sweeping = is_pending(pipe, job.valid & is_free, result.done, latencies.sweep(sizes) + 1)
    quiet = pipe.keep(~progress.issuing)
    drained = pipe.keep(~(progress.issuing | job.valid | sweeping))
    returned = result.done & swept.cancels & swept.tests
    latest = Measured(returned, returned, result.measured_track, result.discrepancy)
    if valued:
        at_point = Measured(valued.valued, returned, valued.valued_track, valued.value)
        latest = Measured(*map(partial(pipe.select, erasing.erasing), at_point, latest))
        connect(pipe, value, valued)
    learning = pipe.keep(elected | finds, reset=True)
    learned = pipe.keep(pipe.select(elected, leader, result.discrepancy))
    connect(pipe, (handed, is_free, winner), (schedule.handed, datapath_is_free, leader))
    connect(pipe, (*news, newest), (learning, learned, schedule.newest))
    connect(pipe, measured, latest)
    sources = (quiet, drained, *progress[1:], *footprint[:3], fed, probe_failed, checked_step)
    connect(pipe, status, sources)
    handover = Handover(handed, footprint.found, footprint.too_many, schedule.newest, first_column)
    working = erasing.erasing | (running & ~schedule.finished)
    return handover, copy, shown, Activity(working, handed)
