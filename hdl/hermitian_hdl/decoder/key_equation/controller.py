"""The solver's controller: which round comes next, and which tracks it visits.

`twin.key_equation.locate` makes the same choices.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.counters import count_to, flag
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.fields import column_of, level_of
from hermitian_hdl.decoder.sizes import Sizes


class Round(NamedTuple):
    """The flags are those of the stage model's kinds of round.

    Attributes:
        cancels: its jobs cancel the discrepancies of the step before.
        tests: its jobs measure those of this step. Spawns and votes leave this as it was.
        learns: it is a probe for a syndrome that is not known.
        inherits: its track is the child, and has its parent's discrepancy.
        voted: the discrepancies still lack the syndrome that won the vote.
        copies: it hands over the rows of one `copied_bank`.
        erases: it is for an erased point. Its jobs measure values there.
        eliminates: its jobs cancel the values at the point before.
        shifts: its job multiplies the pivot by x.
    """

    step: Wire
    cancels: Wire
    tests: Wire
    probes: Wire
    learns: Wire
    votes: Wire
    spawns: Wire
    inherits: Wire
    voted: Wire
    begins: Wire
    copies: Wire
    copied_bank: Wire
    erases: Wire
    eliminates: Wire
    shifts: Wire


class Status(NamedTuple):
    """What the rest of the solver tells the controller.

    Attributes:
        quiet: every track that was offered has been planned.
        drained: every job is done too.
        taking: the track on offer moves on.
        had_job: a bit for each track, from the latest round that tested.
        frontier, extent: as in a `Footprint`.
        fed: how many syndromes the table holds.
    """

    quiet: Wire
    drained: Wire
    taking: Wire
    had_job: Wire
    newest_grew: Wire
    too_many: Wire
    frontier: Wire
    extent: Wire
    fed: Wire
    probe_failed: Wire
    checked_step: Wire


class Schedule(NamedTuple):
    """While `offering`, a `track` of the round is on offer. The locators are `finished` some time
    before `handed` ends a word. `m` is the step of the next round."""

    offering: Wire
    track: Wire
    newest: Wire
    rewinds: Wire
    finished: Wire
    handed: Wire
    m: Wire


class Starts(NamedTuple):
    """A `word` starts, and its `steps` do so with it, and again after any erasures. Those may spawn
    tracks, and leave the first steps with no track at work."""

    word: Wire
    steps: Wire
    erasure_spawns: Wire
    had_erasures: Wire


class _Outlook(NamedTuple):
    is_fed: Wire
    is_unknown: Wire
    checks_curve: Wire
    is_careful: Wire
    is_over: Wire
    own_track: Wire


@module("outlook")
def _outlook(
    pipe: Pipe,
    m: Wire,
    running: Wire,
    status: Status,
    forced: Wire,
    active: Wire,
    code: Wire,
    sizes: Sizes,
) -> _Outlook:
    """What kind of step m is, a clock after m has changed. A careful step tests every track."""
    q, level, b = sizes.q, level_of(pipe, m), column_of(pipe, m)
    frontier, extent = status.frontier, status.extent
    doubled = pipe.padded(frontier.bits(0, m.width - 1), below=1)
    both = frontier + extent if sizes.with_erasures else doubled
    settling_step = pipe.keep(both + sizes.settling_step(0, 0))
    past_curve = past_extent = pipe.keep(m > pipe.keep(frontier + sizes.curve_step(0)))
    if sizes.with_erasures:
        past_extent = pipe.keep(m > pipe.keep(extent + sizes.curve_step(0)))

    is_fed = pipe.keep(m < status.fed, clear=~running)
    unknown = [[*map(each.is_unknown, range(1 << m.width))] for each in sizes.of_codes]
    is_unknown = pipe.keep(by_code(pipe, code, m, unknown, "unknown"))
    last_check = pipe.lookup(code, [x.last_check for x in sizes.of_codes], "last_check", m.width)
    first_wrapping = pipe.lookup(b, [n + q + 1 for n in range(q)], "first_wrapping", b.width + 2)
    wraps = pipe.keep(level >= first_wrapping)
    is_settled, past_checks = pipe.keep(m > settling_step), pipe.keep(m > pipe.keep(last_check))
    checks_curve = wraps & ~past_curve
    is_careful = ~is_settled | forced | (is_unknown & checks_curve)
    is_over = past_extent & past_checks
    is_track = [b == track for track in range(q)]
    own_track = pipe.keep(pipe.join(is_track) & active)
    return _Outlook(is_fed, is_unknown, checks_curve, is_careful, is_over, own_track)


@module("priority_arbiter")
def priority_arbiter(
    pipe: Pipe, opens: Wire, tracks: Wire, taking: Wire
) -> tuple[Wire, Wire, Wire]:
    """A priority arbiter. It offers a set of tracks in rising order, and is busy for a clock even
    if there are none."""
    left, arbitrating = pipe.wire(tracks.width), pipe.wire()
    # As left & (left - 1) this would be a carry chain, which sets an FPGA's clock rate.
    has_lower = [left.bits(0, at) != 0 for at in range(1, tracks.width)]
    others = left & pipe.padded(pipe.join(has_lower), below=1)
    pipe.on(opens | taking).load(left, pipe.select(opens, tracks, others), reset=True)
    offering = left != 0
    pipe.drive(arbitrating, flag(pipe, opens, ~offering | (taking & (others == 0))))
    if_from = [literal(pipe.basis.half, number) for number in range(tracks.width)]
    for number in reversed(range(tracks.width - 1)):
        if_from[number] = pipe.select(left.bits(number), if_from[number], if_from[number + 1])
    track = if_from[0]
    return arbitrating, offering, track


@module("controller")
def controller(
    pipe: Pipe,
    starts: Starts,
    running: Wire,
    vacant: Wire,
    status: Status,
    code: Wire,
    sizes: Sizes,
) -> tuple[Schedule, Round]:
    """It opens one round after another. Rounds that test follow each other as soon as they are
    planned, and probes at once. Any other round waits until all jobs are done."""
    q, m, active = sizes.q, pipe.number(sizes.order_width), pipe.wire(sizes.q)
    start = starts.steps
    arbitrating, forced, owes_spawn, owes_vote, copies_on = (pipe.wire() for _ in range(5))
    cancels, tests, probes, votes, spawns, copies = (pipe.wire() for _ in range(6))
    outlook = _outlook(pipe, m, running, status, forced, active, code, sizes)
    copied_bank, is_last_copy = count_to(pipe, sizes.width - 1, copies_on, start)
    careful, drained = outlook.is_careful, status.drained

    may_open = running & ~arbitrating & (status.quiet | probes | copies)
    goes_on = may_open & ~status.too_many & ~copies
    rewinds = goes_on & status.probe_failed & drained
    opens_child = goes_on & spawns & drained
    opens_spawn = goes_on & owes_spawn & drained
    opens_vote = goes_on & owes_vote & ~owes_spawn & ~spawns & drained
    is_free = goes_on & ~(status.probe_failed | spawns | owes_spawn | owes_vote) & outlook.is_fed
    opens_test = is_free & careful & (tests | drained)
    opens_flush = is_free & ~careful & tests
    opens_probe = is_free & ~careful & ~tests & ~outlook.is_over & (probes | drained)
    has_ended = status.too_many | (is_free & ~careful & ~tests & outlook.is_over)
    first_copy = may_open & ~copies & has_ended & drained & vacant
    opens_copy = first_copy | copies_on if sizes.width > 1 else first_copy
    handed = may_open & copies & is_last_copy & drained
    steps_on, spawns_track = opens_test | opens_probe, opens_spawn & ~active.bits(q - 1)
    keeps_step = opens_child | opens_spawn
    opens = steps_on | opens_flush | rewinds | keeps_step | opens_vote | opens_copy

    newest = pipe.number(pipe.basis.half)
    one, zero = literal(newest.width, 1), literal(m.width, 0)
    next_m = pipe.select(rewinds, status.checked_step, m + 1)
    more_active, only_first = pipe.join([literal(1, 1), active.bits(0, q - 1)]), literal(q, 1)
    first_track, new_word = literal(newest.width, 0), starts.word
    adds_track = spawns_track | starts.erasure_spawns

    @pipe.clocked()
    def advance() -> None:
        if start:
            m.next = zero
        elif steps_on or rewinds:
            m.next = next_m
        if new_word:
            active.next = only_first
            newest.next = first_track
        elif adds_track:
            active.next = more_active
            newest.next = newest + one

    pipe.drive(forced, flag(pipe, rewinds, start | opens_test))
    pipe.drive(owes_spawn, flag(pipe, status.newest_grew, start | opens_spawn))
    pipe.drive(owes_vote, flag(pipe, opens_test & outlook.is_unknown, start | opens_vote))
    if sizes.width > 1:
        pipe.drive(copies_on, may_open & copies & ~is_last_copy)

    opening = pipe.on(opens | start)
    opening.load(cancels, opens_test | opens_flush | opens_child)
    opening.load(tests, opens_test | (tests & (keeps_step | opens_vote)))
    opening.load(probes, opens_probe)
    opening.load(votes, opens_vote)
    opening.load(spawns, spawns_track)
    opening.load(copies, opens_copy)
    learns, inherits = opening.keep(outlook.is_unknown), opening.keep(opens_child)
    voted, begins = opening.keep(votes), opening.keep((m == 0) & ~starts.had_erasures)
    step = pipe.on(opens & ~keeps_step).keep(m)

    # Which tracks a round visits does not depend on when it opens, which is known much later.
    inactive, none = ~active, literal(q, 0)
    only_newest = active & pipe.join([inactive.above(1), literal(1, 1)])
    only_next = more_active & inactive
    one_probe = pipe.select(outlook.own_track != 0, outlook.own_track, only_newest)
    to_probe = pipe.select(outlook.checks_curve | outlook.is_over, active, one_probe)
    to_test = status.had_job | pipe.gate(outlook.own_track, when=careful)
    if_new = pipe.select(careful, active, to_probe)
    if_free = pipe.select(status.probe_failed, none, pipe.select(tests, to_test, if_new))
    if_owing = pipe.select(owes_spawn, only_next, pipe.select(spawns, only_newest, ~none))
    if_going = pipe.select(owes_spawn | spawns | owes_vote, if_owing, if_free)
    tracks = pipe.select(status.too_many | copies, active, if_going)
    arbiter_is_busy, offering, track = priority_arbiter(pipe, opens, tracks, status.taking)
    pipe.drive(arbitrating, arbiter_is_busy)

    flags = (cancels, tests, probes, learns, votes, spawns, inherits, voted, begins, copies)
    schedule = Schedule(offering, track, newest, rewinds, has_ended | copies, handed, m)
    return schedule, Round(step, *flags, copied_bank, *[literal(1, 0)] * 3)
