"""Combinational logic as a graph of AND, XOR and multiplexer nodes.

A literal is twice a node's number, plus one if it is inverted. Equal nodes are made once, and a
node's inputs always have lower numbers than it has.
"""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import reduce

FALSE, TRUE = 0, 1
Node = tuple[str, tuple[int, ...]]


class Graph:
    def __init__(self) -> None:
        self.nodes: list[Node] = [("zero", ())]
        self._known: dict[Node, int] = {}

    def leaf(self) -> int:
        self.nodes.append(("leaf", ()))
        return 2 * len(self.nodes) - 2

    def _node(self, kind: str, *inputs: int) -> int:
        node = kind, inputs
        if node not in self._known:
            self._known[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return self._known[node]

    def and_(self, a: int, b: int) -> int:
        a, b = (a, b) if a < b else (b, a)
        if a in (FALSE, b ^ 1):
            return FALSE
        return b if a in (TRUE, b) else self._node("and", a, b)

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def any_(self, literals: Iterable[int]) -> int:
        return reduce(self.or_, literals, FALSE)

    def xor(self, a: int, b: int) -> int:
        low, high = (a & ~1, b & ~1) if a < b else (b & ~1, a & ~1)
        return a ^ b if low in (FALSE, high) else self._node("xor", low, high) ^ ((a ^ b) & 1)

    def mux(self, select: int, if_zero: int, if_one: int) -> int:
        if select & 1:
            select, if_zero, if_one = select ^ 1, if_one, if_zero
        if select == FALSE or if_zero == if_one:
            return if_zero
        if if_zero == if_one ^ 1:
            return self.xor(select, if_zero)
        if if_zero <= TRUE:
            return self.and_(select, if_one ^ if_zero) ^ if_zero
        if if_one <= TRUE:
            return self.and_(select ^ 1, if_zero ^ if_one) ^ if_one
        return self._node("mux", select, if_zero, if_one)

    def evaluate(self, leaves: Mapping[int, int], ones: int) -> list[int]:
        """The value of each literal, with a bit of `ones` for each case. Other leaves are zero."""
        values: list[int] = []
        for number, (kind, inputs) in enumerate(self.nodes):
            if inputs:
                a, b, c = values[inputs[0]], values[inputs[1]], values[inputs[-1]]
                value = a & b if kind == "and" else a ^ b if kind == "xor" else b ^ a & (b ^ c)
            else:
                value = leaves.get(2 * number, 0)
            values += value, value ^ ones
        return values

    def users(self, roots: Iterable[tuple[int, int]]) -> list[int]:
        """For each node, the union of the bit masks of the (literal, mask) roots that read it."""
        masks = [0] * len(self.nodes)
        for literal, mask in roots:
            masks[literal >> 1] |= mask
        for number in reversed(range(len(masks))):
            for literal in self.nodes[number][1]:
                masks[literal >> 1] |= masks[number]
        return masks

    def cone(self, roots: Iterable[int], registers: Mapping[int, int] | None = None) -> list[int]:
        """The nodes that the roots read, in order. It goes on through each of the `registers`."""
        found, waiting, registers = set[int](), list(roots), registers or {}
        while waiting:
            number = waiting.pop() >> 1
            if number not in found:
                found.add(number)
                waiting += self.nodes[number][1] or [registers.get(2 * number, FALSE)]
        return sorted(found)

    def distances(
        self, sources: Iterable[int], registers: Mapping[int, int], cut: Container[int] = ()
    ) -> dict[int, int]:
        """Each node that the sources can affect, with the least number of clocks that this takes.

        Nothing passes through the nodes in `cut`.
        """
        gates: list[list[int]] = [[] for _ in self.nodes]
        stores: list[list[int]] = [[] for _ in self.nodes]
        for number, (_, inputs) in enumerate(self.nodes):
            for literal in inputs:
                gates[literal >> 1].append(number)
        for now, after in registers.items():
            stores[after >> 1].append(now >> 1)
        found: dict[int, int] = {}
        waiting, later, clocks = [literal >> 1 for literal in sources], list[int](), 0
        while waiting:
            number = waiting.pop()
            if number not in found:
                found[number] = clocks
                if number not in cut:
                    waiting += gates[number]
                    later += stores[number]
            if not waiting:
                waiting, later, clocks = later, [], clocks + 1
        return found

    def rewired(self, roots: Sequence[int], replacement: Callable[[int], int]) -> list[int]:
        """The same logic on other signals. `replacement` gives a literal back to leave it be."""
        new: dict[int, int] = {}
        build: dict[str, Callable[..., int]] = {"and": self.and_, "xor": self.xor, "mux": self.mux}
        for number in self.cone(roots):
            kind, inputs = self.nodes[number]
            new[number] = replacement(2 * number)
            if inputs and new[number] == 2 * number:
                new[number] = build[kind](*(new[each >> 1] ^ each & 1 for each in inputs))
        return [new[root >> 1] ^ root & 1 for root in roots]
