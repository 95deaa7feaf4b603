"""Feng and Rao's vote on a syndrome that the code does not check."""

from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.key_equation.records import Plan
from hermitian_hdl.decoder.sizes import Sizes


@module("vote")
def majority_vote(pipe: Pipe, votes: Wire, voter: Plan, sizes: Sizes) -> tuple[Wire, Wire]:
    """Boyer and Moore's majority, a track a clock. Each that may grow gives its weight to its
    discrepancy. With up to t errors, one value has more than half the weight.

    It returns the strobe `is_elected`, and the `winner`.
    """
    leader, lead = pipe.wire(sizes.symbol_bits), pipe.wire(sizes.level_bits + sizes.row_bits)
    is_decided = pipe.keep(votes & (voter.track == sizes.q - 1), reset=True)
    counts, weight = votes & voter.may_grow, pipe.resized(voter.weight, lead.width)
    agrees, outweighs = voter.mu == leader, weight > lead
    if_other = pipe.select(outweighs, weight - lead, lead - weight)
    new_lead = pipe.select(agrees, lead + weight, if_other)
    pipe.on(counts | is_decided).load(lead, new_lead, reset=True, clear=is_decided)
    pipe.on((counts & outweighs) | is_decided).load(leader, voter.mu, reset=True, clear=is_decided)
    is_elected, winner = pipe.keep(is_decided, reset=True), pipe.on(is_decided).keep(leader)
    return is_elected, winner
