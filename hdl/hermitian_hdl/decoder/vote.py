"""What the units decide together: an unknown syndrome, and the number of errors."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, module, sign
from hermitian_hdl.decoder.sizes import Sizes, bits


class Ballot(NamedTuple):
    candidate: Wire
    lead: Wire


@module("merge")
def _merge(pipe: Pipe, left: Ballot, right: Ballot) -> Ballot:
    """Boyer and Moore's rule. Votes for different values cancel, so a majority keeps a lead."""
    agree = pipe.equal(left.candidate, right.candidate)
    surplus = pipe.minus(pipe.padded(left.lead, above=1), right.lead)
    behind, deficit = sign(surplus), pipe.minus(right.lead, left.lead)
    difference = pipe.select(behind, deficit, surplus.bits(0, deficit.width))
    lead = pipe.select(agree, pipe.plus(left.lead, right.lead), difference)
    ahead = pipe.select(behind, right.candidate, left.candidate)
    return Ballot(ahead, lead)


def vote_clocks(sizes: Sizes) -> int:
    """From the last ballot until the winner."""
    return sizes.units.bit_length() + 1


@module("vote")
def vote(pipe: Pipe, ballots: Sequence[Ballot], valid: Wire, voting: Wire, sizes: Sizes) -> Wire:
    """Feng and Rao's vote on an unknown syndrome. The units' ballots merge in a tree, and then
    with those of the slots before. The weights add up to ν(m) at most, which is m + 1 at most."""
    width = bits(sizes.last_step + 1)
    heat = [Ballot(*map(pipe.register, ballot)) for ballot in ballots]
    while len(heat) > 1:
        wider = min(heat[0].lead.width + 1, width)
        heat = [Ballot(candidate, pipe.resized(lead, wider)) for candidate, lead in heat]
        pairs = zip(heat[::2], heat[1::2], strict=True)
        heat = [Ballot(*map(pipe.register, _merge(pipe, *pair))) for pair in pairs]
    winner, lead, closed = pipe.wire(pipe.basis.width), pipe.number(width), pipe.invert(voting)
    candidate, weight = heat[0].candidate, pipe.resized(heat[0].lead, width)
    merged = _merge(pipe, Ballot(winner, lead), Ballot(candidate, weight))
    counted = pipe.delay(valid, vote_clocks(sizes) - 1, reset=True)
    counting = pipe.on(pipe.some(closed, counted))
    counting.load(winner, merged.candidate, clear=closed)
    counting.load(lead, merged.lead, clear=closed)
    return winner


def _sum(pipe: Pipe, numbers: Sequence[Wire]) -> Wire:
    if len(numbers) == 1:
        return numbers[0]
    low, high = _sum(pipe, numbers[::2]), _sum(pipe, numbers[1::2])
    return pipe.plus(pipe.padded(low, above=1), high)


@module("tally")
def tally(pipe: Pipe, gains: Sequence[Wire], idle: Wire, sizes: Sizes) -> tuple[Wire, Wire]:
    """The errors found so far, and within four clocks whether they are more than t."""
    while len(gains) > 1:
        gains = [pipe.register(_sum(pipe, gains[at : at + 4])) for at in range(0, len(gains), 4)]
    errors = pipe.number(bits(sizes.code.t + sizes.last_step + 1))
    total = pipe.plus(errors, pipe.resized(gains[0], errors.width))
    pipe.load(errors, total, clear=idle)
    too_many = pipe.register(pipe.invert(pipe.less(errors, sizes.code.t + 1)))
    return errors.bits(0, sizes.count_width), too_many
