"""A core as two halves, which can be explored apart.

    s_axis ──▶ front ──▶ back ──▶ m_axis
                 ▲         │
                 └── go ───┘

The front learns of the sink through one signal, `go`. In our cores that is `advance`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.graph import Graph
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.ternary import EITHER, HIGH, LOW
from hermitian_interface.ports import BEAT

FRONT_PORTS = ("s_axis_tready", "event_short_frame")


@dataclass(frozen=True)
class Circuit:
    """`front` and `back` give each register's next value, and `start` its value after a reset.

    `go` is a leaf that the front reads, and `grant` is the back's signal that drives it. `lead`
    is empty unless the front is retimed, and then lists `go` on the clocks that were skipped.
    """

    graph: Graph
    ports: dict[str, list[int]]
    front: dict[int, int]
    back: dict[int, int]
    start: dict[int, int]
    go: int
    grant: int
    lead: tuple[bool, ...] = ()

    def pin(self, port: str) -> int:
        return self.ports[port][0]

    @property
    def is_split(self) -> bool:
        """If not, the front is the whole core, and `go` is `m_axis_tready`."""
        return self.grant != self.pin("m_axis_tready")

    @cached_property
    def registers(self) -> dict[int, int]:
        return self.front | self.back

    @property
    def beat(self) -> list[int]:
        return [literal for port in BEAT for literal in self.ports[port]]

    @property
    def front_roots(self) -> list[int]:
        return [*self.front.values(), *map(self.pin, FRONT_PORTS)]

    @property
    def back_roots(self) -> list[int]:
        return [*self.back.values(), self.grant, self.pin("m_axis_tvalid"), *self.beat]

    @property
    def source_pins(self) -> list[int]:
        return [self.pin("s_axis_tvalid"), self.pin("s_axis_tlast"), *self.ports["s_axis_tdata"]]

    @cached_property
    def crossing(self) -> list[int]:
        """The front's registers that the back reads."""
        return [2 * node for node in self.graph.cone(self.back_roots) if 2 * node in self.front]

    def reached_from(self, sources: Sequence[int]) -> set[int]:
        return set(self.graph.distances(sources, self.registers))

    def pruned(self) -> "Circuit":
        """Without the registers that cannot affect a port."""
        roots = [self.grant, *(literal for port in self.ports.values() for literal in port)]
        live = set(self.graph.cone(roots, self.registers))
        front, back = (
            {now: after for now, after in half.items() if now >> 1 in live}
            for half in (self.front, self.back)
        )
        return replace(self, front=front, back=back)


def _factors(graph: Graph, literal: int) -> Iterator[int]:
    """The signal, and everything of which it is an AND."""
    yield literal
    kind, inputs = graph.nodes[literal >> 1]
    if kind == "and" and not literal & 1:
        for each in inputs:
            yield from _factors(graph, each)


def _cut_at(whole: Circuit, grant: int, ports: Mapping[str, list[int]]) -> Circuit | None:
    """The two halves, unless the sink reaches the source's side by some way other than `grant`."""
    graph, ready = whole.graph, whole.pin("m_axis_tready")
    registers = whole.registers
    behind = graph.distances([ready], registers, cut={grant >> 1})
    if grant >> 1 not in behind or any(
        ports[port][0] >> 1 in behind and ports[port][0] != grant for port in FRONT_PORTS
    ):
        return None
    back = {now: after for now, after in registers.items() if now >> 1 in behind}
    front = [now for now in registers if now not in back]
    *after, tready, event = graph.rewired(
        [*(registers[now] for now in front), *(ports[port][0] for port in FRONT_PORTS)],
        lambda signal: whole.go ^ grant & 1 if signal == grant & ~1 else signal,
    )
    halves = replace(
        whole,
        ports={**ports, "s_axis_tready": [tready], "event_short_frame": [event]},
        front=dict(zip(front, after, strict=True)),
        back=back,
        grant=grant,
    )
    read = {2 * node for node in graph.cone(halves.back_roots)}
    read_in_front = {2 * node for node in graph.cone(halves.front_roots)}
    apart = read.isdisjoint(whole.source_pins) and read_in_front.isdisjoint([*back, ready])
    return halves if apart else None


def _unfolded(whole: Circuit) -> Circuit:
    """With a gate in place of each register that always holds the AND of two others.

    That is so if it does after a reset, and its next value is the AND of theirs. A core makes its
    wide enables in this way, and the cut needs to see `go` in them.
    """
    graph, start = whole.graph, whole.start

    def starts_low(literal: int) -> bool:
        return start[literal & ~1] == (LOW, HIGH)[literal & 1]

    # A skid buffer's two flags are each other's opposite only from the second clock on.
    literals = sorted((now ^ flip for now in whole.front for flip in (0, 1)), key=starts_low)
    holders, gates = {whole.front[now & ~1] ^ now & 1: now for now in literals}, {}
    for now, after in whole.front.items():
        kind, inputs = graph.nodes[after >> 1]
        if kind == "and" and not after & 1 and all(each in holders for each in inputs):
            a, b = (holders[each] for each in inputs)
            if starts_low(now) and (starts_low(a) or starts_low(b)):
                gates[now] = graph.and_(a, b)
    roots = [*whole.front.values(), *chain(*whole.ports.values())]
    new = iter(graph.rewired(roots, lambda signal: gates.get(signal, signal)))
    front = {now: next(new) for now in whole.front}
    ports = {name: [next(new) for _ in port] for name, port in whole.ports.items()}
    return replace(whole, front=front, ports=ports)


def split(netlist: Netlist, after_reset: Sequence[Value]) -> Circuit:
    """Cut the core at a factor of `s_axis_tready` if that parts it, and else at the sink's pin."""
    graph = Graph()
    state, inputs = [graph.leaf() for _ in netlist.registers], netlist.input_leaves(graph)
    outputs, after = netlist.clock(graph, inputs, state, resetting=False)
    ports, ready = inputs | outputs, inputs["m_axis_tready"][0]
    start = {
        now: HIGH if value == 1 else LOW if value == 0 else EITHER
        for now, value in zip(state, after_reset, strict=True)
    }
    registers = dict(zip(state, after, strict=True))
    whole = _unfolded(Circuit(graph, ports, registers, {}, start, graph.leaf(), ready)).pruned()
    ports = whole.ports
    cuts = (*_factors(graph, whole.pin("s_axis_tready")), ready)
    return next(halves for grant in cuts if (halves := _cut_at(whole, grant, ports)))
