"""The stages of the issue pipeline, which work out step 3 of the algorithm for one track.

Each stage passes on its round and the results of the stages before it.
"""

from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.fields import column_of, each, level_of
from hermitian_hdl.decoder.key_equation.controller import Round
from hermitian_hdl.decoder.key_equation.state import State


class Visit(NamedTuple):
    """`before` is the `place` of the step before, or for a spawn that of the parent. The track
    `is_owed` a discrepancy if it had a job at that step."""

    valid: Wire
    track: Wire
    top: Wire
    before: Wire
    place: Wire
    is_owed: Wire
    is_active: Wire


class Pairing(NamedTuple):
    """A track is at work if the level of its place is above these least ones."""

    mark: Wire
    partner_top: Wire
    scale: Wire
    new_mark: Wire
    least_before: Wire
    least_now: Wire


class Choice(NamedTuple):
    """`lead` is how many more rows the locator has than its auxiliary."""

    mu: Wire
    may_update: Wire
    may_grow: Wire
    has_work: Wire
    weight: Wire
    lead: Wire


class Job(NamedTuple):
    """f becomes x^w·f + μ·scale·x^s·g, and is then measured against the syndromes.

    Attributes:
        partner: the auxiliary g.
        offset: how many rows below the new top row of f that of g comes.
        place: q more than the step, less the track. It says where the syndromes start.
    """

    valid: Wire
    track: Wire
    partner: Wire
    top: Wire
    old_top: Wire
    partner_top: Wire
    offset: Wire
    place: Wire
    mu: Wire
    scale: Wire
    updates: Wire
    grows: Wire


@module("track_stage")
def look_up(
    moving: Pipe, valid: Wire, track: Wire, round_: Round, state: State, had_job: Wire, newest: Wire
) -> tuple[Visit, Round]:
    """It looks up the track."""
    step_less_track = round_.step + moving.resized(~track, round_.step.width)
    before, place = step_less_track + round_.spawns, step_less_track + 1
    before = moving.gate(before, unless=round_.erases)  # so that its auxiliary is the first
    top, track_had_job = (moving.multiplex(track, of) for of in (state.top_of, had_job.split()))
    visit = Visit(valid, track, top, before, place, round_.cancels & track_had_job, track <= newest)
    visit, round_ = each(moving.keep, visit), each(moving.keep, round_)
    return visit, round_


@module("auxiliary_stage")
def pair(moving: Pipe, visit: Visit, round_: Round, state: State) -> tuple[Pairing, Visit, Round]:
    """It looks up the auxiliary that the track met at the step before."""
    partner, top = column_of(moving, visit.before), moving.padded(visit.top, above=1)
    level = level_of(moving, visit.before)
    pairing = Pairing(
        moving.multiplex(partner, state.mark_of),
        moving.multiplex(partner, state.partner_top_of),
        moving.multiplex(partner, state.scale_of),
        level - moving.resized(visit.top, level.width),
        top + partner,
        top + column_of(moving, visit.place),
    )
    pairing, visit = each(moving.keep, pairing), each(moving.keep, visit)
    round_ = each(moving.keep, round_)
    return pairing, visit, round_


@module("discrepancy_stage")
def weigh(
    moving: Pipe, pairing: Pairing, visit: Visit, round_: Round, mu_of: list[Wire], winner: Wire
) -> tuple[Choice, Pairing, Visit, Round]:
    """It takes the track's discrepancy, and works out all that does not depend on its value. A
    child, or a track that is not active, keeps the discrepancy of the track before it."""
    has_own = visit.valid & visit.is_active & ~round_.spawns & ~round_.inherits
    measured = moving.multiplex(visit.track, mu_of)
    own = measured ^ moving.gate(winner, when=round_.voted)
    was_at_work = level_of(moving, visit.before) > pairing.least_before
    is_at_work = level_of(moving, visit.place) > pairing.least_now
    measures = (round_.cancels & round_.tests) | round_.probes
    erases, shifts = round_.erases, round_.shifts
    weight = pairing.new_mark - moving.resized(pairing.mark, pairing.new_mark.width)
    choice = Choice(
        moving.on(moving.enable & has_own).keep(own),
        moving.keep((was_at_work & (visit.is_owed | round_.inherits)) | round_.eliminates | shifts),
        moving.keep((was_at_work & (pairing.new_mark > pairing.mark) & ~erases) | shifts),
        moving.keep((measures & is_at_work) | round_.spawns | round_.copies | erases),
        moving.keep(moving.select(erases, moving.resized(shifts, weight.width), weight)),
        moving.keep(visit.top - pairing.partner_top),
    )
    pairing, visit = each(moving.keep, pairing), each(moving.keep, visit)
    round_ = each(moving.keep, round_)
    return choice, pairing, visit, round_


@module("decision_stage")
def decide(
    moving: Pipe, choice: Choice, pairing: Pairing, visit: Visit, round_: Round
) -> tuple[Job, Round]:
    """It makes the job. A track that has nothing to cancel or measure gets none."""
    updates = choice.may_update & (choice.mu != 0)
    grows, weight = updates & choice.may_grow, moving.resized(choice.weight, visit.top.width)
    job = Job(
        visit.valid & (updates | choice.has_work),
        visit.track,
        column_of(moving, visit.before),
        moving.select(grows, visit.top + weight, visit.top),
        visit.top,
        pairing.partner_top,
        moving.gate(choice.lead + weight, unless=round_.spawns),
        visit.place,
        choice.mu,
        moving.gate(pairing.scale, when=updates & ~round_.shifts),
        updates,
        grows,
    )
    job, round_ = each(moving.keep, job), each(moving.keep, round_)
    return job, round_
