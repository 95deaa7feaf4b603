"""A proof by visiting every state of a circuit's control, with the rest of it as 0, 1 or X.

Where two visits to one control state disagree, the value becomes X. So a proof is never false.
"""

from collections.abc import Mapping, Sequence, Set

from hermitian_formal.proof.ternary import LOW, TernaryFunction, X, pack, transposed
from hermitian_tools.gates.graph import Graph

_MOST_STATES = 1_000_000


def stays_low(
    graph: Graph,
    latches: Mapping[int, int],
    output: int,
    *,
    started: int,
    reset: int,
    choices: Sequence[int],
    control: Set[int],
) -> bool:
    """True if the output never rises. False means only that this method cannot show it.

    The latch `started` is zero at first, and all others unknown. That state must act as a reset, so
    no clock with `reset` high needs to be followed further. The inputs in `choices` take each
    combination of values, and all others are unknown.
    """
    cone = {*graph.cone([output], latches), started >> 1}
    kept = sorted((now for now in latches if now >> 1 in cone), key=lambda now: now not in control)
    logic = TernaryFunction(
        graph, [*kept, *choices, reset], [output, *(latches[now] for now in kept)]
    )
    key_mask = (1 << 2 * len(control & set(kept))) - 1
    start = pack(LOW if now == started else X for now in kept)
    known = fresh = {start & key_mask: start}
    while fresh and len(known) < _MOST_STATES:
        count, states = len(fresh), [*fresh.values()] * (2 << len(choices))
        ones, rails = (1 << len(states)) - 1, transposed(states, 2 * len(kept))
        for place in range(len(choices) + 1):  # each block of states gets one combination
            blocks = (at for at in range(2 << len(choices)) if at >> place & 1)
            high = sum((1 << count) - 1 << at * count for at in blocks)
            rails += [high, high ^ ones]
        rises, _, *after = logic.on_rails(rails, ones)
        if rises:
            return False
        running = [rail & rails[-1] for rail in after]
        fresh = {}
        for state in set(transposed(running, len(states) // 2)):
            key = state & key_mask
            if state & ~known.get(key, 0):
                known[key] = fresh[key] = known.get(key, 0) | state
    return not fresh
