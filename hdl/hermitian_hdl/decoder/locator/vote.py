"""Feng and Rao's vote on a syndrome that the code does not check."""

from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.locator.planner import Ballot
from hermitian_hdl.decoder.sizes import Sizes, bits


@module("vote")
def vote(pipe: Pipe, ballot: Ballot, sizes: Sizes) -> tuple[Wire, Wire]:
    """Boyer and Moore's majority, a ballot a clock. Within the code's reach, one value has more
    than half the weight. The first result says that the second is now the winner."""
    weight, counts = ballot.weight, pipe.wire()
    leader = pipe.wire(ballot.choice.width)
    lead = pipe.wire(weight.width + bits(sizes.q - 1))
    is_last = ballot.voter == sizes.q - 1
    decided = pipe.keep(ballot.cast & is_last, reset=True)
    pipe.drive(counts, ballot.cast & (weight != 0))
    takes_over = (ballot.choice != leader) & (weight > lead)
    if_other = pipe.select(weight > lead, weight - lead, lead - weight)
    new_lead = pipe.select(ballot.choice == leader, lead + weight, if_other)
    pipe.on(counts | decided).load(lead, new_lead, reset=True, clear=decided)
    pipe.on((counts & takes_over) | decided).load(leader, ballot.choice, reset=True, clear=decided)
    winner = pipe.on(decided).keep(leader)
    elected = pipe.keep(decided, reset=True)
    return elected, winner
