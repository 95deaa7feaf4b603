"""A design as Yosys reads it, and one clock of it as a graph."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, NamedTuple

from hermitian_formal.proof.graph import FALSE, TRUE, Graph
from hermitian_interface import Interface
from hermitian_interface.controls import CONTROL_BITS
from hermitian_testbench.records import read_json
from hermitian_tools import tools

_GATES = ("and", "or", "xor", "not", "mux")
# Nothing here optimizes registers, which would assume things about their first values. Bitwise
# cells stay whole words, because there are a great many of their bits and most come to nothing.
LOWERING = (
    "proc",
    "flatten",
    "memory_collect",
    "memory_map",
    "opt_expr -keepdc",
    "opt_clean",
    "dffunmap",
    "techmap t:* " + " ".join(f"t:${gate} %d" for gate in _GATES),
    "opt_clean",
)
_ASSERTIONS = ("$assert", "$check")
_ONLOOKERS = (*_ASSERTIONS, "$assume", "$cover", "$print", "$scopeinfo")  # these drive nothing
_FLIP_FLOP = re.compile(r"\$_DFF_P(?:([NP])([01]))?_|\$_DFFSR_P([NP])([NP])_")
Net = int | str  # a number, or one of the constants "0", "1", "x" and "z"


class NotProved(Exception):
    """The method does not apply. The design may be right or wrong."""


class Clocked(NamedTuple):
    """The literals of the output ports during a clock, and of the registers after it."""

    outputs: dict[str, list[int]]
    state: list[int]


def reading(sources: Iterable[str], top: str) -> list[str]:
    return [f"read_verilog -sv {' '.join(sources)}", f"hierarchy -check -top {top}"]


def _kind(cell: Mapping[str, Any]) -> str:
    return str(cell["type"]).strip("$_").lower()


class Netlist:
    """Gates, and registers that all take the rising edge of `clk`. Anything else is refused."""

    def __init__(self, path: Path, top: str, interface: Interface) -> None:
        module = read_json(path)["modules"][top]
        self.interface = interface
        self._ports = {name: port["bits"] for name, port in module["ports"].items()}
        self.other_outputs = [name for name in self._ports if name not in interface.ports]
        cells = dict(sorted(module["cells"].items()))
        self.registers = {n: c for n, c in cells.items() if _FLIP_FLOP.fullmatch(c["type"])}
        gates = [cell for name, cell in cells.items() if name not in self.registers]
        self.has_assertions = any(cell["type"] in _ASSERTIONS for cell in gates)
        gates = [cell for cell in gates if cell["type"] not in _ONLOOKERS]
        for cell in gates:
            if _kind(cell) not in _GATES or not cell["type"].startswith("$"):
                place = cell["attributes"].get("src", "an unknown place").split("|")[0]
                raise NotProved(f"a cell of type {cell['type']} is not plain logic, at {place}")
        pins = [cell["connections"] for cell in self.registers.values()]
        if any(each["C"] != self._ports["clk"] for each in pins):
            raise NotProved("a register has a clock other than clk")
        if interface.reset == "sync" and any("R" in each for each in pins):
            raise NotProved("a register has an asynchronous reset, but the port is synchronous")
        self._stored = [each["Q"][0] for each in pins]
        self._gates = self._in_order(gates)
        self._tied: dict[str, list[int]] = {}

    def tied(self, control: int) -> "Netlist":
        """The core for one shape that this becomes if that control beat is always on offer."""
        fixed, bits = copy.copy(self), [control >> at & 1 for at in range(CONTROL_BITS)]
        fixed.interface = self.interface.framed(control)
        fixed._tied = {"s_axis_ctrl_tvalid": [TRUE], "s_axis_ctrl_tdata": bits}
        return fixed

    def _in_order(self, gates: Sequence[Mapping[str, Any]]) -> list[tuple[Any, ...]]:
        """Each bit of each gate, as its kind, output and inputs, after the bits that it reads."""
        bits: dict[Net, tuple[Any, ...]] = {}
        inputs = (
            self._ports[name] for name, pin in self.interface.ports.items() if pin[0] == "input"
        )
        given = [*self._stored, *(net for port in inputs for net in port), "0", "1", "x", "z"]
        count = len(given)
        for cell in gates:
            pins, kind = cell["connections"], _kind(cell)
            width = len(pins["Y"])
            operands = [pins["S"] * width] if kind == "mux" else []
            for pin in ("A",) if kind == "not" else ("A", "B"):
                signed = int(cell["parameters"].get(f"{pin}_SIGNED", "0"), 2)
                operands.append(pins[pin] + [pins[pin][-1] if signed else "0"] * width)
            bits.update((row[0], (kind, *row)) for row in zip(pins["Y"], *operands, strict=False))
            count += width
        if len({*bits, *given}) != count:
            raise NotProved("a wire has more than one driver")
        order = TopologicalSorter({net: gate[2:] for net, gate in bits.items()})
        try:
            return [bits[net] for net in order.static_order() if net in bits]
        except CycleError:
            raise NotProved("there is a combinational loop") from None

    def clock(
        self,
        graph: Graph,
        inputs: Mapping[str, Sequence[int]],
        state: Sequence[int],
        *,
        resetting: bool,
        edge: bool = True,
    ) -> Clocked:
        """Add one clock to the graph. An X, an undriven wire and `clk` itself become new leaves."""
        level = TRUE if resetting == (self.interface.reset == "sync") else FALSE
        values: dict[Net, int] = {"0": FALSE, "1": TRUE}
        for name, literals in {self.interface.reset_port: [level], **self._tied, **inputs}.items():
            values.update(zip(self._ports[name], literals, strict=True))
        values.update(zip(self._stored, state, strict=True))

        def value(net: Net) -> int:
            return values[net] if net in values else graph.leaf()

        operations: dict[str, Any] = {"and": graph.and_, "or": graph.or_, "xor": graph.xor}
        operations |= {"mux": graph.mux, "not": lambda a: a ^ 1}
        for kind, output, *operands in self._gates:
            values[output] = operations[kind](*map(value, operands))

        after, forced = [], list(state)
        for index, cell in enumerate(self.registers.values()):
            pins = {
                name: value(nets[0]) for name, nets in cell["connections"].items() if name != "C"
            }
            held = _held_at(cell["type"], pins, resetting)
            after.append(pins["D"] if held is None else held)
            forced[index] = state[index] if held is None else held
        if forced != list(state):  # an asynchronous reset acts before the edge
            return self.clock(graph, inputs, forced, resetting=resetting, edge=edge)
        outputs = {
            name: [value(net) for net in self._ports[name]]
            for name, (direction, _) in self.interface.ports.items()
            if direction == "output"
        }
        return Clocked(outputs, after if edge else forced)

    def input_leaves(self, graph: Graph) -> dict[str, list[int]]:
        return {
            name: [graph.leaf() for _ in range(width)]
            for name, (direction, width) in self.interface.ports.items()
            if direction == "input" and "_axis_" in name
        }

    def reset(self, graph: Graph) -> Clocked:
        """The shortest reset, from any contents. An asynchronous one gets no edge of the clock."""
        before = [graph.leaf() for _ in self.registers]
        edge = self.interface.reset == "sync"
        return self.clock(graph, self.input_leaves(graph), before, resetting=True, edge=edge)

    def combinational_paths(self) -> list[tuple[str, str]]:
        """Each input and each output that it reaches unclocked. An asynchronous reset may do so."""
        graph = Graph()
        inputs = self.input_leaves(graph) | {"clk": [graph.leaf()]}
        if self.interface.reset == "sync":
            inputs["rst"] = [graph.leaf()]
        state = [graph.leaf() for _ in self.registers]
        phases = (False,) if self.interface.reset == "sync" else (False, True)
        cones = [
            (output, set(graph.cone(literals)))
            for resetting in phases
            for output, literals in self.clock(graph, inputs, state, resetting=resetting)[0].items()
        ]
        return [
            (port, output)
            for port, leaves in inputs.items()
            for output, cone in cones
            if any(leaf >> 1 in cone for leaf in leaves)
        ]


def _held_at(cell_type: str, pins: Mapping[str, int], resetting: bool) -> int | None:
    """The value to which a register's asynchronous pins force it, if they do."""
    match = _FLIP_FLOP.fullmatch(cell_type)
    assert match
    polarity, forced, set_polarity, clear_polarity = match.groups()
    controls = [("R", polarity, int(forced))] if polarity else []
    if set_polarity:
        controls = [("R", clear_polarity, FALSE), ("S", set_polarity, TRUE)]
    for pin, active, value in controls:
        level = pins[pin] ^ (active == "N")
        if level != FALSE:
            if level != TRUE or not resetting:
                raise NotProved("something other than the reset port resets a register at once")
            return value
    return None


def read(sources: Iterable[str], top: str, interface: Interface, folder: Path) -> Netlist:
    tools.yosys([*reading(sources, top), *LOWERING, "write_json netlist.json"], folder, "netlist")
    return Netlist(folder / "netlist.json", top, interface)
