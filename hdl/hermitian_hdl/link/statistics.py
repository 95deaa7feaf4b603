"""The receiver's counters."""

from hermitian.link import LONGEST_WRAP
from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.link.messages import Verdict
from hermitian_hdl.parameters import bits


class Counters(Record):
    frames_good: Wire = field(32)
    frames_bad: Wire = field(32)
    packets_lost: Wire = field(32)
    symbols_corrected: Wire = field(32)


def _total(pipe: Pipe, strobe: Wire, amount: Wire | int) -> Wire:
    total = pipe.number(32)
    pipe.on(strobe).load(total, total + amount, reset=True)
    return total


@module("statistics")
def statistics(pipe: Pipe, verdict: Verdict, closes: Wire, drops: Wire) -> tuple[Counters, Wire]:
    """It counts the frames, and the packets that their numbers show to be lost. It also says if any
    was lost since the packet FIFO last took one, which is when a packet `closes` there unless the
    FIFO `drops` it."""
    is_good, number, expected = verdict.valid & verdict.is_good, verdict.number, pipe.number(16)
    was_good = pipe.keep(is_good, reset=True)
    was_bad = pipe.keep(verdict.valid & ~verdict.is_good, reset=True)
    pipe.on(was_good).load(expected, number + verdict.has_packet)
    has_begun = pipe.on(was_good).keep(literal(1, 1), reset=True)
    follows = was_good & has_begun  # the first good frame shows no gap

    gap, has_fallen = pipe.keep(number - expected), pipe.keep(number < expected)
    was_reset = has_fallen & (gap.above(bits(LONGEST_WRAP - 1)) != 0)
    missed = pipe.keep(pipe.select(was_reset, number, gap))
    was_dropped = pipe.keep(drops, reset=True)
    lost = pipe.keep(pipe.select(was_dropped, literal(16, 1), missed))
    counters = Counters(
        frames_good=_total(pipe, was_good, 1),
        frames_bad=_total(pipe, was_bad, 1),
        packets_lost=_total(pipe, pipe.keep(follows | was_dropped, reset=True), lost),
        symbols_corrected=_total(pipe, was_good, verdict.corrected),
    )
    has_lost = flag(pipe, (follows & (gap != 0)) | was_dropped, closes & verdict.is_good)
    return counters, has_lost
