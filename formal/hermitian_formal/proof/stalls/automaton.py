"""A front's states with the matches of its data, as the back sees them."""

from collections import deque
from functools import cache
from typing import NamedTuple

from hermitian_formal.proof.stalls.front import Front, Move
from hermitian_formal.proof.stalls.numbering import Numbering
from hermitian_formal.proof.stalls.reference import shifted
from hermitian_formal.proof.stalls.tracking import Matches, Tracker, Windows
from hermitian_interface import Interface


class Label(NamedTuple):
    """What the back sees of a state. A match is its first clock, and its bits from there on."""

    control: int
    inside_frame: bool
    matches: tuple[tuple[int, int], ...]


def _from_first_bit(bits: int) -> tuple[int, int]:
    first = max((bits & -bits).bit_length() - 1, 0)
    return first, bits >> first


class Automaton:
    """`edges`, `labels` and `anchors` have an item for each state. The first follows a reset.

    If `merged`, a state has the matches that hold however it is reached. That is enough for a
    proof. If not, it is repeated for each set of matches, so that a fault has its own path.
    Unless `is_whole`, there were too many states, and it can only serve to look for faults.
    """

    def __init__(
        self,
        front: Front,
        own: Tracker,
        reader: Tracker,
        interface: Interface,
        most_states: int,
        *,
        merged: bool,
    ) -> None:
        self._front, self._tracker, self._merged = front, own, merged
        self._wanted = [(own.stores.index(n), use) for n, use in reader.useful_clocks().items()]
        self._sets = Numbering[Matches](own.at_start(0))
        self._nodes, self._matches = [0], [0]  # each state's, in `front.states` and in `_sets`
        self.edges: list[tuple[tuple[Move, int], ...]] = [()]
        self.is_whole = self._spread(most_states) and front.is_whole

        label, streams = cache(self._label), interface.gives_early
        states = [front.states[node] for node in self._nodes]
        self.anchors = [place.anchor for _, place in states]
        self.labels = [
            label(
                row & front.crossing_mask,
                at.anchor,
                streams and at.beat % interface.beats_in > 0,
                n,
            )
            for (row, at), n in zip(states, self._matches, strict=True)
        ]

    def _label(self, control: int, anchor: int, inside_frame: bool, number: int) -> Label:
        own, origin = self._sets.items[number], anchor - self._tracker.reach
        placed = (shifted(own[at], origin) & clocks for at, clocks in self._wanted)
        return Label(control, inside_frame, tuple(map(_from_first_bit, placed)))

    def _spread(self, most_states: int) -> bool:
        """Pass the matches along the edges until none changes, and return whether that ended."""
        tracker, sets, windows = self._tracker, self._sets, Numbering[Windows]()

        @cache
        def window(anchor: int) -> int:
            return windows.number(tracker.windows(anchor))

        @cache
        def step(before: int, selects: int, old: int, new: int, *move: int) -> int:
            taken, zeros, clocks = move
            after, _ = tracker.step(sets.items[before], selects, windows.items[old], taken, zeros)
            if (*after,) == sets.items[before] and old == new and not clocks:
                return before
            return sets.number(tracker.moved(after, clocks, windows.items[new]))

        @cache
        def common(one: int, other: int) -> int:
            return sets.number(tuple(map(both, sets.items[one], sets.items[other])))

        @cache
        def kind(number: int) -> object:
            """States are merged only if the back cannot tell them apart."""
            seen = tuple(sets.items[number][at] for at, _ in self._wanted)
            return seen if self._merged else number

        both, nodes, matches = cache(int.__and__), self._nodes, self._matches
        here = [window(place.anchor) for _, place in self._front.states]
        numbers, waiting, queued = {(0, kind(0)): 0}, deque([0]), {0}
        while waiting and len(nodes) <= most_states:
            queued.remove(number := waiting.popleft())
            node, before, found = nodes[number], matches[number], []
            for move, target, selects in self._front.edges[node]:
                if move.fault:
                    found.append((move, 0))
                    continue
                after = step(
                    before, selects, here[node], here[target], move.taken, move.zeros, move.clocks
                )
                other = numbers.setdefault((target, kind(after)), len(nodes))
                found.append((move, other))
                if other == len(nodes):
                    nodes.append(target)
                    matches.append(after)
                    self.edges.append(())
                elif (
                    after == matches[other]
                    or (after := common(after, matches[other])) == matches[other]
                ):
                    continue
                matches[other] = after
                if other not in queued:
                    queued.add(other)
                    waiting.append(other)
            self.edges[number] = tuple(found)
        return not waiting
