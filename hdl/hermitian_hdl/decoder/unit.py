"""One unit of the locator's ring. It keeps the auxiliaries j = slot·U + u, and the tracks pass by.

   track ─▶ F ─▶(+)─▶ rotate ─┬─▶ the next unit
            │    ▲            └─▶ · syndromes ─▶ the next step's discrepancy
            └▶ G × μ/δ

A *track* is one of the q locators, with the auxiliary that is its partner in this step. Its *shift*
is the power of x in the monomial x^r·y^j that raises its order to m. It is idle while that is
negative. An auxiliary's *mark* is the shift at which it was stored, or −1 if it is empty. So the
weight is the shift less the mark, and a track that finds errors swaps the two.

A level's coefficient of y^b lies at the place (b + j) mod q, where the table has its syndrome.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.multiplier import dot_product, each_times, inverse, spread, times
from hermitian_hdl.circuit import Pipe, Wire, literal, module, sign
from hermitian_hdl.decoder.schedule import DECIDED, DRAIN_CLOCKS, IN_HAND, Jobs, Phase
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.table import Entry, table
from hermitian_hdl.decoder.vote import Ballot


class Track(NamedTuple):
    """On its way round the ring. `terms` come two clocks after their level was updated, `shift` and
    `degree` at the end of the update, and `discrepancy` when that has drained."""

    terms: Wire
    shift: Wire
    degree: Wire
    discrepancy: Wire


class Report(NamedTuple):
    """`more` asks for another level, `gain` is the errors that a job found, and `unripe` says
    that the track in hand may still change."""

    more: Wire
    gain: Wire
    unripe: Wire
    ballot: Ballot


class _Decision(NamedTuple):
    """At stage 2. If the track `cancels` its discrepancy and is `ahead`, it `jumps`."""

    cancels: Wire
    jumps: Wire
    weight: Wire
    factor: Wire
    next_shift: Wire
    own_degree: Wire
    other_degree: Wire
    has_other: Wire


class _Window(NamedTuple):
    at: Wire
    inside: Wire
    more: Wire


class Place(NamedTuple):
    """Where a unit is in the ring."""

    number: int
    sizes: Sizes

    def source(self, pipe: Pipe, slot: Wire) -> Wire:
        """The slot in which the unit before had this slot's track."""
        return slot if self.number or self.sizes.slots == 1 else pipe.minus(slot, 1)

    @property
    def next_partners(self) -> list[int]:
        q, units = self.sizes.q, self.sizes.units
        return [(j + 1) % q for j in range(self.number, q, units)]


def _by_slot(pipe: Pipe, x: Wire, write_at: Wire, read_at: Wire, write: Wire) -> Wire:
    """A memory with a word for each slot. One word is a register."""
    if read_at.value is None:
        return pipe.memory(x, write_at, read_at, write=write)
    return pipe.on(write).register(x)


@module("decision")
def _decide(
    pipe: Pipe, track: Track, syndrome: Wire, phase: Phase, job: Jobs, place: Place
) -> tuple[_Decision, Ballot]:
    """Steps 1 to 3 of Kötter's algorithm on the numbers of one track and its partner, before their
    arrays are updated. An auxiliary is stored as it was, beside the inverse of its discrepancy."""
    stages, width, q = pipe.on(job.take), track.shift.width, place.sizes.q
    slot, in_hand = (stages.delay(job.slot, stage) for stage in (DECIDED, IN_HAND))
    # A job reads its records before the job ahead of it has ended, so they need no second side.
    source, numbers = place.source(pipe, job.slot), pipe.join([track.shift, track.degree])
    record = _by_slot(stages, numbers, in_hand, source, job.passed)
    drained_slot = pipe.delay(in_hand, DRAIN_CLOCKS)
    drained = pipe.delay(job.updated, DRAIN_CLOCKS, reset=True)
    partial = _by_slot(stages, track.discrepancy, drained_slot, source, drained)
    found_shift = pipe.select(phase.fresh, literal(width, -q), record.bits(0, width))

    kept, keep = pipe.wire(record.width + syndrome.width), pipe.wire()
    partner = _by_slot(stages, kept, slot, job.slot, keep)
    found_mark, sum_ = partner.bits(0, width), pipe.add(partial, syndrome)
    working = pipe.gate(phase.stepping, unless=sign(found_shift))
    cancels = stages.register(pipe.both(working, pipe.nonzero(sum_)))
    ahead = stages.register(sign(pipe.minus(found_mark, found_shift)))
    weight = stages.register(pipe.minus(found_shift, found_mark))
    mu, shift, mark = map(stages.register, (sum_, found_shift, found_mark))
    degree = stages.register(record.above(width), clear=phase.fresh)
    other_degree = stages.register(partner.bits(width, degree.width))
    scale = stages.register(partner.above(record.width))

    jumps = pipe.both(cancels, ahead)
    new_mark = pipe.select(phase.fresh, literal(width, -1), shift)
    pipe.drive(kept, pipe.join([new_mark, degree, inverse(pipe, mu)]))
    pipe.drive(keep, pipe.every(job.take, job.decided, pipe.some(jumps, phase.fresh)))
    moves = [-1 % (1 << width) if j else q for j in place.next_partners]
    next_shift = pipe.plus(pipe.select(jumps, mark, shift), pipe.lookup(slot, moves, "move", width))
    factor, has_other = times(pipe, mu, spread(pipe, scale)), pipe.gate(cancels, unless=sign(mark))
    votes = weight.bits(0, (place.sizes.top_syndrome + 1).bit_length())
    ballot = Ballot(pipe.gate(mu, when=ahead), pipe.gate(votes, when=ahead))
    decision = _Decision(
        cancels, jumps, weight, factor, next_shift, degree, other_degree, has_other
    )
    return decision, ballot


@module("window")
def _window(pipe: Pipe, start: Wire, degree: Wire, wanted: Wire, job: Jobs) -> _Window:
    """The level of one array that an update has reached. A start below zero multiplies the array by
    a power of x. `inside` says that the array has that level."""
    stages, level = pipe.on(job.take), pipe.number(start.width)
    pipe.load(level, pipe.select(job.updating, pipe.plus(level, 1), start))
    top, used = stages.register(degree), stages.register(wanted)
    early, size = sign(level), level.bits(0, level.width - 1)
    more = pipe.both(used, pipe.some(early, pipe.less(size, top)))
    inside = pipe.gate(pipe.both(job.updating, used), unless=pipe.some(early, pipe.less(top, size)))
    return _Window(level.bits(0, degree.width), inside, more)


@module("unit")
def unit(
    pipe: Pipe, track: Track, syndrome: Wire, entry: Entry, phase: Phase, job: Jobs, place: Place
) -> tuple[Track, Report]:
    """One unit of the locator. As it updates a track's levels, it cancels the discrepancy of
    this step, and computes that of the next."""
    stages, sizes, width = pipe.on(job.take), place.sizes, pipe.basis.width
    step, ballot = _decide(pipe, track, syndrome, phase, job, place)
    slot, jumping = stages.delay(job.slot, IN_HAND), stages.register(step.jumps)
    lag = pipe.gate(pipe.minus(literal(step.weight.width, 0), step.weight), when=step.jumps)
    own_start = pipe.select(phase.evaluating, job.first_level, lag)
    own = _window(pipe, own_start, step.own_degree, literal(1, 1), job)
    other_start = pipe.gate(step.weight, unless=step.jumps)
    other = _window(pipe, other_start, step.other_degree, step.has_other, job)

    written = pipe.delay(pipe.address(job.count, slot), 2)
    locator = pipe.memory(
        track.terms,
        pipe.join([written, pipe.invert(phase.side)]),
        pipe.address(own.at, place.source(pipe, slot), phase.side),
        write=pipe.delay(job.updating, 2, reset=True),
    )
    auxiliary = pipe.memory(
        locator,
        pipe.register(pipe.address(own.at, slot)),
        pipe.address(other.at, slot),
        write=pipe.register(pipe.both(jumping, own.inside)),
    )
    factor = pipe.register(
        spread(pipe, stages.register(step.factor)), clear=pipe.invert(other.inside)
    )
    stored, leading = (
        pipe.register(own.inside, clear=f) for f in (phase.fresh, pipe.invert(phase.fresh))
    )
    one = pipe.padded(leading, below=locator.width - width, above=width - 1)
    cancelled = pipe.add(pipe.mask(locator, when=stored), each_times(pipe, auxiliary, factor), one)
    top = cancelled.width - width
    terms = pipe.register(pipe.join([cancelled.above(top), cancelled.bits(0, top)]))

    level, shift = pipe.number(sizes.level_width), stages.register(step.next_shift)
    first_level = pipe.select(phase.evaluating, job.first_shift, step.next_shift)
    pipe.load(level, pipe.select(job.updating, pipe.plus(level, 1), first_level))
    product = dot_product(pipe, terms, table(pipe, level, slot, entry, place.next_partners))
    discrepancy, opening = pipe.wire(width), pipe.delay(job.take, DRAIN_CLOCKS + 1)
    pipe.load(discrepancy, pipe.add(pipe.gate(discrepancy, unless=opening), product))
    degree = pipe.on(pipe.some(own.inside, other.inside)).register(job.count)

    counted = pipe.every(job.take, job.decided, step.jumps)
    gain = pipe.register(ballot.lead, clear=pipe.invert(counted))
    ripe_shifts = [(sizes.margin - j) % (1 << shift.width) for j in place.next_partners]
    unripe = sign(pipe.minus(shift, pipe.lookup(slot, ripe_shifts, "ripe_shift", shift.width)))
    report = Report(pipe.some(own.more, other.more), gain, unripe, ballot)
    return Track(terms, shift, degree, discrepancy), report
