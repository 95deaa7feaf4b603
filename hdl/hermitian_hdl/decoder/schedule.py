"""The locator's control. Its work comes in *rounds*, in which each unit has a *job* in each slot.

    idle ─▶ stepping ─▶ waiting ─▶ copying ─▶ evaluating ─▶ idle
             ▲    │        └── too many errors ───────────▶
             voting

A job passes three stages, which move when no track is being updated:

    0 its slot is the records' address   1 the records are read   2 the step is decided

Then it is in hand, and the units update its levels, one a clock, until the longest has ended.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import count_to, flag
from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal, module, sign
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.table import WRITE_CLOCKS, Order

DECIDED, IN_HAND = 2, 3  # stages
DRAIN_CLOCKS = 3  # from the end of an update until its discrepancy is there
LEAD_CLOCKS = WRITE_CLOCKS - IN_HAND  # from the beginning of a round until its first job


class Phase(NamedTuple):
    """`begin` opens a round, and `fresh` marks a word's first, which sets the tracks up. A round
    reads one `side` of the units' memories and writes the other. `turn` counts q rounds."""

    idle: Wire
    fresh: Wire
    stepping: Wire
    voting: Wire
    copying: Wire
    evaluating: Wire
    begin: Wire
    side: Wire
    turn: Wire


class Handover(NamedTuple):
    """Strobes for the later stages. At `claim` the locators are final, or the word has failed."""

    claim: Wire
    copied: Wire
    evaluated: Wire


class News(NamedTuple):
    """What moves the locator from one phase to the next."""

    start: Wire
    ended: Wire
    voted: Wire
    ripe: Wire
    too_many: Wire
    vacant: Wire


class Jobs(NamedTuple):
    """`slot` and `term` are at stage 0, and `decided` says that a job is at stage 2.

    `count` is the level of the result while `updating`, and `updated` is high on the clock after.
    So is `passed`, unless the track has more terms to come.
    For an evaluator's term, stage 2 has the first level of the locator and of the syndromes.
    """

    take: Wire
    slot: Wire
    term: Wire
    decided: Wire
    first_level: Wire
    first_shift: Wire
    updating: Wire
    count: Wire
    updated: Wire
    passed: Wire


@module("phases")
def phases(pipe: Pipe, news: News, order: Order, sizes: Sizes) -> tuple[Phase, Handover]:
    """The locator's state machine. It steps through the orders, and votes before each step whose
    syndrome is unknown. Then q rounds copy the locators out, and q more compute the evaluators."""
    start, ended, voted, ripe, too_many, vacant = news
    known, past_checks = order.known, order.past_checks
    idle = pipe.wire(start=1)
    fresh, stepping, voting, waiting, copying, evaluating, begin = (pipe.wire() for _ in range(7))
    turning = pipe.both(ended, pipe.some(copying, evaluating))
    turn, side = counter(pipe.on(turning), sizes.q, None), counter(pipe.on(ended), 2, None)
    last_turn = pipe.both(ended, pipe.equal(turn, sizes.q - 1))
    finished = pipe.some(too_many, pipe.both(ripe, past_checks))
    go_on, claim = pipe.every(stepping, ended, pipe.invert(finished)), pipe.both(waiting, vacant)
    copied, evaluated = pipe.both(copying, last_turn), pipe.both(evaluating, last_turn)

    @pipe.clocked(reset=True)
    def move() -> None:
        idle.next = (idle and not start) or (claim and too_many) or evaluated
        fresh.next = start or (fresh and not ended)
        stepping.next = start or voted or (go_on and known) or (stepping and not ended)
        voting.next = (go_on and not known) or (voting and not voted)
        waiting.next = (stepping and ended and finished) or (waiting and not vacant)
        copying.next = (claim and not too_many) or (copying and not copied)
        evaluating.next = copied or (evaluating and not evaluated)
        begin.next = (
            start or voted or go_on or (claim and not too_many) or (turning and not evaluated)
        )

    phase = Phase(idle, fresh, stepping, voting, copying, evaluating, begin, side, turn)
    return phase, Handover(claim, copied, evaluated)


def search_top(pipe: Pipe, degree: Wire, sizes: Sizes) -> Wire:
    """The root search takes an even number of levels, and at least q."""
    least = literal(degree.width, sizes.q - 1)
    odd = pipe.join([literal(1, 1), *degree.split()[1:]])
    return pipe.register(pipe.select(pipe.less(degree, least), least, odd))


def last_term(pipe: Pipe, degree: Wire, sizes: Sizes) -> Wire:
    return pipe.register(pipe.plus(pipe.resized(degree, sizes.term_width), sizes.q))


@module("jobs")
def jobs(pipe: Pipe, phase: Phase, more: Wire, sizes: Sizes) -> tuple[Jobs, Wire, Wire]:
    """It issues a round's jobs, and times their updates. An evaluator's round has a job for each
    of its terms, from the highest down. The other results are the greatest degree that a locator
    has had, and a flag for a round's last job at stage 2."""
    width, degree = sizes.level_width, pipe.number(sizes.degree_width)
    updating, issuing = pipe.wire(resets=True), pipe.wire(resets=True)
    take = pipe.invert(updating)
    stages, issue = pipe.on(take), pipe.both(issuing, take)
    slot, last_slot = count_to(pipe, sizes.slots - 1, issue, phase.begin)
    final_term = last_term(pipe, degree, sizes)
    term, at_last_term = count_to(pipe, final_term, pipe.both(issue, last_slot), phase.begin)
    final = pipe.some(at_last_term, pipe.invert(phase.evaluating))
    last = pipe.every(issuing, last_slot, final)
    opening = pipe.delay(phase.begin, LEAD_CLOCKS - 1, reset=True)
    pipe.drive(issuing, flag(pipe, opening, pipe.both(last, take)))
    decided, last_job = (stages.delay(each, DECIDED, reset=True) for each in (issuing, last))

    # Lower levels than the first would meet only syndromes below −q − 1, which are zero.
    excess = stages.register(pipe.minus(pipe.resized(degree, width), term))
    first_level = stages.register(excess, clear=sign(excess))
    lowest = literal(width, -sizes.q - 1)
    first_shift = stages.register(pipe.minus(lowest, pipe.gate(excess, when=sign(excess))))

    count = pipe.number(sizes.degree_width)
    first_count = pipe.gate(first_level.bits(0, count.width), when=phase.evaluating)
    pipe.load(count, pipe.select(updating, pipe.plus(count, 1), first_count))
    padding = pipe.both(phase.copying, pipe.less(count, search_top(pipe, degree, sizes)))
    goes_on = pipe.some(more, padding)
    real = pipe.gate(decided, unless=phase.voting)
    pipe.load(updating, pipe.select(updating, goes_on, real), reset=True)
    updated = pipe.register(pipe.gate(updating, unless=goes_on), reset=True)
    longer = pipe.every(updating, phase.stepping, pipe.less(degree, count))
    pipe.on(pipe.some(longer, phase.fresh)).load(degree, count, clear=phase.fresh)
    passed = pipe.both(updated, stages.delay(final, IN_HAND))
    progress = updating, count, updated, passed
    found = Jobs(take, slot, term, decided, first_level, first_shift, *progress)
    return found, degree, last_job
