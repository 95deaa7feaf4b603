"""Logic equivalence checking of every netlist against its Verilog, by induction over the clocks.

Each register of the Verilog is paired with one of the netlist. If the two circuits give the same
outputs and the same next values whenever the pairs agree, then they agree for ever. That is shown
for all inputs and all register contents, so the reset needs no case of its own.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path

from hermitian_flow.synth.check import ram_cells, rams, solver
from hermitian_flow.synth.check.miter import ComparePoint, Miter
from hermitian_flow.synth.check.pairing import Pairs, RegisterPins, register_pins
from hermitian_flow.synth.netlist import Netlist
from hermitian_flow.synth.result import SOURCE_FILE, Check, black_boxes, reading_boxes
from hermitian_tools import tools
from hermitian_tools.gates import circuit
from hermitian_tools.gates.circuit import Circuit, Json

__all__ = ["WrongNetlist", "fpga", "noting_registers", "register_pins", "standard_cells"]

_REGISTERS = "t:*DFF* t:*_FF t:FD* t:SRL*"
_MODELLED = re.compile(  # Yosys's own models serve for these
    "LUT[1-6]|INV|MUXF[78]|CARRY4|FD[RSCP]E|SRL16E|SRLC32E|BUFG|VCC|GND"
    "|SB_LUT4|SB_CARRY|SB_DFF.*|CCU2C|PFUMX|L6MUX21|TRELLIS_FF"
)
# This touches no register's value.
_LOWERING = ("alumacc t:$mul", "maccmap", f"techmap t:$* t:$dff %d {circuit.EXCEPT_GATES}")


class WrongNetlist(tools.ToolError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the netlist does not match its Verilog, and is not kept: {cause}")


def _lowered(script: Iterable[str], folder: Path, name: str) -> dict[str, Json]:
    """The modules as a Yosys script leaves them, in gates and flip-flops."""
    tools.yosys(
        [*script, *_LOWERING, "setattr -unset src", f"write_json {name}.json"], folder, name
    )
    return json.loads((folder / f"{name}.json").read_bytes())["modules"]


def _opening(folder: Path) -> list[str]:
    """Each pin of a black box becomes a port, and is compared as one."""
    return [f"expose -evert t:{box}" for box in black_boxes(folder)]


def _source(top: str, folder: Path, whole: Iterable[str] = ()) -> Json:
    """The Verilog as one module. Each memory becomes registers, except those that stay `whole`."""
    script = [*reading_boxes(folder), f"read_verilog {SOURCE_FILE}"]
    script += [f"hierarchy -check -top {top}", "proc -norom -noopt", "flatten", *_opening(folder)]
    script += ["memory_collect", " ".join(["memory_map *", *(f"c:{name} %d" for name in whole)])]
    return _lowered(script, folder, "check_verilog")[top]


def _netlist(top: str, folder: Path, reading: Sequence[str]) -> Circuit:
    script = [*reading, *reading_boxes(folder), f"hierarchy -check -top {top}", "proc -norom"]
    script += [*_opening(folder), "memory_collect", "memory_map"]
    try:
        return circuit.with_submodules(_lowered(script, folder, "check_netlist"), top)
    except circuit.UnsupportedCircuit as error:
        raise WrongNetlist(str(error)) from None


def _pairs(source: Circuit, netlist: Circuit, pins: RegisterPins) -> Pairs:
    for ours, theirs in ((source.inputs, netlist.inputs), (source.outputs, netlist.outputs)):
        for port in sorted(ours.keys() | theirs.keys()):
            if len(ours.get(port, ())) != len(theirs.get(port, ())):
                raise WrongNetlist(f"they differ in the port {port}")
    return Pairs(source, netlist, pins)


def _decide(netlist: Circuit, points: Sequence[ComparePoint], folder: Path) -> list[str]:
    """Raises `WrongNetlist`, or returns what keeps this from being a proof."""
    subjects: dict[int, str] = {}
    for point in points:
        subjects.setdefault(point.differs, point.subject)
    graph, conditions = netlist.graph, list(subjects)
    wrong = solver.at_random(graph, conditions) or solver.by_solver(graph, conditions, folder)
    if wrong is None:
        return [f"the solver ran out of time, so only {solver.CASES:,} random cases were compared"]
    if wrong:
        first, *others = dict.fromkeys(subjects[condition] for condition in wrong)
        raise WrongNetlist(f"{first} differs" + (f", and {len(others):,} more" if others else ""))
    return []


def _report(source: Circuit, points: int, cells: str, limits: list[str], rams: int = 0) -> Check:
    output_bits = sum(map(len, source.outputs.values()))
    return {
        "proved": not limits,
        "output_bits": output_bits,
        "register_bits": points - output_bits,
        "ram_cells": rams,
        "cells": cells,
        "limits": limits,
    }


def standard_cells(
    top: str, folder: Path, files: Sequence[str], cells: str, pins: RegisterPins
) -> Check:
    """`files` are the netlist and its cells' models, just as the user gets them."""
    netlist = _netlist(top, folder, [f"read_verilog {' '.join(files)}"])
    source = Circuit(_source(top, folder))
    points = Miter(source, netlist, _pairs(source, netlist, pins)).points()
    return _report(source, len(points), cells, _decide(netlist, points, folder))


def noting_registers(synthesis: str, start: str = "") -> list[str]:
    """An FPGA's synthesis command from the label `start` on, with a stop for what `fpga` needs."""
    noting = [f"rename -wire {_REGISTERS}", f"json -o registers.json w:* {_REGISTERS}"]
    return [f"{synthesis} -run {start}:map_luts", *noting, f"{synthesis} -run map_luts:"]


def _cut_out(module: Json, names: Iterable[str]) -> dict[str, Json]:
    """Take these cells out of a module, and leave a port in place of each of their pins."""
    cells = {name: module["cells"].pop(name) for name in names}
    for name, cell in cells.items():
        for pin, bits in cell["connections"].items():
            if bits:
                direction = "input" if cell["port_directions"][pin] == "output" else "output"
                module["ports"][f"{name}:{pin}"] = {"direction": direction, "bits": bits}
    return cells


def _take_pins(rest: Circuit, name: str, cell: Json) -> ram_cells.Pins:
    """The literals on a cell that was cut out. Its pins are then no longer ports."""
    sides = {"input": rest.outputs, "output": rest.inputs}
    wired = (pin for pin, bits in cell["connections"].items() if bits)
    return {pin: sides[cell["port_directions"][pin]].pop(f"{name}:{pin}") for pin in wired}


def _by_memory(cells: Mapping[str, Json]) -> dict[str, list[str]]:
    """Yosys names each cell of a RAM after the Verilog's memory, and adds numbers."""
    groups = defaultdict[str, list[str]](list)
    for name in cells:
        found = re.search(r"(?:^|\\)([\w.]+?)\.\d", name)
        groups[found[1] if found else "none"].append(name)
    return groups


def fpga(top: str, folder: Path, family: str) -> Check:
    """A cell that cannot be checked is named under the limits, and what it reaches is left out."""
    # Cut the RAMs out of both circuits, together with any other cell that has no model.
    module = json.loads((folder / "netlist.json").read_bytes())["modules"][top]
    boxes = black_boxes(folder)
    ram_cells.join_cascades(module["cells"])
    kinds = {name: x["type"] for name, x in module["cells"].items() if x["type"] not in boxes}
    cells = _cut_out(module, (name for name in kinds if not _MODELLED.fullmatch(kinds[name])))
    (folder / "logic.json").write_text(json.dumps({"modules": {top: module}}))
    models = f"read_verilog -defer -nowb -overwrite +/{family}/cells_sim.v"
    netlist, groups = _netlist(top, folder, ["read_json logic.json", models]), _by_memory(cells)
    module = _source(top, folder, groups)
    memories = _cut_out(module, groups.keys() & module["cells"].keys())
    source, graph = Circuit(module), netlist.graph

    # Match the columns of the RAM cells with the bits of the Verilog's memories.
    used = graph.support([*chain(*netlist.outputs.values()), *netlist.after.values()])
    pins = {name: _take_pins(netlist, name, cell) for name, cell in cells.items()}
    known = []
    for name, memory in sorted(memories.items()):
        own = _take_pins(source, name, memory)
        found = [ram_cells.columns(cells[each], pins[each], netlist) for each in groups[name]]
        if rams.is_plain(memory) and all(found):
            read = [x for each in found for x in each if (x.register or x.word) in used]
            known.append(rams.Ram(name, own, read))
    pairs = _pairs(source, netlist, register_pins(Netlist(folder / "registers.json")))
    miter = Miter(source, netlist, pairs)
    matching = rams.Matching(source, netlist, pairs, miter, known)
    left = [cell for name in groups.keys() - matching.matched for cell in groups[name]]

    # Compare all the points that no unmatched cell reaches.
    logic_points = miter.points()
    points = matching.points + logic_points
    differs = graph.substituted([point.differs for point in points], matching.merged)
    unknown = [
        literal
        for name in left
        for pin, literals in pins[name].items()
        if cells[name]["port_directions"][pin] == "output"
        for literal in literals
    ]
    reached = graph.fanout(unknown, {}) if unknown else {}
    points = [x._replace(differs=new) for x, new in zip(points, differs, strict=True)]
    limits = _decide(netlist, [x for x in points if x.differs >> 1 not in reached], folder)
    for kind, number in sorted(Counter(cells[name]["type"] for name in left).items()):
        limits.append(f"{number:,} {kind} could not be checked, nor the gates that they feed")
    models = "Yosys's models of the logic cells"
    return _report(source, len(logic_points), models, limits, len(cells) - len(left))
