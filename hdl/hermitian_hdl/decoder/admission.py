"""Admission control: which damaged words get an engine, in a core that never stalls.

An engine that always took the oldest word would, in an overload, finish each just too late. So a
word gets an engine only while it has time to be decoded, and is otherwise flagged as late at once.
How long that takes is judged from the latest two words. Time is counted in words that come in.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag, step_count
from hermitian_hdl.blocks.stream import Stream, fifo
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Report
from hermitian_hdl.parameters import bits


class Activity(NamedTuple):
    """A key-equation solver is `working` until it has its result, and free once that is `handed`
    over."""

    working: Wire
    handed: Wire


@module("stopwatch")
def _stopwatch(pipe: Pipe, tick: Wire, activity: Activity, sizes: Sizes) -> Wire:
    """The ticks during one solver's work on its word. It stops where more would change nothing."""
    took = pipe.number(bits(sizes.buffer_slots // 2 - 1))
    counts = tick & activity.working & (took != (1 << took.width) - 1)
    pipe.on(counts | activity.handed).load(took, took + 1, reset=True, clear=activity.handed)
    return took


@module("forecast")
def _forecast(pipe: Pipe, tick: Wire, activities: list[Activity], sizes: Sizes) -> Wire:
    """How many words may wait. It goes by the quicker of the latest two, so one bad word costs no
    other, and one light word ends an overload."""
    took, handed = _stopwatch(pipe, tick, activities[0], sizes), activities[0].handed
    for activity in activities[1:]:
        took = pipe.select(activity.handed, _stopwatch(pipe, tick, activity, sizes), took)
        handed |= activity.handed
    latest = pipe.on(handed).keep(took, reset=True)
    earlier = pipe.on(handed).keep(latest, reset=True)
    quicker = pipe.keep(pipe.select(latest < earlier, latest, earlier), reset=True)
    lengths = [*map(sizes.longest_queue, range(1 << took.width))]
    longest = pipe.lookup(quicker, lengths, "longest_queue", bits(sizes.buffer_slots))
    return longest


class Admitted(NamedTuple):
    """Each word's report, which cannot wait, and the `engine` that it gets if it needs one."""

    reports: Stream[Report]
    engine: Wire


@module("admission")
def admission(
    pipe: Pipe,
    reports: Stream[Report],
    activities: list[Activity],
    is_delivering: Wire,
    sizes: Sizes,
) -> Admitted:
    """Admission control. It keeps the words in their order, until the first has an engine or has
    waited too long."""
    checked, issued, starts = reports.valid, pipe.wire(resets=True), pipe.wire()
    oldest, waiting = fifo(pipe, reports, sizes.most_words)
    first = oldest.payload
    is_too_late = pipe.keep(waiting > _forecast(pipe, checked, activities, sizes), reset=True)

    moves_on = pipe.wire()
    engine = step_count(pipe, moves_on, sizes.engines)
    is_taken = [
        flag(pipe, starts & (engine == number), activity.handed)
        for number, activity in enumerate(activities)
    ]
    is_free = ~pipe.multiplex(engine, is_taken)
    pipe.drive(moves_on, starts | ~is_free)

    may_go = ~first.needs_engine | is_too_late | (is_free & ~is_delivering)
    pipe.drive(oldest.ready, ~issued & may_go)
    pipe.load(issued, oldest.transfers, reset=True)
    is_refused = first.needs_engine & is_too_late
    decided = first.replace(
        needs_engine=first.needs_engine & ~is_too_late,
        is_flagged=first.is_flagged | is_refused,
        is_late=first.is_late | is_refused,
    ).map(pipe.keep)
    pipe.drive(starts, issued & decided.needs_engine)
    return Admitted(Stream(issued, literal(1, 1), decided), engine)
