"""The stages of the issue pipeline, which work out step 3 of the algorithm for one track. Each
keeps the numbers that it looks up, and takes new ones from the `decided` plan."""

from hermitian_hdl.blocks.multiplier import inverse
from hermitian_hdl.blocks.stream import Stream, stage
from hermitian_hdl.circuit import Pipe, Wire, literal, module, registers, sign
from hermitian_hdl.decoder.key_equation.records import Plan, Result, Round, Status
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes

Plans = Stream[Plan]


@module("track_stage")
def look_up(
    pipe: Pipe, source: Plans, current: Round, status: Status, shapes: Wire, sizes: Sizes
) -> Plans:
    """It looks up the track."""
    plan, from_last = source.payload, ~source.payload.track
    shape = pipe.multiplex(plan.track, shapes.split(sizes.top_bits + sizes.bank_bits))
    own_before, is_owed = plan.step + from_last, pipe.multiplex(plan.track, status.owed.split())
    before = own_before + current.spawns  # a child starts where its parent did
    found = plan.replace(
        old_top=shape.bits(0, sizes.top_bits),
        rotation=shape.above(sizes.top_bits),
        start=before + 1,
        before=pipe.gate(before, unless=current.erases),
        is_owed=is_owed & ~current.votes & ~current.erases,
        has_own=(plan.track <= status.newest) & ~current.spawns & ~current.inherits,
    )
    return stage(pipe, source._replace(payload=found))


@module("auxiliary_stage")
def pair(
    pipe: Pipe, source: Plans, current: Round, decided: Plan, grew: Wire, start: Wire, sizes: Sizes
) -> Plans:
    """It looks up the auxiliary that the track met at the step before."""
    plan, q, width, grew = source.payload, sizes.q, sizes.top_bits, grew.timed(0)
    mark, scale = pipe.resized(decided.new_mark, width), inverse(pipe, decided.mu.timed(0))
    saved = pipe.join([mark.timed(0), decided.old_top.timed(0), grew, scale])
    saved_as = registers(pipe, saved, decided.partner.timed(0), grew, range(q), start)
    partner, level = remainder(plan.before, q), pipe.padded(quotient(plan.before, q), above=1)
    auxiliary, top = pipe.multiplex(partner, saved_as), pipe.padded(plan.old_top, above=1)

    # For an erasure, each locator lies with its level 0 at the table's, as a child's parent did.
    is_parent = ~current.spawns
    top_place = top + is_parent
    at_point = pipe.padded(pipe.resized(top_place, sizes.level_bits), below=sizes.row_bits)
    paired = plan.replace(
        start=pipe.select(current.erases, at_point, plan.start),
        partner=partner,
        mark=auxiliary.bits(0, width),
        partner_top=auxiliary.bits(width, width),
        has_partner=auxiliary.bits(2 * width) & ~current.shifts,
        scale=auxiliary.above(2 * width + 1),
        new_mark=level - plan.old_top,
        least=top + remainder(plan.start, q),
    )
    return stage(pipe, source._replace(payload=paired))


@module("returns")
def _has_returned(pipe: Pipe, comes: Wire, used: Wire, restart: Wire, q: int) -> Wire:
    """Discrepancies are used in the order in which they come, so a count says whether the next one
    is there. It is kept as so many ones."""
    waiting, changes = pipe.wire(q), restart | (comes != used)
    more = pipe.join([literal(1, 1), waiting.bits(0, q - 1)])
    fewer = pipe.padded(waiting.above(1), above=1)
    pipe.on(changes).load(waiting, pipe.select(comes, more, fewer), clear=restart)
    return waiting.bits(0)


@module("discrepancy_stage")
def weigh(
    pipe: Pipe, source: Plans, current: Round, result: Result, winner: Wire, start: Wire, q: int
) -> Plans:
    """It waits for the track's discrepancy, and works out all that does not depend on its value."""
    plan, moves, erases, shifts = source.payload, pipe.wire(), current.erases, current.shifts
    used, takes_own = source.transfers & plan.is_owed, source.transfers & plan.has_own
    has_mu = _has_returned(pipe, result.is_measured, used, start, q) | ~plan.is_owed
    mu_of = registers(pipe, result.discrepancy, result.track, result.is_measured, [0] * q)
    measured, voted = pipe.multiplex(plan.track, mu_of), pipe.gate(winner, when=current.voted)
    mu = pipe.on(takes_own).keep(measured ^ voted)

    new_mark = plan.new_mark.bits(0, plan.new_mark.width - 1)
    had_work, weight = ~sign(plan.new_mark) & (new_mark > plan.partner), new_mark - plan.mark
    has_work, eliminates = quotient(plan.start, q) > plan.least, erases & ~current.spawns
    weighed = plan.replace(
        new_mark=new_mark,
        weight=pipe.select(erases, pipe.resized(shifts, weight.width), weight),
        offset=plan.old_top - plan.partner_top,
        may_update=plan.is_owed | (current.inherits & had_work) | (eliminates & plan.has_partner),
        may_grow=(had_work & (new_mark > plan.mark) & ~erases) | shifts,
        has_work=(has_work & (current.measures | current.probes)) | erases,
    )
    pipe.drive(source.ready, moves & has_mu)
    has_plan = source.valid & has_mu
    output = stage(pipe, Stream(valid=has_plan, ready=moves, payload=weighed))
    return output._replace(payload=output.payload.replace(mu=mu))


@module("decision_stage")
def decide(pipe: Pipe, source: Plans, current: Round) -> Plans:
    """It completes the job. A track that has nothing to cancel or measure gets none."""
    plan = source.payload
    updates = (plan.may_update & (plan.mu != 0)) | current.shifts
    grows, weight = updates & plan.may_grow, pipe.resized(plan.weight, plan.old_top.width)
    grown_top, offset = plan.old_top + weight, plan.offset + weight
    job = plan.replace(
        top=pipe.select(grows, grown_top, plan.old_top),
        wraps=current.erases & (current.shifts | current.spawns),
        offset=pipe.gate(offset, unless=current.spawns),
        has_partner=plan.has_partner & (updates | current.spawns),
        updates=updates,
        grows=grows,
        spawns=current.spawns,
        measures=plan.has_work & ~current.probes,
        probes=current.probes,
    )
    is_job = source.valid & (updates | plan.has_work | current.spawns)
    return stage(pipe, Stream(valid=is_job, ready=source.ready, payload=job))
