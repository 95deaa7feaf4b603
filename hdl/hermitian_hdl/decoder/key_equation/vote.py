"""Feng and Rao's vote on a syndrome that the code does not check."""

from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.key_equation.issue import Vote
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits


@module("vote")
def majority_vote(pipe: Pipe, vote: Vote, sizes: Sizes) -> tuple[Wire, Wire]:
    """Boyer and Moore's majority, a vote a clock. With up to t errors, one value has more than
    half the weight.

    It returns the strobe `elected`, and the `winner`.
    """
    weight, counts = vote.weight, pipe.wire()
    leader = pipe.wire(vote.choice.width)
    lead = pipe.wire(weight.width + bits(sizes.q - 1))
    is_last = vote.voter == sizes.q - 1
    decided = pipe.keep(vote.cast & is_last, reset=True)
    pipe.drive(counts, vote.cast & (weight != 0))
    takes_over = (vote.choice != leader) & (weight > lead)
    if_other = pipe.select(weight > lead, weight - lead, lead - weight)
    new_lead = pipe.select(vote.choice == leader, lead + weight, if_other)
    pipe.on(counts | decided).load(lead, new_lead, reset=True, clear=decided)
    pipe.on((counts & takes_over) | decided).load(leader, vote.choice, reset=True, clear=decided)
    winner = pipe.on(decided).keep(leader)
    elected = pipe.keep(decided, reset=True)
    return elected, winner
