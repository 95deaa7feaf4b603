"""The front and the back together: every pair of their states that can occur."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from hermitian_formal.proof.stalls.automaton import Automaton, Label
from hermitian_formal.proof.stalls.back import MISMATCH, Back, Clock
from hermitian_formal.proof.stalls.front import Effect, Move
from hermitian_formal.proof.stalls.numbering import Numbering

_MOST_PAIRS_ON_A_SEARCH = 3_000_000
Pair = tuple[int, int]
Step = tuple[Move, Clock]


class Failure(NamedTuple):
    """The clocks from a reset to a fault, and those that can then repeat for ever."""

    path: list[Step]
    cycle: list[Step]


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (number := bits.bit_length() - 1)
        bits ^= 1 << number


class Product:
    """`broken` is a port rule that does not hold. `mismatched` is set if a beat was not traced.

    There may be hundreds of millions of pairs. But each state of the front has a *set* of states of
    the back, and few of those sets differ. So the sets are numbered, and each step is cached.
    """

    def __init__(self, front: Automaton, back: Back) -> None:
        self._front, self._back = front, back
        self.broken: str | None = None
        self.mismatched = False
        self._cycle: list[Pair] = []
        self._sets, labels = Numbering(0, 1), Numbering[Label]()
        self._labels, self._label_of = labels.items, [*map(labels.number, front.labels)]
        self._reached = [0] * len(front.edges)
        self._visit()
        self.broken = self.broken or self._hang()

    def _clocks(self, among: int, label: int, go: bool) -> Iterator[tuple[int, Clock]]:
        for state in _members(self._sets.items[among]):
            for clock in self._back.clocks(state, self._labels[label]):
                if clock.go == go:
                    yield state, clock

    def _image(self, among: int, label: int, effect: Effect) -> int:
        image = 0
        for _, clock in self._clocks(among, label, effect.go):
            self.mismatched |= clock.fault == MISMATCH
            if clock.fault not in (None, MISMATCH):
                self.broken = clock.fault
            image |= 1 << self._back.after(clock, effect)
        return self._sets.number(image)

    def _visit(self) -> None:
        """Take the front's states in the order of a word, so that each needs few visits."""
        sets, reached, front, image = self._sets, self._reached, self._front, cache(self._image)

        @cache
        def added(old: int, new: int) -> tuple[int, int]:
            """The union, and what it has that `old` lacks."""
            old, new = sets.items[old], sets.items[new]
            return sets.number(old | new), sets.number(new & ~old)

        reached[0], pending, queue = 1, {0: 1}, [(0, 0, 0)]
        while queue and not self.broken:
            laps, _, node = heappop(queue)
            fresh, label = pending.pop(node), self._label_of[node]
            for move, target in front.edges[node]:
                arriving = image(fresh, label, move.effect)
                if arriving and move.fault:
                    self.broken = move.fault
                elif arriving:
                    reached[target], new = added(reached[target], arriving)
                    if new and target not in pending:
                        heappush(queue, (laps + move.effect.lap, front.anchors[target], target))
                    if new:
                        pending[target] = added(pending.get(target, 0), new)[0]

    def _hang(self) -> str | None:
        """Look for a cycle that offers no beat, though one is due or the source is refused."""
        back = self._back

        @cache
        def waits(among: int, label: int, effect: Effect, refused: bool) -> list[Pair]:
            return [
                (state, clock.after)
                for state, clock in self._clocks(among, label, effect.go)
                if not clock.valid and (refused or back.states.items[state].words)
            ]

        earlier: dict[Pair, list[Pair]] = defaultdict(list)
        for node, among in enumerate(self._reached):
            for move, target in self._front.edges[node]:
                if not (move.clocks or move.fault):
                    for state, after in waits(
                        among, self._label_of[node], move.effect, move.offered
                    ):
                        earlier[target, after].append((node, state))
        try:
            TopologicalSorter(earlier).prepare()
        except CycleError as error:
            self._cycle = error.args[1]
            if back.states.items[self._cycle[0][1]].words:
                return "rules 2 and 3: a whole frame is in, but no beat is offered"
            return "rule 1: the core takes no input, though it has nothing to send"
        return None

    def _steps(self, pair: Pair) -> Iterator[tuple[Step, Pair]]:
        node, state = pair
        for clock in self._back.clocks(state, self._front.labels[node]):
            for move, target in self._front.edges[node]:
                if clock.go == move.effect.go:
                    yield (move, clock), (target, self._back.after(clock, move.effect))

    def failures(self) -> Iterator[Failure]:
        """The ways to the broken rule, or else to each mismatch, with the shortest first."""
        cause = self.broken or MISMATCH
        came_by: dict[Pair, tuple[Step, Pair] | None] = {(0, 0): None}

        def path(pair: Pair) -> list[Step]:
            steps = []
            while link := came_by[pair]:
                step, pair = link
                steps.append(step)
            return steps[::-1]

        waiting = deque(came_by)
        while waiting and len(came_by) < _MOST_PAIRS_ON_A_SEARCH:
            pair = waiting.popleft()
            if self._cycle and pair == self._cycle[0]:
                links = pairwise(self._cycle)
                cycle = [[step for step, to in self._steps(a) if to == b][-1] for a, b in links]
                yield Failure(path(pair), cycle)
                return
            steps = list(self._steps(pair))
            faulty = [(m, c) for (m, c), _ in steps if cause in (m.fault, c.fault)]
            if faulty:
                yield Failure([*path(pair), faulty[0]], [])
                continue
            for (move, clock), after in steps:
                if after not in came_by and not move.fault and clock.fault in (None, MISMATCH):
                    came_by[after] = (move, clock), pair
                    waiting.append(after)
