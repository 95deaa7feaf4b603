"""Standard cells: Yosys maps to a Liberty library, and OpenSTA times the netlist."""

import re
from pathlib import Path

from hermitian_flow.synth.result import Result, map_to_cells, readable, versions
from hermitian_tools import tools

OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
NETLIST_FILE = "netlist.v"
MODELS_FILE = "cells.v"

# Map, then buffer and size, so that the pipeline's one enable is not driven by a single gate.
# Restructuring with `dch` saves 5 to 8% of the area, but makes masks that an X passes through.
_ABC_SCRIPT = "strash; map -G 250; topo; buffer -p -N 10; upsize; dnsize\n"
_PERIOD_NS = 100
_STA_SCRIPT = """\
read_liberty cells.lib
read_verilog {netlist}
link_design {top}
set_cmd_units -time ns
create_clock -name clk -period {period} [get_ports clk]
report_checks -path_delay max -path_group clk -fields {{net}} -digits 3
exit
"""


def _library(liberty: Path | None) -> Path:
    if liberty is None and not OSU018.exists():
        raise tools.ToolError(
            "no cell library: give a Liberty file, "
            "or install one with `sudo apt-get install qflow-tech-osu018`"
        )
    return liberty or OSU018


def _write_cell_models(folder: Path) -> None:
    """Verilog for each cell, from its Liberty function, for simulating the netlist."""
    script = ["read_liberty -ignore_miss_func cells.lib", "opt_clean -purge"]
    tools.yosys([*script, f"write_verilog -noattr {MODELS_FILE}"], folder, "models")


def run(top: str, folder: Path, liberty: Path | None) -> Result:
    library = _library(liberty)
    tool_versions = versions(folder, ("sta", "-version"))
    text = library.read_text("utf-8-sig", errors="replace")
    if not re.search(r"\blibrary\s*\(", text):
        raise ValueError(f"{library} is not a Liberty file: it has no library group")
    # A netlist cannot hold a module and a cell of one name.
    text, clashes = re.subn(rf'(\bcell\s*\(\s*"?{top})\b', r"\1_cell", text)
    note = f"the library's cell {top} is called {top}_cell in the netlist and the models"
    (folder / "cells.lib").write_text(text, "utf-8")
    (folder / "map.abc").write_text(_ABC_SCRIPT)
    # ABC buffers the output of a flip-flop only if it is told of a cell that drives as one does.
    buffers = re.findall(r'\bcell\s*\(\s*"?(\w*buf\w*)', text, re.IGNORECASE)
    (folder / "map.constr").write_text(f"set_driving_cell {buffers[0]}\n" if buffers else "")
    cells, log = map_to_cells(
        [
            "read_liberty -lib -ignore_miss_func cells.lib",
            f"synth -flatten -noabc -top {top}",
            "dfflibmap -liberty cells.lib",
            "abc -liberty cells.lib -constr map.constr -script map.abc",
            "splitnets",
            "opt_clean -purge",
            "check -assert",
            f"write_verilog -noattr -noexpr {NETLIST_FILE}",
            "stat -liberty cells.lib",
        ],
        folder,
    )
    areas = re.findall(r"Chip area for module .*: ([\d.]+)", log)
    if unknown := re.findall(r"Area for cell type \\?(\S+) is unknown", log):
        raise ValueError(f"{library} gives no area for the cell {unknown[0]}")
    if not areas:
        raise ValueError(f"{library} gives no area for its cells")
    _write_cell_models(folder)
    script = _STA_SCRIPT.format(netlist=NETLIST_FILE, top=top, period=_PERIOD_NS)
    (folder / "timing.tcl").write_text(script)
    timing = tools.check(["sta", "-no_init", "-no_splash", "timing.tcl"], folder, "timing.log")
    slack = re.search(r"(-?[\d.]+)\s+slack", timing)
    if slack is None or float(slack[1]) >= _PERIOD_NS:
        raise tools.ToolError(f"OpenSTA found no timed path: {tools.first_error(timing)}")
    flip_flops = re.findall(r"mapped (\d+) \$_S?DFF", log)
    return Result(
        "asic",
        library.name,
        {
            "cell_area": float(areas[-1]),
            "cells": sum(cells.values()),
            "flip_flops": sum(map(int, flip_flops)),
        },
        cells,
        tool_versions,
        "register to register before layout, with an ideal clock and no wire load",
        1e3 / (_PERIOD_NS - float(slack[1])),
        readable(re.findall(r"(\S+) \(net\)", timing)),
        notes=(note,) if clashes else (),
    )
