"""Which damaged words get an engine, in a core that never stalls.

An engine that always took the oldest word would, in an overload, finish each just too late. So a
word gets an engine only while it has time to be decoded, and is otherwise given up at once. How
long that takes is judged from the latest two words. Time is counted in words that come in.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.fields import each
from hermitian_hdl.decoder.queues import count_of, queue
from hermitian_hdl.decoder.sizes import Sizes, bits
from hermitian_hdl.decoder.syndromes import Report


class Activity(NamedTuple):
    """A locator is `working` until it has its result, and free once that is `handed` over."""

    working: Wire
    handed: Wire


@module("stopwatch")
def _stopwatch(pipe: Pipe, tick: Wire, activity: Activity, sizes: Sizes) -> Wire:
    """The ticks during one locator's work on its word. It stops where more would change nothing."""
    took = pipe.number(bits(sizes.bays // 2 - 1))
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
    longest = pipe.lookup(quicker, lengths, "longest_queue", bits(sizes.bays))
    return longest


@module("triage")
def triage(
    pipe: Pipe,
    checked: Wire,
    report: Report,
    activities: list[Activity],
    is_delivering: Wire,
    sizes: Sizes,
) -> tuple[Wire, Report, Wire]:
    """It keeps the words in their order, until the first has an engine or has waited too long. It
    gives a strobe for that word, its report, and its engine."""
    decides, issued, starts = pipe.wire(), pipe.wire(resets=True), pipe.wire()
    first, waiting = queue(pipe, report, checked, decides, sizes.most_words)
    is_overdue = pipe.keep(waiting > _forecast(pipe, checked, activities, sizes), reset=True)

    moves_on = pipe.wire()
    engine = count_of(pipe, moves_on, sizes.engines)
    is_taken = [
        flag(pipe, starts & (engine == number), activity.handed)
        for number, activity in enumerate(activities)
    ]
    is_free = ~pipe.multiplex(engine, is_taken)
    pipe.drive(moves_on, starts | ~is_free)

    may_go = ~first.needs_engine | is_overdue | (is_free & ~is_delivering)
    pipe.drive(decides, (waiting != 0) & ~issued & may_go)
    pipe.load(issued, decides, reset=True)
    gives_up = first.needs_engine & is_overdue
    decided = first._replace(
        needs_engine=first.needs_engine & ~is_overdue,
        is_flagged=first.is_flagged | gives_up,
        is_late=first.is_late | gives_up,
    )
    decided = each(pipe.keep, decided)
    pipe.drive(starts, issued & decided.needs_engine)
    return issued, decided, engine
