"""The solver's controller: which round comes next, and which tracks it visits.

`twin.key_equation.locate` makes the same choices.
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.dispatch import Delivery
from hermitian_hdl.decoder.key_equation.records import Result, Round, Status
from hermitian_hdl.decoder.key_equation.table import Entry
from hermitian_hdl.decoder.key_equation.tracks import next_bit
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes

State = enum(
    *("IDLE", "BEGINNING", "ERASING", "CHOOSING", "TESTING", "FLUSHING", "SPAWNING"),
    *("INHERITING", "VOTING", "PROBING", "REWINDING", "FINISHED"),
)


class Given(NamedTuple):
    """The `delivery`, and what it told of the `word`. The erasures are done, the table is `fed` so
    far, or the locators are taken."""

    delivery: Delivery
    word: Delivery
    is_erased: Wire
    fed: Wire
    is_taken: Wire


class Schedule(NamedTuple):
    """`erases` starts the eraser. A syndrome that has been `learned` is a plain one."""

    opening: Round
    erases: Wire
    learned: Entry
    is_idle: Wire
    is_finished: Wire


class Outlook(Record):
    """What kind of step m is.

    Attributes:
        is_fed: the table has its syndrome.
        is_settled: all locators predict the same syndrome for it.
        checks_curve: it may show that a common zero of the locators is off the curve.
        is_over: no step from it on can change anything.
        own_track: a bit for track m mod q, if that is active. It always has work.
    """

    is_fed: Wire = field(1)
    is_unknown: Wire = field(1)
    is_settled: Wire = field(1)
    checks_curve: Wire = field(1)
    is_over: Wire = field(1)
    own_track: Wire = field("q")


@module("outlook")
def _outlook(pipe: Pipe, m: Wire, code: Wire, fed: Wire, known: Status, sizes: Sizes) -> Outlook:
    """What kind of step m is, a clock after m has changed."""
    q, level, b = sizes.q, quotient(m, sizes.q), remainder(m, sizes.q)
    doubled = pipe.padded(known.frontier.bits(0, m.width - 1), below=1)
    reach = known.frontier + known.extent if sizes.with_erasures else doubled
    settling_step = pipe.keep(reach + sizes.settling_step(0, 0))
    curve_step = pipe.keep(known.frontier + sizes.curve_step(0))
    past_curve = past_extent = pipe.keep(m > curve_step)
    if sizes.with_erasures:
        extent_step = pipe.keep(known.extent + sizes.curve_step(0))
        past_extent = pipe.keep(m > extent_step)
    last_checks = [each.last_check for each in sizes.of_codes]
    last_check = pipe.keep(pipe.lookup(code, last_checks, "last_check", m.width))
    past_checks = pipe.keep(m > last_check)

    first_wrapping = pipe.lookup(b, [n + q + 1 for n in range(q)], "first_wrapping", b.width + 2)
    wraps = pipe.keep(level >= first_wrapping)
    unknown = [[*map(each.is_unknown, range(1 << m.width))] for each in sizes.of_codes]
    is_track = pipe.lookup(b, [1 << track for track in range(q)], "is_track", q)
    needed, lacks = pipe.keep(m + sizes.tile_columns), by_code(pipe, code, m, unknown, "unknown")
    return Outlook(
        is_fed=pipe.keep(fed > needed),
        is_unknown=pipe.keep(lacks),
        is_settled=pipe.keep(m > settling_step),
        checks_curve=wraps & ~past_curve,
        is_over=past_extent & past_checks,
        own_track=pipe.keep(is_track & known.active),
    )


@module("probe_check")
def _probe_check(
    pipe: Pipe, result: Result, is_learning: Wire, rewinds: Wire, sizes: Sizes
) -> tuple[Wire, Wire]:
    """Whether a probe has not given zero since the latest rewind, and the step of the first."""
    fails = result.is_probed & ~is_learning & (result.discrepancy != 0)
    probe_failed = flag(pipe, fails, rewinds)
    from_track = result.start + result.track
    failed_step = pipe.on(~probe_failed).keep(from_track - sizes.q)
    return probe_failed, failed_step


def _step_tracks(
    choosing: Pipe, outlook: Outlook, status: Status, newest: Wire, is_testing: Wire
) -> tuple[Wire, Wire]:
    """A bit for each track that a test would visit, and that a probe would. A test that follows
    another needs only those that had work then, and the one that starts a level."""
    active, own = status.active, outlook.own_track
    has_own, has_work = own != 0, status.owed | own
    one_probe = choosing.select(has_own, own, newest)
    to_test = choosing.keep(choosing.select(is_testing, has_work, active))
    to_probe = choosing.keep(choosing.select(outlook.checks_curve, active, one_probe))
    return to_test, to_probe


@module("controller")
def controller(pipe: Pipe, given: Given, status: Status, result: Result, sizes: Sizes) -> Schedule:
    """It opens one round after another. Probes follow each other at once, and other rounds when the
    issue pipeline is quiet. A round that needs every result first waits until all jobs are done.

    State       Meaning
    IDLE        It waits for a word.
    BEGINNING   It opens the round that makes the first locator 1.
    ERASING     The eraser opens the rounds.
    CHOOSING    It waits until the next round may open, and chooses that.
    TESTING     The tracks cancel their discrepancies, and measure those of step m.
    FLUSHING    The locators have settled, so the tracks only cancel.
    SPAWNING    The newest track has grown, so the next one becomes y times what that was.
    INHERITING  That track catches up, with its parent's discrepancy.
    VOTING      The tracks vote on an unknown syndrome.
    PROBING     One track measures step m, or each if the step checks the curve.
    REWINDING   A probe has failed, and m has gone back to its step.
    FINISHED    It waits for the evaluator to take the locators.
    """
    state, m = pipe.state(State), pipe.number(sizes.order_bits)
    is_idle, is_choosing = state == State.IDLE, state == State.CHOOSING
    begins, rewinds = state == State.BEGINNING, state == State.REWINDING
    tests, flushes = state == State.TESTING, state == State.FLUSHING
    spawns, inherits = state == State.SPAWNING, state == State.INHERITING
    votes, probes = state == State.VOTING, state == State.PROBING
    outlook = _outlook(pipe, m, given.word.code, given.fed, status, sizes)
    is_unknown = pipe.on(is_choosing).keep(outlook.is_unknown)
    opens_step = tests | (probes & ~status.is_arbitrating)

    def since(rise: Wire, fall: Wire) -> Wire:
        return flag(pipe, rise, fall | is_idle)

    # What the latest rounds were, and what they have left to do
    is_testing, was_probing = since(tests, flushes), since(probes, tests)
    must_test, was_voting = since(rewinds, tests), since(votes, tests | flushes)
    owes_spawn, owes_child = since(status.newest_grew, spawns), since(spawns, inherits)
    owes_vote, learns = since(tests & is_unknown, votes), pipe.wire()
    is_learning = since(opens_step & is_unknown, learns)
    pipe.drive(learns, is_learning & (status.is_elected | result.is_probed))
    probe_failed, failed_step = _probe_check(pipe, result, is_learning, rewinds, sizes)

    refeeds = learns | given.is_erased
    is_refeeding = pipe.keep(refeeds | pipe.keep(refeeds))
    # A syndrome is learned through the port by which the word's own are delivered.
    must_wait = outlook.is_unknown & given.delivery.valid
    is_fed = outlook.is_fed & ~is_learning & ~is_refeeding & ~must_wait
    is_careful = ~outlook.is_settled | must_test | (outlook.is_unknown & outlook.checks_curve)
    is_quiet, is_drained, too_many = status.is_quiet, status.is_drained, status.too_many
    has_duty = (too_many | probe_failed) | (owes_spawn | owes_child | owes_vote)
    may_step, only_probes = is_choosing & ~has_duty & is_fed, ~is_careful & ~is_testing
    may_test = is_drained | (is_quiet & ~was_probing)
    may_probe = is_drained | (~outlook.is_unknown & (is_quiet | was_probing))
    will_test, will_flush = may_step & is_careful & may_test, may_step & is_testing & is_quiet
    will_probe = may_step & (only_probes & ~outlook.is_over) & may_probe
    will_finish = (too_many | (may_step & only_probes & outlook.is_over)) & is_drained
    start, has_erasures, is_erased = given.delivery.begins, given.word.has_erasures, given.is_erased
    is_taken = given.is_taken

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == State.IDLE:
            if start:
                state.next = State.BEGINNING
        elif state == State.BEGINNING:
            state.next = State.ERASING if has_erasures else State.CHOOSING
        elif state == State.ERASING:
            if is_erased:
                state.next = State.CHOOSING
        elif state == State.CHOOSING:
            if will_test:
                state.next = State.TESTING
            elif will_flush:
                state.next = State.FLUSHING
            elif will_probe:
                state.next = State.PROBING
            elif will_finish:
                state.next = State.FINISHED
            elif is_drained and probe_failed:
                state.next = State.REWINDING
            elif is_quiet and not too_many and (owes_spawn or owes_child):
                state.next = State.SPAWNING if owes_spawn else State.INHERITING
            elif is_drained and owes_vote:
                state.next = State.VOTING
        elif state == State.PROBING:
            if opens_step:
                state.next = State.CHOOSING
        elif state == State.FINISHED:
            if is_taken:
                state.next = State.IDLE
        else:  # each other state lasts a clock
            state.next = State.CHOOSING

    # m moves on as its round is chosen, and a spawn keeps the step of the round before it.
    next_m = pipe.select(probe_failed, failed_step, m + 1)
    pipe.on((will_test | will_probe) | (probe_failed | is_idle)).load(m, next_m, clear=is_idle)
    leaves_step = (is_quiet | was_probing) & ~owes_spawn & ~owes_child
    takes_m = (is_choosing & leaves_step) | is_idle
    has_child = pipe.padded(status.active.above(1), above=1)
    newest, spawned, every = status.active ^ has_child, begins | spawns, literal(sizes.q, -1)
    to_test, to_probe = _step_tracks(pipe.on(is_choosing), outlook, status, newest, is_testing)
    rounds = tests, flushes, probes, spawned, inherits, votes
    sets = to_test, status.owed, to_probe, next_bit(pipe, status.active), newest, every
    visited = [pipe.gate(tracks, when=kind) for kind, tracks in zip(rounds, sets, strict=True)]
    opening = Round.of(
        tracks=pipe.sum(visited),
        opens=opens_step | begins | flushes | spawns | inherits | votes,
        step=pipe.on(takes_m).keep(m),
        measures=tests | (inherits & is_testing),
        probes=probes,
        votes=votes,
        spawns=spawned,
        inherits=inherits,
        voted=was_voting,
    )
    syndrome = pipe.keep(pipe.select(status.is_elected, status.winner, result.discrepancy))
    order = pipe.on(opens_step).keep(opening.step)
    learned = Entry.of(valid=pipe.keep(learns, reset=True), order=order, plain=syndrome)
    erases, is_finished = begins & has_erasures, state == State.FINISHED
    return Schedule(
        opening=opening, erases=erases, learned=learned, is_idle=is_idle, is_finished=is_finished
    )
