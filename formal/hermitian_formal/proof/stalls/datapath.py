"""Which signals are data and which are control, and when each data register keeps its value."""

from collections.abc import Iterable
from typing import NamedTuple

from hermitian_formal.proof.graph import FALSE
from hermitian_formal.proof.stalls.circuit import Circuit
from hermitian_formal.proof.ternary import EITHER


class Update(NamedTuple):
    """A register keeps its value if the control signal `hold` is high, and else takes `load`."""

    hold: int
    load: int


class Datapath:
    """Data is whatever `s_axis_tdata` can affect. `gates` lists its gates in order."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self._graph = circuit, circuit.graph
        self._classify(circuit.ports["s_axis_tdata"])
        # A bank would be lost to an unknown select. One that moves with the bank can join it.
        banks = {self.bank(now) for now in self.updates} - {None}
        unknown = [now for now in self.control(circuit.front) if circuit.start[now] == EITHER]
        joining = [now for now in unknown if self._update(now).hold in banks]
        self._classify([*circuit.ports["s_axis_tdata"], *joining])

    def _classify(self, sources: list[int]) -> None:
        circuit = self.circuit
        self._data = circuit.reached_from(sources)
        self.updates = {now: self._update(now) for now in circuit.registers if self.is_data(now)}
        read = self._graph.cone([*circuit.beat, *(each.load for each in self.updates.values())])
        self.gates = [node for node in read if node in self._data and self._graph.nodes[node][1]]

    def is_data(self, literal: int) -> bool:
        return literal >> 1 in self._data

    def control(self, literals: Iterable[int]) -> list[int]:
        return [literal for literal in literals if not self.is_data(literal)]

    def _update(self, now: int) -> Update:
        hold, load = FALSE, self.circuit.registers[now]
        while True:
            (kind, inputs), flip = self._graph.nodes[load >> 1], load & 1
            if kind == "and" and now ^ flip in inputs:  # a multiplexer that loads a constant
                kind, inputs, flip = "mux", (sum(inputs) - (now ^ flip), flip, now), 0
            if kind != "mux" or flip or self.is_data(inputs[0]) or now not in inputs[1:]:
                return Update(hold, load)
            select, if_zero, if_one = inputs
            hold = self._graph.or_(hold, select ^ (now == if_zero))
            load = if_one if now == if_zero else if_zero

    def bank(self, now: int) -> int | None:
        """The enable that a register shares with others that can be followed as one, if any.

        In a pipeline, an enable that is more than the bare `go` keeps the gaps out. Following such
        registers together saves time. If they do differ, the proof is lost but is never wrong.
        """
        hold = self.updates[now].hold
        return hold if self.circuit.lead and self._graph.nodes[hold >> 1][1] else None

    @property
    def selects(self) -> list[int]:
        """The control signals that act on data, or that are part of an output beat."""
        read = {literal for node in self.gates for literal in self._graph.nodes[node][1]}
        read.update(self.circuit.beat, *self.updates.values())
        return sorted({literal & ~1 for literal in self.control(read)})
