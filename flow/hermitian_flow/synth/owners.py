"""Which of the top module's instances each standard cell belongs to.

The design is flattened before it is mapped, since that gives the smaller and faster netlist. A tag
on each gate survives Yosys's passes, but not ABC. So the netlists before and after ABC get the same
random values in their registers and inputs, and a cell goes with the gate that has its values.
"""

import random
import re
from collections.abc import Mapping
from graphlib import TopologicalSorter
from pathlib import Path

from hermitian_flow.liberty.functions import parse
from hermitian_flow.liberty.library import Library
from hermitian_flow.synth.netlist import Netlist, module_of, step
from hermitian_flow.synth.result import TOP, Step
from hermitian_tools.gates.circuit import Bit, bit_names

BEFORE_FILE, AFTER_FILE = "gates.json", "mapped.json"
_CASES = 512
_ALL = (1 << _CASES) - 1
_YOSYS_GATES = {
    "$_NOT_": "!A",
    "$_AND_": "A & B",
    "$_OR_": "A | B",
    "$_XOR_": "A ^ B",
    "$_XNOR_": "!A ^ B",
    "$_MUX_": "A & !S | B & S",
}


def tagging(verilog: str, top: str) -> list[str]:
    """Yosys commands that flatten the design, and tag each cell in its `src` attribute."""
    modules = set(re.findall(r"\bmodule\s+(\w+)", verilog))
    body = re.search(rf"\bmodule\s+{top}\b(.*?)\bendmodule", verilog, re.DOTALL)
    pairs = re.findall(r"\b(\w+)\s+(\w+)\s*\(", body[1] if body else "")
    return [
        *(f"hierarchy -check -top {top}", "proc", "flatten", 'setattr -set src "in:" c:*'),
        *(
            f'setattr -set src "in:{instance}" c:$flatten\\{instance}.*'
            for module, instance in pairs
            if module in modules
        ),
    ]


def _tag(netlist: Netlist, cell: str) -> str | None:
    found = re.search(r"\bin:(\w*)", netlist.cells[cell]["attributes"].get("src", ""))
    return found and (found[1] or TOP)


def _simulate(netlist: Netlist, functions: Mapping[str, str]) -> dict[str, int]:
    """The values of each gate, drivers first. A gate and its inverse are given the same."""
    gates = {cell for cell, each in netlist.cells.items() if each["type"] in functions}
    sources = [each for name, port in netlist.ports.items() for each in bit_names(name, port)]
    for cell in netlist.cells.keys() - gates:
        for pin in netlist.pins(cell, "output"):
            sources += bit_names(f"{cell}/{pin}", {"bits": netlist.cells[cell]["connections"][pin]})
    values = {bit: random.Random(name).getrandbits(_CASES) for name, bit in sources}
    values |= {"0": 0, "1": -1}
    inputs = {cell: netlist.pins(cell, "input") for cell in sorted(gates)}
    drivers = {bit: cell for cell in inputs for bit in netlist.pins(cell, "output").values()}
    needs = {cell: [drivers[b] for b in inputs[cell].values() if b in drivers] for cell in inputs}
    found = {}
    for cell in TopologicalSorter(needs).static_order():
        function = parse(functions[netlist.cells[cell]["type"]])
        value = function({pin: values.get(bit, 0) for pin, bit in inputs[cell].items()})
        values |= dict.fromkeys(netlist.pins(cell, "output").values(), value)
        found[cell] = (~value if value & 1 else value) & _ALL
    return found


class Owners:
    """A cell that matches no gate, as one that ABC made up, goes with a cell that it drives."""

    def __init__(self, folder: Path, library: Library) -> None:
        before, after = Netlist(folder / BEFORE_FILE), Netlist(folder / AFTER_FILE)
        by_values: dict[int, str] = {}
        for gate, values in _simulate(before, _YOSYS_GATES).items():
            if values and _tag(before, gate):
                by_values.setdefault(values, gate)
        logic = [cell for cell in library.cells.values() if cell.function]
        gates = _simulate(after, {c.name: text for c in logic for text in c.outputs.values()})
        self.before, self.netlist = before, after
        self._equal_gates = {
            cell: by_values[own] for cell, own in gates.items() if own in by_values
        }
        self.modules: dict[str, str] = {}
        readers: dict[Bit, str] = {}
        for cell in (*(cell for cell in after.cells if cell not in gates), *reversed(gates)):
            if cell in self._equal_gates:
                module = _tag(before, self._equal_gates[cell])
            elif cell in gates:
                (output,) = after.pins(cell, "output").values()
                module = readers.get(output)
            else:
                module = _tag(after, cell) or module_of(after.output_name(cell))
            self.modules[cell] = module or TOP
            readers |= dict.fromkeys(after.pins(cell, "input").values(), self.modules[cell])

    def step(self, cell: str, kind: str, delay_ns: float) -> Step:
        """The step names the design's net whose value, or its inverse, the cell gives."""
        gate = self._equal_gates.get(cell)
        net = self.before.output_name(gate) if gate else self.netlist.output_name(cell)
        return step(kind, net, delay_ns, self.modules[cell])
