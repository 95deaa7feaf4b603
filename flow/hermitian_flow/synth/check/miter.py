"""The miter: the conditions under which a netlist differs from its Verilog. None may hold."""

from typing import NamedTuple

from hermitian_flow.synth.check.pairing import Pairs
from hermitian_tools.gates.circuit import Circuit
from hermitian_tools.gates.graph import FALSE, TRUE, Graph


class Signal(NamedTuple):
    """Two literals: a `value`, and whether the Verilog gives X in its place."""

    value: int
    is_x: int = FALSE


class ComparePoint(NamedTuple):
    """An output, a register's next value or a RAM's pin. An X in the Verilog allows any value."""

    subject: str
    differs: int


def _gate(graph: Graph, kind: str, inputs: list[Signal]) -> Signal:
    a, b, c = inputs[0], inputs[1], inputs[-1]
    if not (a.is_x or b.is_x or c.is_x):
        is_x = FALSE
    elif kind == "and":
        is_x = graph.mux(a.is_x, graph.and_(a.value, b.is_x), graph.or_(b.value, b.is_x))
    elif kind == "xor":
        is_x = graph.or_(a.is_x, b.is_x)
    else:
        is_x = graph.or_(a.is_x, graph.mux(a.value, b.is_x, c.is_x))
    return Signal(graph.gate(kind, *[each.value for each in inputs]), is_x)


class Miter:
    """The Verilog's gates, added to the netlist's graph so that they read the same leaves."""

    def __init__(self, source: Circuit, netlist: Circuit, pairs: Pairs) -> None:
        self._source, self._netlist, self._pairs = source, netlist, pairs
        self._copies = {0: Signal(FALSE)}

    def _leaf(self, own: int) -> Signal:
        """A register that the netlist lacks may hold anything. One that is never loaded is X."""
        if own in self._pairs.partners:
            return Signal(self._pairs.partners[own])
        is_loaded = self._source.after.get(own, own) != own
        return Signal(self._netlist.graph.leaf()) if is_loaded else Signal(FALSE, is_x=TRUE)

    def _copied(self, literal: int) -> Signal:
        signal = self._copies[literal >> 1]
        return Signal(signal.value ^ 1, signal.is_x) if literal & 1 else signal

    def copy(self, literal: int) -> Signal:
        source, graph = self._source.graph, self._netlist.graph
        for number in source.cone([literal], known=self._copies):
            kind, inputs = source.nodes[number]
            if inputs:
                self._copies[number] = _gate(graph, kind, [*map(self._copied, inputs)])
            else:
                self._copies[number] = self._leaf(2 * number)
        return self._copied(literal)

    def _point(self, subject: str, ours: int, theirs: int) -> ComparePoint:
        graph, (value, is_x) = self._netlist.graph, self.copy(ours)
        return ComparePoint(subject, graph.and_(graph.xor(value, theirs), is_x ^ 1))

    def points(self) -> list[ComparePoint]:
        source, netlist, pairs = self._source, self._netlist, self._pairs
        found = [
            self._point(f"bit {place} of the output {port}", own, netlist.outputs[port][place])
            for port, literals in source.outputs.items()
            for place, own in enumerate(literals)
        ]
        after = netlist.after | {FALSE: FALSE}
        for register, ours in source.after.items():
            partner = pairs.partners.get(register)
            if partner is not None and partner & ~1 in after:
                subject = f"the next value of {pairs.names[register]}"
                found.append(self._point(subject, ours, after[partner & ~1] ^ partner & 1))
        return found
