"""Every netlist is checked against its Verilog, by induction over the clocks.

Each register of the Verilog is paired with one of the netlist. If the two circuits give the same
outputs and the same next values whenever the pairs agree, then they agree for ever. That is shown
for all inputs and all register contents, so the reset needs no case of its own.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from hermitian_flow.synth.check import circuit, deciding
from hermitian_flow.synth.check.circuit import Circuit
from hermitian_flow.synth.check.comparison import UNKNOWN, Comparison, Point
from hermitian_flow.synth.check.logic import LOW
from hermitian_flow.synth.check.pairing import Pairs, Renamed, holders
from hermitian_flow.synth.netlist import Netlist
from hermitian_flow.synth.result import SOURCE_FILE, Check, black_boxes, reading_boxes
from hermitian_tools.tools import ToolError

__all__ = ["WrongNetlist", "fpga", "holders", "noting_registers", "standard_cells"]

_REGISTERS = "t:*DFF* t:*_FF t:FD* t:SRL*"


class WrongNetlist(ToolError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the netlist does not match its Verilog, and is not kept: {cause}")


def _opening(folder: Path) -> list[str]:
    """Each pin of a black box becomes a port, and is compared as one."""
    return [f"expose -evert t:{box}" for box in black_boxes(folder)]


def _source(top: str, folder: Path, without: Sequence[str] = ()) -> Circuit:
    """The data of the RAMs that it goes `without` is X."""
    script = [*reading_boxes(folder), f"read_verilog {SOURCE_FILE}"]
    script += [f"hierarchy -check -top {top}", "proc -norom -noopt", "flatten", *_opening(folder)]
    script += ["memory_collect", *(f"delete c:{ram}" for ram in without), "memory_map"]
    return circuit.read(script, top, folder, "check_verilog")


def _netlist(top: str, folder: Path, reading: Sequence[str]) -> Circuit:
    script = [*reading, *reading_boxes(folder), f"hierarchy -check -top {top}", "proc -norom"]
    script += [*_opening(folder), "memory_collect", "memory_map"]
    try:
        return circuit.read(script, top, folder, "check_netlist")
    except circuit.Unsound as error:
        raise WrongNetlist(str(error)) from None


def _refuse(points: Sequence[Point], wrong: Sequence[int] | None) -> None:
    if wrong:
        others = f", and so do {len(wrong) - 1:,} more" * (len(wrong) > 1)
        raise WrongNetlist(f"{points[wrong[0]].subject} differs{others}")


def _try_rams(source: Circuit, netlist: Circuit, pairs: Pairs, suspects: Sequence[bool]) -> None:
    """No pairs are known inside a RAM, so each side's keeps its own contents through random steps.

    A word of the Verilog's is X until it is written.
    """
    logic = netlist.logic
    own = {each: (logic.variable(), logic.variable()) for each in pairs.unpaired}
    comparison = Comparison(source, netlist, pairs, own)
    kept = {each: netlist.after[each] for each in pairs.loose}
    for register, variables in own.items():
        kept |= zip(variables, comparison.copy(source.after[register]), strict=True)
    points = [each for each, asked in zip(comparison.points(), suspects, strict=True) if asked]
    unwritten = [is_x for _, is_x in own.values()]
    _refuse(points, deciding.at_random(logic, [p.differs for p in points], kept, unwritten))


def _compare(
    source: Circuit, netlist: Circuit, renamed: Renamed, folder: Path, cells: str, *, try_rams: bool
) -> Check:
    if odd := (source.inputs.keys() ^ netlist.inputs) | (source.outputs.keys() ^ netlist.outputs):
        raise WrongNetlist(f"they differ in the port {min(odd)[0]}")
    pairs, logic = Pairs(source, netlist, renamed, source.ram_bits * try_rams), netlist.logic
    unpaired = {
        each: UNKNOWN if each in pairs.unknown else (logic.variable(), LOW)
        for each in pairs.unpaired
    }
    points = Comparison(source, netlist, pairs, unpaired).points()
    conditions = [point.differs for point in points]
    _refuse(points, deciding.at_random(logic, conditions, {}))
    _refuse(points, wrong := deciding.by_solver(logic, conditions, folder))
    tried = [point.may_be_unknown for point in points] if try_rams and source.ram_bits else []
    if tried:
        _try_rams(source, netlist, pairs, tried)
    cases = f"{deciding.CASES:,} random cases"
    limits = [f"the solver ran out of time, so only {cases} were compared"] * (wrong is None)
    limits += [f"the RAMs in LUTs and flip-flops were compared only in {cases}"] * bool(tried)
    return {
        "proved": wrong is not None,
        "output_bits": len(source.outputs),
        "register_bits": len(points) - len(source.outputs),
        "cells": cells,
        "limits": limits,
    }


def standard_cells(
    top: str, folder: Path, files: Sequence[str], cells: str, renamed: Renamed
) -> Check:
    """`files` are the netlist and its cells' models, just as the user gets them."""
    netlist = _netlist(top, folder, [f"read_verilog {' '.join(files)}"])
    return _compare(_source(top, folder), netlist, renamed, folder, cells, try_rams=False)


def noting_registers(synthesis: str, start: str = "") -> list[str]:
    """An FPGA's synthesis command from the label `start` on, with a stop for what `fpga` needs."""
    noting = [f"rename -wire {_REGISTERS}", f"json -o registers.json w:* {_REGISTERS}"]
    return [f"{synthesis} -run {start}:map_luts", *noting, f"{synthesis} -run map_luts:"]


def fpga(top: str, folder: Path, family: str, block_rams: str) -> Check:
    """The netlist is in netlist.json. `block_rams` is a pattern for the types of those cells.

    They are left out, since Yosys has no model of most, and they are too large to take bit by bit.
    """
    module = json.loads((folder / "netlist.json").read_bytes())["modules"][top]
    blocks = [n for n, cell in module["cells"].items() if re.fullmatch(block_rams, cell["type"])]
    for name in blocks:
        del module["cells"][name]
    (folder / "logic.json").write_text(json.dumps({"modules": {top: module}}))
    rams = sorted({re.split(r"\.\d", name)[0] for name in blocks})
    reading = [
        "read_json logic.json",
        f"read_verilog -defer -nowb -overwrite +/{family}/cells_sim.v",
    ]
    source, netlist = _source(top, folder, rams), _netlist(top, folder, reading)
    renamed, cells = holders(Netlist(folder / "registers.json")), "Yosys's models of the cells"
    found = _compare(source, netlist, renamed, folder, cells, try_rams=True)
    if blocks:
        found["limits"].append(
            f"{len(blocks):,} block RAM cells were left out, with the gates before and after them "
            "as far as the nearest registers"
        )
    return found
