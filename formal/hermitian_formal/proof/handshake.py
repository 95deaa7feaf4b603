"""The port rules for every pattern of stalls, frames and resets, by model checking in Yosys's ABC.

Most rules have a short invariant, which ABC finds in the whole circuit. The others depend on counts
that a stall can hold for ever, so it must visit every state, and the whole circuit has too many.
For those, only the control is kept, which counts beats and words. Whatever the core computes from
its data is left free.
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from pathlib import Path

from hermitian_formal.proof import reachability, waveform
from hermitian_formal.proof.graph import Graph
from hermitian_formal.proof.machine import Machine
from hermitian_formal.proof.monitor import Monitor, breaches
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.specification import Specification
from hermitian_tools import tools

LARGEST_Q = 4
_COUNTING = ("unowed", "hoarded", "refused", "starved", "stalled")
_MOST_READ = 48
_AT_FIRST = (("pdr -t", 3),)
_ON_CONTROL = (("dc2; &get; &reachy", 300), ("scorr; dc2; &get; &reachy", 300))
_TOGETHER = (("scorr; dc2; &get; &reachy", 1800),)
# The order of the gates decides whether pdr ends in seconds or runs on, so it gets three starts.
_PDR = tuple((engine, 30) for engine in ("pdr -t", "dc2; pdr -t", "pdr -t -k"))
_AT_LAST = (("&get; &reachy", 5), ("bmc3", 5), *_PDR, ("scorr; &get; &reachy", 30))
# The chances of an offer, of a `tlast` and of a ready sink, and for how many words' time they hold
_TRAFFIC = ((1, 0, 1, 20), (1, 0, 0, 2), (0.7, 0.2, 0.5, 8), (1, 1, 0, 20))
_Trace = Sequence[Mapping[int, int]]


class RuleBroken(Exception):
    """`waveform` is a VCD of how."""

    def __init__(self, rule: str, waveform: str) -> None:
        super().__init__(rule)
        self.waveform = waveform


def _data_ports(netlist: Netlist) -> list[str]:
    return [port for port in ("s_axis_tdata", "s_axis_tuser") if port in netlist.interface.ports]


def _moving(machine: Machine, netlist: Netlist) -> set[int]:
    """The registers that take both values when every symbol is zero."""
    interface, rng, states = netlist.interface, random.Random(0), set()
    pins = {port: [0] * interface.ports[port][1] for port in _data_ports(netlist)}
    machine.state = machine.after_reset
    for *chances, words in _TRAFFIC:
        ports = dict(zip(("s_axis_tvalid", "s_axis_tlast", "m_axis_tready"), chances, strict=True))
        for _ in range(words * interface.clocks_per_word):
            states.add(tuple(machine.state))
            machine.clock(pins | {port: [int(rng.random() < odds)] for port, odds in ports.items()})
    return {at for at, seen in enumerate(zip(*states, strict=True)) if 0 in seen and 1 in seen}


def _control(machine: Machine, netlist: Netlist) -> set[int]:
    """The registers that move, and those that the data reaches only through them. In a short code
    some counts never move, and they too must not be left free.

    A core that never stalls also counts the damaged words that wait, which never move here. So the
    registers that the others read are kept too, unless they read as many as a memory's output does.
    """
    graph, moving = Graph(), _moving(machine, netlist)
    state, inputs = [graph.leaf() for _ in netlist.registers], netlist.input_leaves(graph)
    after = netlist.clock(graph, inputs, state, resetting=False).state
    registers, cut = dict(zip(state, after, strict=True)), {state[at] >> 1 for at in moving}
    data = [bit for port in _data_ports(netlist) for bit in inputs[port]]
    reached = graph.distances(data, registers, cut)
    kept = moving | {at for at, now in enumerate(state) if now >> 1 not in reached}
    if not netlist.interface.never_stall:
        return kept

    def read_by(nexts: Iterable[int]) -> set[int]:
        return {numbers[node] for node in graph.cone(nexts) if node in numbers}

    numbers = {now >> 1: at for at, now in enumerate(state)}
    narrow = {at for at in kept if len(read_by([after[at]])) <= _MOST_READ}
    added = read_by(after[at] for at in narrow) - kept
    return kept | {at for at in added if len(read_by([after[at]])) <= _MOST_READ}


def _at_the_ports(trace: _Trace, control: Monitor, whole: Monitor) -> _Trace:
    """The part of a trace of the control that the whole circuit can be given."""
    same = [
        pair
        for port, leaves in whole.inputs.items()
        for pair in zip(control.inputs[port], leaves, strict=True)
    ]
    return [{leaf: inputs.get(own, 0) for own, leaf in same} for inputs in trace]


class ModelCheck:
    """A core that never stalls has so deep a buffer that short frames give its counts too many
    states. So its rules `for_whole_frames` are proved without those, and all in one search."""

    def __init__(
        self, netlist: Netlist, machine: Machine, specification: Specification, folder: Path
    ) -> None:
        self._specification, self._folder = specification, folder
        self.breaches, control = breaches(specification), _control(machine, netlist)
        self.for_whole_frames = _COUNTING if netlist.interface.never_stall else ()

        @cache
        def monitors(whole_frames: bool) -> list[Monitor]:
            """One on the whole circuit, and one on its control."""
            make = partial(Monitor, netlist, specification, whole_frames=whole_frames)
            return [make(), make(control)]

        self._monitors = {rule: monitors(rule in self.for_whole_frames) for rule in self.breaches}

    @cached_property
    def unsettled(self) -> list[str]:
        """The rules that could not be proved for all time."""
        together = self.for_whole_frames if self._hold_together() else ()
        others = [rule for rule in self.breaches if rule not in together]
        proved = tools.in_parallel(self.holds, others, tools.processors())
        return [rule for rule, holds in zip(others, proved, strict=True) if not holds]

    def _hold_together(self) -> bool:
        if not self.for_whole_frames:
            return False
        _, control = self._monitors[self.for_whole_frames[0]]
        broken = control.graph.any_(control.broken[rule] for rule in self.for_whole_frames)
        circuit = reachability.Circuit(control.graph, control.latches, broken)
        return circuit.can_rise(self._folder / "together", _TOGETHER).rises is False

    def holds(self, rule: str) -> bool:
        """Whether the rule is proved. It raises `RuleBroken` if the core breaks it."""
        whole, control = self._monitors[rule]
        attempts = [(whole, _AT_FIRST)] if rule not in _COUNTING else []
        for monitor, engines in (*attempts, (control, _ON_CONTROL), (whole, _AT_LAST)):
            circuit = reachability.Circuit(monitor.graph, monitor.latches, monitor.broken[rule])
            rises, trace = circuit.can_rise(self._folder / rule, engines)
            if rises is False:
                return True
            self._try_out(rule, trace if monitor is whole else _at_the_ports(trace, control, whole))
        return False

    def _try_out(self, rule: str, trace: _Trace) -> None:
        """A rule counts as broken only once a trace has broken it in the whole circuit."""
        (monitor, _), pins = self._monitors[rule], []
        for clock, values in enumerate(monitor.play(trace)):
            pins.append({port: [values[at] for at in bits] for port, bits in monitor.ports.items()})
            if values[monitor.broken[rule]]:
                cause = f"{self.breaches[rule]}, {clock} clocks after the reset"
                raise RuleBroken(cause, waveform.vcd(self._specification.design, pins))
