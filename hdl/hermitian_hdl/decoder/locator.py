"""The locator: Kötter's algorithm with the majority vote, and then the evaluators."""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.bays import Inbox, cursor, next_word
from hermitian_hdl.decoder.schedule import DRAIN_CLOCKS, IN_HAND, Handover, News, jobs, phases
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Request
from hermitian_hdl.decoder.table import table_writer
from hermitian_hdl.decoder.unit import Place, Track, unit
from hermitian_hdl.decoder.vote import tally, vote, vote_clocks


class Outcome(NamedTuple):
    """It holds at `claim`. `degree` is the top level that any locator may have."""

    errors: Wire
    too_many: Wire
    degree: Wire


class Locators(NamedTuple):
    """One level of the locator `copied_track`, with y^b at the place b."""

    copy: Wire
    copied_track: Wire
    copied_level: Wire
    copied_terms: Wire


class Evaluators(NamedTuple):
    """One term from each unit. In this `turn`, symbol u is the part of track turn − j that goes
    with Y_j, for j = slot·U + u + 1. Term 0 has the highest power of x."""

    store: Wire
    turn: Wire
    stored_slot: Wire
    stored_term: Wire
    stored_symbols: Wire


class Located(NamedTuple):
    request: Request
    handover: Handover
    outcome: Outcome
    locators: Locators
    evaluators: Evaluators


@module("locator")
def locator(pipe: Pipe, checked: Wire, inbox: Inbox, vacant: Wire, sizes: Sizes) -> Located:
    """Kötter's form of the Berlekamp-Massey-Sakata algorithm, with Feng and Rao's vote, on a ring
    of units. It skips a word whose syndromes are zero. For any other it finds q locators, and
    hands them over with their evaluators once the next stage is `vacant`."""
    width = pipe.basis.width
    start, ended, voted, ripe, too_many, more, learn, idle = (pipe.wire() for _ in range(8))
    syndrome = pipe.wire(width)
    entry, order = table_writer(pipe, syndrome, learn, idle, sizes)
    phase, handover = phases(pipe, News(start, ended, voted, ripe, too_many, vacant), order, sizes)
    job, degree, last_job = jobs(pipe, phase, more, sizes)
    pipe.drive(idle, phase.idle)
    pipe.drive(learn, pipe.both(phase.begin, phase.stepping))

    passed = pipe.wire()
    located = cursor(pipe, passed, sizes)
    arrived, damaged = next_word(pipe, inbox, located)
    pipe.drive(start, pipe.every(idle, arrived, damaged))
    pipe.drive(passed, pipe.some(pipe.every(idle, arrived, pipe.invert(damaged)), handover.claim))

    widths = (sizes.q * width, sizes.level_width, sizes.degree_width, width)
    round_the_ring = Track(*map(pipe.wire, widths))
    tracks, reports = [round_the_ring], []
    for number in range(sizes.units):
        track, report = unit(pipe, tracks[-1], syndrome, entry, phase, job, Place(number, sizes))
        tracks.append(track)
        reports.append(report)
    pipe.drive_all(round_the_ring, tracks[-1])

    stages = pipe.on(job.take)
    closing = pipe.both(job.updated, stages.delay(last_job, 1, reset=True))
    pipe.drive(ended, pipe.delay(closing, DRAIN_CLOCKS, reset=True))
    pipe.drive(more, pipe.some(*(report.more for report in reports)))
    unripe = pipe.register(pipe.both(job.updated, pipe.some(*(each.unripe for each in reports))))
    pipe.drive(ripe, flag(pipe, phase.begin, unripe))
    errors, exceeded = tally(pipe, [report.gain for report in reports], idle, sizes)
    pipe.drive(too_many, exceeded)

    ballots = [report.ballot for report in reports]
    winner = vote(pipe, ballots, pipe.both(job.decided, phase.voting), phase.voting, sizes)
    pipe.drive(voted, pipe.delay(pipe.both(last_job, phase.voting), vote_clocks(sizes), reset=True))
    learned = pipe.select(voted, winner, pipe.gate(checked, when=order.known))
    pipe.on(pipe.some(ended, voted)).load(syndrome, learned)

    slot, term = (stages.delay(wire, IN_HAND) for wire in (job.slot, job.term))
    wraps = pipe.every(phase.copying, job.updating, pipe.equal(slot, sizes.slots - 1))
    copy, copied_level = pipe.delay(wraps, 2), pipe.delay(job.count, 2)
    store = pipe.both(phase.evaluating, pipe.delay(job.updated, DRAIN_CLOCKS, reset=True))
    stored_slot, stored_term = (pipe.delay(wire, DRAIN_CLOCKS) for wire in (slot, term))
    stored_symbols = pipe.join([track.discrepancy for track in tracks[1:]])
    return Located(
        Request(located, order.wanted_a, order.wanted_b),
        handover,
        Outcome(errors, too_many, degree),
        Locators(copy, phase.turn, copied_level, tracks[-1].terms),
        Evaluators(store, phase.turn, stored_slot, stored_term, stored_symbols),
    )
