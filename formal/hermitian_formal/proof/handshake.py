"""The port rules for every pattern of stalls, frames and resets, by model checking in Yosys's ABC.

Most rules have a short invariant, which ABC finds in the whole circuit. The others depend on counts
that a stall can hold for ever, so it must visit every state, and the whole circuit has too many.
For those, only the control is kept, which counts beats and words. Whatever the core computes from
its data is left free.
"""

import random
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from hermitian_formal.proof import reachability, waveform
from hermitian_formal.proof.graph import Graph
from hermitian_formal.proof.machine import Machine
from hermitian_formal.proof.monitor import Monitor, breaches
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.specification import Specification
from hermitian_tools import tools

LARGEST_Q = 4
_COUNTING = ("unowed", "hoarded", "refused", "starved")
_AT_FIRST = (("pdr -t", 3),)
_ON_CONTROL = (("dc2; &get; &reachy", 300), ("scorr; dc2; &get; &reachy", 300))
_AT_LAST = (("&get; &reachy", 5), ("bmc3", 5), ("pdr -t", 30), ("scorr; &get; &reachy", 30))
# The chances of an offer, of a `tlast` and of a ready sink, and for how many words' time they hold
_TRAFFIC = ((1, 0, 1, 20), (1, 0, 0, 2), (0.7, 0.2, 0.5, 8), (1, 1, 0, 20))


class RuleBroken(Exception):
    """`waveform` is a VCD of how."""

    def __init__(self, rule: str, waveform: str) -> None:
        super().__init__(rule)
        self.waveform = waveform


def _moving(machine: Machine, netlist: Netlist) -> set[int]:
    """The registers that take both values when every symbol is zero."""
    interface, rng, states = netlist.interface, random.Random(0), set()
    pins = {"s_axis_tdata": [0] * interface.ports["s_axis_tdata"][1]}
    machine.state = machine.after_reset
    for *chances, words in _TRAFFIC:
        ports = dict(zip(("s_axis_tvalid", "s_axis_tlast", "m_axis_tready"), chances, strict=True))
        for _ in range(words * interface.clocks_per_word):
            states.add(tuple(machine.state))
            machine.clock(pins | {port: [int(rng.random() < odds)] for port, odds in ports.items()})
    return {at for at, seen in enumerate(zip(*states, strict=True)) if 0 in seen and 1 in seen}


def _control(machine: Machine, netlist: Netlist) -> set[int]:
    """The registers that move, and those that the data reaches only through them. In a short code
    some counts never move, and they too must not be left free."""
    graph, moving = Graph(), _moving(machine, netlist)
    state, inputs = [graph.leaf() for _ in netlist.registers], netlist.input_leaves(graph)
    after = netlist.clock(graph, inputs, state, resetting=False).state
    registers, cut = dict(zip(state, after, strict=True)), {state[at] >> 1 for at in moving}
    reached = graph.distances(inputs["s_axis_tdata"], registers, cut)
    return moving | {at for at, now in enumerate(state) if now >> 1 not in reached}


class ModelCheck:
    def __init__(
        self, netlist: Netlist, machine: Machine, specification: Specification, folder: Path
    ) -> None:
        self._specification, self._folder = specification, folder
        self.breaches = breaches(specification)
        self._whole = Monitor(netlist, specification)
        self._control = Monitor(netlist, specification, _control(machine, netlist))

    @cached_property
    def unsettled(self) -> list[str]:
        """The rules that could not be proved for all time."""
        proved = tools.in_parallel(self.holds, self.breaches, tools.processors())
        return [rule for rule, holds in zip(self.breaches, proved, strict=True) if not holds]

    def holds(self, rule: str) -> bool:
        """Whether the rule is proved. It raises `RuleBroken` if the core breaks it."""
        attempts = [(self._whole, _AT_FIRST)] if rule not in _COUNTING else []
        for monitor, engines in (*attempts, (self._control, _ON_CONTROL), (self._whole, _AT_LAST)):
            circuit = reachability.Circuit(monitor.graph, monitor.latches, monitor.broken[rule])
            rises, trace = circuit.can_rise(self._folder / rule, engines)
            if rises is False:
                return True
            self._try_out(rule, trace if monitor is self._whole else self._at_the_ports(trace))
        return False

    def _at_the_ports(self, trace: Sequence[Mapping[int, int]]) -> list[dict[int, int]]:
        """The part of a trace of the control that the whole circuit can be given."""
        same = [
            pair
            for port, (direction, _) in self._specification.interface.ports.items()
            if direction == "input" and port in self._whole.ports
            for pair in zip(self._control.ports[port], self._whole.ports[port], strict=True)
        ]
        return [{whole: inputs.get(own, 0) for own, whole in same} for inputs in trace]

    def _try_out(self, rule: str, trace: Sequence[Mapping[int, int]]) -> None:
        """A rule counts as broken only once a trace has broken it in the whole circuit."""
        monitor, pins = self._whole, []
        for clock, values in enumerate(monitor.play(trace)):
            pins.append({port: [values[at] for at in bits] for port, bits in monitor.ports.items()})
            if values[monitor.broken[rule]]:
                cause = f"{self.breaches[rule]}, {clock} clocks after the reset"
                raise RuleBroken(cause, waveform.vcd(self._specification.design, pins))
