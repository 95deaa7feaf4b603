"""The locator: Kötter's algorithm for one word at a time.

steps ─▶ planner ─▶ sweeper ─┬─▶ discrepancies, back to the planner
            └─▶ vote ─▶ table ─▲
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, is_pending
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.bays import cursor, slot_of
from hermitian_hdl.decoder.fields import connect
from hermitian_hdl.decoder.locator.planner import planner
from hermitian_hdl.decoder.locator.state import Measured
from hermitian_hdl.decoder.locator.steps import Round, Status, steps
from hermitian_hdl.decoder.locator.sweeper import Copy, Result, sweeper
from hermitian_hdl.decoder.locator.table import Feed, Learned, feed, gather
from hermitian_hdl.decoder.locator.vote import vote
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Delivery
from hermitian_hdl.decoder.timing import latencies

__all__ = ["Copy", "Feed", "Handover", "Room", "locator"]


class Handover(NamedTuple):
    """`handed` follows the last row of a word's locators. The rest holds on that clock."""

    handed: Wire
    found: Wire
    too_many: Wire
    newest: Wire


class Room(NamedTuple):
    """The finisher `may_feed` on another word's syndromes, and is `vacant` for its locators."""

    may_feed: Wire
    vacant: Wire


@module("probes")
def _probes(
    pipe: Pipe, result: Result, round_: Round, start: Wire, rewinds: Wire
) -> tuple[Wire, Wire, Wire]:
    """It notes the step of the latest result. Once a probe has failed, it ignores all results
    until the schedule has gone back. The first wire says that a probe has found a syndrome."""
    probe_failed = pipe.wire()
    counts = result.done & ~probe_failed
    fails = counts & round_.probes & ~round_.learns & (result.discrepancy != 0)
    pipe.drive(probe_failed, flag(pipe, fails, rewinds))
    checked_step = pipe.on(counts | start).keep(round_.step, clear=start)
    finds = counts & round_.probes & round_.learns
    return finds, probe_failed, checked_step


@module("locator")
def locator(
    pipe: Pipe, delivery: Delivery, room: Room, sizes: Sizes
) -> tuple[Handover, Copy, Feed]:
    """It finds a word's locators, and the syndromes that the code does not check. It hands them
    over when the finisher has room."""
    q, width, order = sizes.q, pipe.basis.width, sizes.order_width
    running, start, handed, is_free = (pipe.wire(resets=True) for _ in range(4))
    arrived, located = (cursor(pipe, step, sizes.queued) for step in (delivery.arrives, handed))
    pipe.load(start, (arrived != located) & room.may_feed & ~running & ~start, reset=True)
    pipe.drive(running, flag(pipe, start, handed))

    status = Status(*map(pipe.wire, (1, 1, 1, q, 1, 1, order, order, 1, order)))
    measured = Measured(*map(pipe.wire, (1, pipe.basis.half, width)))
    winner, news = pipe.wire(width), Learned(pipe.wire(), pipe.wire(width))
    schedule, opened = steps(pipe, start, running, room.vacant, status, sizes)
    job, planned, ballot, progress, footprint = planner(
        pipe, schedule, opened, measured, winner, start, is_free, sizes
    )
    shown = feed(pipe, delivery, slot_of(located), start, running, news, status.checked_step, sizes)
    rows, fed = gather(pipe, shown, start, sizes)
    result, swept, copy, sweeper_is_free = sweeper(pipe, job, planned, rows, sizes)
    elected, leader = vote(pipe, ballot, sizes)
    finds, probe_failed, checked_step = _probes(pipe, result, swept, start, schedule.rewinds)

    sweeping = is_pending(pipe, job.valid & is_free, result.done, latencies.sweep(sizes) + 1)
    quiet = pipe.keep(~progress.planning)
    drained = pipe.keep(~(progress.planning | job.valid | sweeping))
    returned = result.done & swept.cancels & swept.tests
    learning = pipe.keep(elected | finds, reset=True)
    learned = pipe.keep(pipe.select(elected, leader, result.discrepancy))
    too_many, frontier, found = footprint
    connect(pipe, (handed, is_free, winner), (schedule.handed, sweeper_is_free, leader))
    connect(pipe, news, (learning, learned))
    connect(pipe, measured, (returned, result.measured_track, result.discrepancy))
    sources = (quiet, drained, *progress[1:], too_many, frontier, fed, probe_failed, checked_step)
    connect(pipe, status, sources)
    return Handover(handed, found, too_many, schedule.newest), copy, shown
