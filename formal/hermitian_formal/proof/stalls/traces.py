"""The way to a fault, as frames and pauses that a simulator can play."""

from collections.abc import Sequence

from hermitian_formal.proof.stalls.product import Failure
from hermitian_interface import Interface
from hermitian_interface.traces import Trace


def trace(failure: Failure, lead: Sequence[bool], interface: Interface) -> Trace:
    """After the fault, the source completes its frame and sends one more. All symbols are zero.

    `lead` is the circuit's. A retimed front takes its beats early, so here they move back: the
    source's n-th choice on a clock with `go` stays its n-th.
    """
    laps = interface.timeout // len(failure.cycle) + 2 if failure.cycle else 0
    steps = failure.path + failure.cycle * laps
    stall = [len(lead) + at for at, (_, clock) in enumerate(steps) if not clock.ready]
    going = [*lead, *(move.effect.go or not lead for move, _ in steps)]
    clocks = (clock for clock, go in enumerate(going) if go)
    moves = (move for move, _ in steps if move.effect.go or not lead)

    offers, lengths, marked, end = set[int](), [0], list[bool](), 0
    for clock, move in zip(clocks, moves, strict=False):
        if move.taken:
            offers.add(clock)
            lengths[-1] += interface.lanes
        if move.effect.ends_frame:
            lengths.append(0)
            marked.append(move.last)
        end = clock + 1
    if failure.cycle and all(move.offered for move, _ in failure.cycle):  # the source is refused
        end = max(offers, default=-1) + 1
    whole = interface.frame_length
    frames = [[0] * min(length, whole) for length in (*lengths[:-1], whole, whole)]
    idle = [clock for clock in range(end) if clock not in offers]
    return Trace(frames, [*marked, False, False], idle, stall)
