"""Whether a fault can ever show at the ports, for any inputs and any first register contents."""

import random
from collections.abc import Set
from functools import partial, reduce
from operator import and_, or_
from pathlib import Path

from hermitian_formal.faults import exploration
from hermitian_formal.proof import reachability
from hermitian_formal.proof.graph import FALSE, TRUE, Graph
from hermitian_formal.proof.netlist import Netlist
from hermitian_interface.ports import BEAT

SWITCH = "hermitian_fault"  # the input port that turns the fault on
_SIMPLIFY = "scleanup; scorr; dc2"
_ENGINES = ((f"{_SIMPLIFY}; pdr", 15), (f"{_SIMPLIFY}; reach -B 50000000 -F 100000", 30))
_PATTERNS = 1 << 13
_HANDSHAKE = ("s_axis_tlast", "s_axis_tvalid", "m_axis_tready")
Pair = tuple[int, int]  # a wire's value without the fault, and what the fault adds to it


class _Step:
    """One clock of a netlist, with its reset and its fault's switch as free inputs."""

    def __init__(self, netlist: Netlist) -> None:
        self.graph = graph = Graph()
        self.reset, self.switch = graph.leaf(), graph.leaf()
        self.state = [graph.leaf() for _ in netlist.registers]
        self.inputs = netlist.input_leaves(graph) | {SWITCH: [self.switch]}
        run = netlist.clock(graph, self.inputs, self.state, resetting=False)
        held = netlist.clock(graph, self.inputs, self.state, resetting=True)
        if netlist.interface.reset != "sync":  # it may be a pulse between two edges
            pulse = netlist.clock(graph, self.inputs, self.state, resetting=True, edge=False)
            either_way = map(partial(graph.mux, graph.leaf()), pulse.state, held.state)
            held = held._replace(state=[*either_way])

        def either(if_running: list[int], if_reset: list[int]) -> list[int]:
            return [graph.mux(self.reset, *pair) for pair in zip(if_running, if_reset, strict=True)]

        self.outputs = {
            port: either(bits, held.outputs[port]) for port, bits in run.outputs.items()
        }
        self.after = either(run.state, held.state)

    def reached_from(self, port: str) -> set[int]:
        """The registers that an input can affect."""
        readers = self.graph.users((after, 1 << at) for at, after in enumerate(self.after))
        found: set[int] = set()
        fresh = self.inputs[port]
        while fresh:
            mask = reduce(or_, (readers[leaf >> 1] for leaf in fresh))
            reached = {at for at in range(len(self.state)) if mask >> at & 1} - found
            found, fresh = found | reached, [self.state[at] for at in reached]
        return found


def _through(graph: Graph, kind: str, inputs: list[Pair]) -> Pair:
    """A gate on pairs, written so that data cancels wherever the control is unchanged."""
    (a, da), (b, db) = inputs[-2:]
    if kind == "xor":
        return graph.xor(a, b), graph.xor(da, db)
    if kind == "and":
        return graph.and_(a, b), graph.xor(graph.and_(graph.xor(a, da), db), graph.and_(da, b))
    select, flip = inputs[0]
    passed = graph.mux(graph.xor(select, flip), da, db)
    return graph.mux(select, a, b), graph.xor(passed, graph.and_(flip, graph.xor(a, b)))


class _Miter:
    """The good circuit and the fault's effect on it, from unknown contents and a reset.

    Two things can shrink it without risking a false proof. Only the registers in `may_differ` keep
    a difference, and that the others never have one joins the claim. And those in `free` take any
    value on every clock, which allows more than the real circuit does.
    """

    def __init__(self, step: _Step, may_differ: Set[int], free: Set[int]) -> None:
        self._graph = graph = Graph()
        self._started = started = graph.leaf()
        self._reset = graph.leaf()
        stored = {at: graph.leaf() for at in range(len(step.state)) if at not in free}
        self._offsets = {at: graph.leaf() for at in sorted(may_differ)}
        pairs: dict[int, Pair] = {0: (FALSE, FALSE), step.switch >> 1: (FALSE, TRUE)}
        pairs[step.reset >> 1] = graph.or_(self._reset, started ^ 1), FALSE
        for at, leaf in enumerate(step.state):
            value = graph.mux(started, graph.leaf(), stored[at]) if at in stored else graph.leaf()
            pairs[leaf >> 1] = value, self._offsets.get(at, FALSE)

        def pair(literal: int) -> Pair:
            value, difference = pairs[literal >> 1]
            return value ^ (literal & 1), difference

        for number, (kind, inputs) in enumerate(step.graph.nodes):
            if inputs:
                pairs[number] = _through(graph, kind, [*map(pair, inputs)])
            elif number not in pairs:
                pairs[number] = graph.leaf(), FALSE

        after = [*map(pair, step.after)]
        self._handshake = [pair(step.inputs[port][0])[0] for port in _HANDSHAKE]
        self._control = {started, *stored.values()}
        self._control |= {leaf for at, leaf in self._offsets.items() if at in stored}
        self._latches = {started: TRUE} | {leaf: after[at][0] for at, leaf in stored.items()}
        self._latches |= {leaf: after[at][1] for at, leaf in self._offsets.items()}
        offered = pair(step.outputs["m_axis_tvalid"][0])[0]
        shown = graph.any_(
            graph.and_(pair(bit)[1], offered if port in BEAT else TRUE)
            for port, bits in step.outputs.items()
            for bit in bits
        )
        unguessed = graph.any_(each[1] for at, each in enumerate(after) if at not in may_differ)
        self._broken = graph.or_(graph.and_(shown, started), unguessed)

    def simulate(self, clocks: int) -> set[int] | None:
        """The registers that differ under random inputs, or None if the ports do."""
        rng, ones, nodes = random.Random(0), (1 << _PATTERNS) - 1, self._graph.nodes
        stored, differing = dict.fromkeys(self._latches, 0), set()
        leaves = (2 * number for number, (kind, _) in enumerate(nodes) if kind == "leaf")
        rarity = {leaf: 1 for leaf in leaves if leaf not in stored}
        rarity |= {self._reset: 8, self._handshake[0]: 6}
        for _ in range(clocks):
            inputs = {
                leaf: reduce(and_, map(rng.getrandbits, [_PATTERNS] * draws))
                for leaf, draws in rarity.items()
            }
            values = self._graph.evaluate(stored | inputs, ones)
            if values[self._broken]:
                return None
            stored = {leaf: values[after] for leaf, after in self._latches.items()}
            differing |= {at for at, leaf in self._offsets.items() if stored[leaf]}
        return differing

    def holds_in_every_control_state(self) -> bool:
        return exploration.stays_low(
            self._graph,
            self._latches,
            self._broken,
            started=self._started,
            reset=self._reset,
            choices=self._handshake,
            control=self._control,
        )

    def can_break(self, folder: Path) -> bool | None:
        circuit = reachability.Circuit(self._graph, self._latches, self._broken)
        return circuit.can_rise(folder, _ENGINES).rises


def spares_the_control(netlist: Netlist) -> bool:
    """Whether the port `SWITCH` reaches only registers that the data reaches too."""
    step = _Step(netlist)
    return step.reached_from(SWITCH) <= step.reached_from("s_axis_tdata")


def equivalent(netlist: Netlist, folder: Path) -> bool | None:
    """Whether the port `SWITCH` makes no difference for all time, or None if nothing can tell."""
    step, every, nothing = _Step(netlist), set(range(len(netlist.registers))), set[int]()
    clocks = 2 * netlist.interface.clocks_per_word + 100
    exact = _Miter(step, every, nothing)
    differing = exact.simulate(clocks)
    if differing is None:
        return False
    data = step.reached_from("s_axis_tdata")
    if _Miter(step, step.reached_from(SWITCH), data).holds_in_every_control_state():
        return True
    loosely = _Miter(step, every, data).simulate(clocks)
    guesses = [] if loosely is None else [(loosely, data), (every, data)]
    for may_differ, free in (*guesses, (differing, nothing)):
        if _Miter(step, may_differ, free).can_break(folder) is False:
            return True
    breaks = exact.can_break(folder)
    return None if breaks is None else not breaks
