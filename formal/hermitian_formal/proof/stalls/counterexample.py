"""A counterexample as frames and pauses that a simulator can play."""

from collections.abc import Sequence

from hermitian_formal.proof.stalls.product import Counterexample
from hermitian_interface import Interface
from hermitian_interface.traces import Trace


def as_trace(found: Counterexample, warm_up: Sequence[bool], interface: Interface) -> Trace:
    """After the violation, the source completes its frame and sends one more. All symbols are zero.

    `warm_up` is the partition's. A retimed front end takes its beats early, so here they go back:
    the source's n-th choice on a clock with `advance` stays its n-th.
    """
    repeats = interface.timeout // len(found.loop) + 2 if found.loop else 0
    steps = found.stem + found.loop * repeats
    stall = [len(warm_up) + at for at, step in enumerate(steps) if not step.back.ready]
    fronts = [step.front for step in steps]
    clocks: Sequence[int] = range(len(fronts))
    if warm_up:
        advances = [*warm_up, *(front.effect.advance for front in fronts)]
        clocks = [clock for clock, advance in enumerate(advances) if advance]
        fronts = [front for front in fronts if front.effect.advance]

    offers, lengths, marked, end = set[int](), [0], list[bool](), 0
    for clock, front in zip(clocks, fronts, strict=False):
        if front.taken:
            offers.add(clock)
            lengths[-1] += interface.lanes
        if front.effect.ends_frame:
            lengths.append(0)
            marked.append(front.last)
        end = clock + 1
    if found.loop and all(step.front.offered for step in found.loop):  # the source is refused
        end = max(offers, default=-1) + 1
    whole = interface.frame_length
    frames = [[0] * min(length, whole) for length in (*lengths[:-1], whole, whole)]
    idle = [clock for clock in range(end) if clock not in offers]
    return Trace(frames, [*marked, False, False], idle, stall)
