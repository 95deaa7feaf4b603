"""The issue pipeline: from a track and its round to a job.

    offer ─▶ track ─▶ auxiliary ─▶ (wait for μ) ─▶ discrepancy ─▶ decision ─▶ job

A stage moves when the next one is empty or moving, so an idle track costs no clock of a sweep.
"""

from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.fields import connect, each, registers
from hermitian_hdl.decoder.key_equation.controller import Round, Schedule, Starts
from hermitian_hdl.decoder.key_equation.issue_stages import Job, decide, look_up, pair, weigh
from hermitian_hdl.decoder.key_equation.state import (
    Footprint,
    Growth,
    Measured,
    footprint,
    returns,
    state,
)
from hermitian_hdl.decoder.sizes import Sizes


class Vote(NamedTuple):
    """While `cast`, a track gives `weight` votes to its `choice`."""

    cast: Wire
    voter: Wire
    choice: Wire
    weight: Wire


class Progress(NamedTuple):
    """While `issuing`, a track is in some stage. The rest is as in the schedule's `Status`."""

    issuing: Wire
    taking: Wire
    had_job: Wire
    newest_grew: Wire


@module("issue")
def issue(
    pipe: Pipe,
    schedule: Schedule,
    opened: Round,
    measured: Measured,
    winner: Wire,
    starts: Starts,
    radius: Wire,
    datapath_is_free: Wire,
    sizes: Sizes,
) -> tuple[Job, Round, Vote, Progress, Footprint]:
    """It turns each track on offer into a job, and keeps the orders, marks and discrepancies."""
    q, half, top, level = sizes.q, pipe.basis.half, sizes.top_width, sizes.level_width
    widths = (half, half, top, top, level, level, pipe.basis.width)
    growth = Growth(pipe.wire(resets=True), *map(pipe.wire, widths))
    had_job, used, start = pipe.wire(q), pipe.wire(), starts.steps
    kept, writing = state(pipe, growth, starts, sizes)
    mu_of, has_returned = returns(pipe, measured, used, start, q)
    takes_offer, takes_visit, takes_pairing, takes_choice, takes_job = (
        pipe.wire() for _ in range(5)
    )

    offers, offered = pipe.on(takes_offer), pipe.wire(resets=True)
    offers.load(offered, schedule.offering, reset=True)
    track, taken = offers.keep(schedule.track), each(offers.keep, opened)
    visit, visited = look_up(
        pipe.on(takes_visit), offered, track, taken, kept, had_job, schedule.newest
    )
    pairing, paired, waiting = pair(pipe.on(takes_pairing), visit, visited, kept)
    may_leave = paired.valid & (has_returned | ~paired.is_owed)
    choice, pairing, weighed, chosen = weigh(
        pipe.on(takes_choice), pairing, paired._replace(valid=may_leave), waiting, mu_of, winner
    )
    job, round_ = decide(pipe.on(takes_job), choice, pairing, weighed, chosen)

    pipe.drive(takes_job, ~job.valid | datapath_is_free)
    pipe.drive(takes_choice, ~weighed.valid | takes_job)
    pipe.drive(takes_pairing, ~paired.valid | (may_leave & takes_choice))
    pipe.drive(takes_visit, ~visit.valid | takes_pairing)
    pipe.drive(takes_offer, ~offered | takes_visit)
    pipe.drive(used, may_leave & takes_choice & paired.is_owed)

    decided = pipe.keep(weighed.valid & takes_job)
    weight, mark = pipe.keep(choice.weight), pipe.keep(pairing.new_mark)
    grown = decided & job.grows
    connect(
        pipe, growth, (grown, job.track, job.partner, job.top, job.old_top, mark, weight, job.mu)
    )
    noted, will_return = decided & round_.cancels, job.valid & round_.tests
    job_of = registers(pipe, will_return, job.track, noted, q, (start, [0] * q))
    pipe.drive(had_job, pipe.join(job_of))
    votes = pipe.keep(choice.weight, clear=~choice.may_grow)
    vote = Vote(decided & round_.votes, job.track, job.mu, votes)
    issuing = schedule.offering | offered | visit.valid | paired.valid | weighed.valid | writing
    progress = Progress(issuing, takes_offer, had_job, grown & (job.track == schedule.newest))
    return job, round_, vote, progress, footprint(pipe, growth, starts, radius, sizes)
