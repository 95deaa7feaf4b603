"""Standard cells: Yosys maps to a Liberty library, and the netlist is checked and timed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hermitian_flow.liberty.cells import BUFFER, NAND2, Cell
from hermitian_flow.liberty.library import Library, load
from hermitian_flow.synth import check, registers
from hermitian_flow.synth.owners import AFTER_FILE, BEFORE_FILE, Owners, tagging
from hermitian_flow.synth.result import (
    SOURCE_FILE,
    Result,
    Step,
    black_boxes,
    map_to_cells,
    versions,
)
from hermitian_tools import tools

OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
NETLIST_FILE = "netlist.v"
MODELS_FILE = "cells.v"

# Map, then buffer and size, so that the pipeline's one enable is not driven by a single gate.
# Restructuring with `dch` saves 5 to 8% of the area, but makes masks that an X passes through.
_ABC_SCRIPT = "strash; map -G 250; topo; buffer -p -N 10; upsize; dnsize\n"
_PERIOD_NS = 100
# OpenSTA goes on after these, and would time what is left of the design.
_UNREAD = re.compile(r"(?im)^.*(syntax error|black box).*")


def library_of(paths: Sequence[Path] = (), dont_use: Sequence[str] = ()) -> Library:
    if not paths and not OSU018.exists():
        raise tools.ToolError(
            "no cell library: give a Liberty file, "
            "or install one with `sudo apt-get install qflow-tech-osu018`"
        )
    return load(paths or [OSU018], dont_use)


def _map(top: str, folder: Path, library: Library) -> dict[str, int]:
    (folder / "cells.lib").write_text(library.for_abc(), "utf-8")
    (folder / "map.abc").write_text(_ABC_SCRIPT)
    # ABC buffers the output of a flip-flop only if it is told of a cell that drives as one does.
    driver = library.smallest(BUFFER)
    (folder / "map.constr").write_text(f"set_driving_cell {driver.name}\n" if driver else "")
    ties = [
        f"hilomap {option} {cell.name} {cell.ties[constant]}"
        for constant, option in enumerate(("-locell", "-hicell"))
        if (cell := library.tie(constant))
    ]
    script = [
        *tagging((folder / SOURCE_FILE).read_text("utf-8"), top),
        # A RAM becomes registers at once, while its words have the names that the check knows.
        *("memory_collect", "memory_map"),
        f"synth -flatten -noabc -top {top}",
        f"read_verilog -lib {MODELS_FILE}",
        *registers.mapping(library, folder),
        "rename -enumerate -pattern _r%_ t:* t:$* %d",
        f"write_json {BEFORE_FILE}",
        "abc -liberty cells.lib -constr map.constr -script map.abc",
        *("setundef -zero", "opt_clean", *ties, "opt_clean"),
    ]
    writing = [
        "rename -enumerate -pattern _g%_ t:*",
        f"write_json {AFTER_FILE}",
        *("splitnets", "opt_clean -purge", "check -assert"),
        f"write_verilog -noattr -noexpr -simple-lhs {NETLIST_FILE}",
    ]
    return map_to_cells(script, folder, writing)


def _write_cell_models(folder: Path, library: Library) -> str:
    """Write each cell's Verilog from the user's files, and return the report's words for that."""

    def write(files: list[str]) -> None:
        script = [f"read_liberty -ignore_miss_func -overwrite {file}" for file in files]
        # Yosys takes a group whose brace is on the next line for an empty one.
        for name, cell in library.cells.items():
            script.append(f"select -assert-min {len(cell.group.each('pin'))} {name}/x:*")
        script += [f"select {' '.join(library.cells)}", "opt_clean -purge"]
        tools.yosys([*script, f"write_verilog -noattr -selected {MODELS_FILE}"], folder, "models")

    _, respelled = library.read_by(write, folder)
    if respelled:
        return f"the cells of a respelled copy of {library.name}"
    return f"the cells of {library.name}"


def _longest_path(top: str, folder: Path, owners: Owners, libraries: Sequence[str]) -> list[Step]:
    script = [
        *(f"read_liberty {file}" for file in libraries),
        "set_cmd_units -time ns",
        f"read_verilog {NETLIST_FILE}",
        f"link_design {top}",
        f"create_clock -name clk -period {_PERIOD_NS} [get_ports clk]",
        "report_checks -path_delay max -path_group clk -digits 4",
    ]
    (folder / "timing.tcl").write_text("\n".join([*script, "exit\n"]))
    report = tools.check(["sta", "-no_init", "-no_splash", "timing.tcl"], folder, "timing.log")
    for fault in _UNREAD.finditer(report):
        if not any(box in fault[0].split() for box in black_boxes(folder)):
            raise tools.ToolError(f"OpenSTA cannot read its input: {fault[0]}")
    arrival = report.partition("data arrival time")[0]
    rows = re.findall(r"^ *(-?[\d.]+) +-?[\d.]+ [v^] (\w+)/(\w+) \((\w+)\)", arrival, re.MULTILINE)
    slack = re.search(r"(-?[\d.]+) +slack", report)
    if not (rows and slack):
        raise tools.ToolError(f"OpenSTA found no timed path: {tools.first_error(report)}")
    steps = [
        owners.step(cell, kind, float(delay))
        for delay, cell, pin, kind in rows
        if pin in owners.netlist.pins(cell, "output")
    ]
    _, last, _, kind = rows[-1]
    delay = _PERIOD_NS - float(slack[1]) - sum(step["delay_ns"] for step in steps)
    return [*steps, owners.step(last, f"{kind} set-up", delay)]


def _area(cells: Sequence[Cell], library: Library) -> dict[str, float]:
    """A gate equivalent is the area of the smallest NAND gate of two inputs."""
    total, nand = round(sum(cell.area for cell in cells), 6), library.smallest(NAND2)
    return {
        "cell_area": total,
        **({"gate_equivalents": round(total / nand.area, 1)} if nand else {}),
        "cells": len(cells),
        "flip_flops": sum(cell.flip_flop is not None for cell in cells),
    }


def run(top: str, folder: Path, library: Library) -> Result:
    if top in library.cells:
        raise ValueError(f"a design may not have the name of the cell {top}")
    tool_versions = versions(folder, ("sta", "-version"))
    models = _write_cell_models(folder, library)
    counts = _map(top, folder, library)
    owners = Owners(folder, library)
    pins = check.register_pins(owners.before)
    checked = check.standard_cells(top, folder, [MODELS_FILE, NETLIST_FILE], models, pins)
    path, respelled = library.read_by(partial(_longest_path, top, folder, owners), folder)
    notes = [*library.notes]
    if respelled:
        notes.append("OpenSTA cannot read the library as saved, so it timed a respelled copy")
    boxes = black_boxes(folder)
    parts: dict[str, list[Cell]] = defaultdict(list)
    for name, instance in owners.netlist.cells.items():
        if instance["type"] not in boxes:
            parts[owners.modules[name]].append(library.cells[instance["type"]])
    used = [cell for part in parts.values() for cell in part]
    modules = {module: _area(part, library) for module, part in parts.items()}
    return Result(
        "asic",
        library.name,
        _area(used, library),
        counts,
        tool_versions,
        "register to register before layout, with an ideal clock and any default wire load",
        1e3 / sum(step["delay_ns"] for step in path),
        path,
        notes=tuple(notes),
        check=checked,
        modules=dict(sorted(modules.items(), key=lambda each: -each[1]["cell_area"])),
    )
