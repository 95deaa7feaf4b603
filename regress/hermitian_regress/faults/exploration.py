"""A proof by visiting every state of a circuit's control, with the rest of it as 0, 1 or unknown.

A value is a pair of flags, "may be 1" and "may be 0", kept under a literal and its complement. Two
visits to one control state are joined by OR, so the result can only be too cautious.
"""

from collections.abc import Mapping, Sequence, Set

import numpy as np

from hermitian_regress.proof.graph import TRUE, Graph

_MOST_STATES = 1_000_000


def _cone(graph: Graph, latches: Mapping[int, int], output: int) -> set[int]:
    """The nodes on which the output depends, over any number of clocks."""
    found, waiting = set(), [output]
    while waiting:
        number = waiting.pop() >> 1
        if number not in found:
            found.add(number)
            waiting += graph.nodes[number][1] or [latches.get(2 * number, TRUE)]
    return found


def _evaluate(graph: Graph, gates: Sequence[int], may: dict[int, int], ones: int) -> None:
    for number in gates:
        kind, inputs = graph.nodes[number]
        first, a, b = inputs[0], *inputs[-2:]
        a1, a0, b1, b0 = (may.get(each, ones) for each in (a, a ^ 1, b, b ^ 1))
        if kind == "and":
            pair = a1 & b1, a0 | b0
        elif kind == "xor":
            pair = a1 & b0 | a0 & b1, a1 & b1 | a0 & b0
        else:
            s1, s0 = may.get(first, ones), may.get(first ^ 1, ones)
            pair = s0 & a1 | s1 & b1, s0 & a0 | s1 & b0
        may[2 * number], may[2 * number + 1] = pair


def _transposed(rows: Sequence[int], width: int) -> list[int]:
    size = -(-width // 8)
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    flags = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    return [
        int.from_bytes(row, "little") for row in np.packbits(flags.T, axis=1, bitorder="little")
    ]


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
    cone = _cone(graph, latches, output) | {started >> 1}
    gates = sorted(number for number in cone if graph.nodes[number][1])
    kept = sorted((now for now in latches if now >> 1 in cone), key=lambda now: now not in control)
    literals = [now ^ flip for now in kept for flip in (0, 1)]
    key_mask = (1 << 2 * len(control & set(kept))) - 1
    start = (1 << len(literals)) - 1 ^ 1 << literals.index(started)
    known = fresh = {start & key_mask: start}
    while fresh and len(known) < _MOST_STATES:
        count, states = len(fresh), [*fresh.values()] * (2 << len(choices))
        ones = (1 << len(states)) - 1
        may = {0: 0} | dict(zip(literals, _transposed(states, len(literals)), strict=True))
        for place, leaf in enumerate((*choices, reset)):
            blocks = (at for at in range(2 << len(choices)) if at >> place & 1)
            may[leaf] = sum((1 << count) - 1 << at * count for at in blocks)
            may[leaf ^ 1] = may[leaf] ^ ones
        _evaluate(graph, gates, may, ones)
        if may.get(output, ones):
            return False
        after = [may.get(latches[each & ~1] ^ each & 1, ones) & may[reset ^ 1] for each in literals]
        fresh = {}
        for state in set(_transposed(after, len(states) // 2)):
            key = state & key_mask
            if state & ~known.get(key, 0):
                known[key] = fresh[key] = known.get(key, 0) | state
    return not fresh
