"""The longest path of a standard-cell netlist, from OpenSTA."""

import re
from pathlib import Path

from hermitian_flow.synth.owners import Owners
from hermitian_flow.synth.result import Step
from hermitian_tools import tools

_SCRIPT = """\
read_liberty cells.lib
read_verilog {netlist}
link_design {top}
create_clock -name clk -period 100 [get_ports clk]
report_checks -path_delay max -path_group clk -digits 4
exit
"""


def longest_path(top: str, file: str, folder: Path, owners: Owners) -> list[Step]:
    (folder / "timing.tcl").write_text(_SCRIPT.format(netlist=file, top=top))
    report = tools.check(["sta", "-no_init", "-no_splash", "timing.tcl"], folder, "timing.log")
    arrival = report.partition("data arrival time")[0]
    rows = re.findall(r"^ *(-?[\d.]+) +-?[\d.]+ [v^] (\w+)/(\w+) \((\w+)\)", arrival, re.MULTILINE)
    if not rows:
        raise tools.ToolError(f"OpenSTA found no timed path: {tools.first_error(report)}")
    steps = [
        owners.step(cell, kind, float(delay))
        for delay, cell, pin, kind in rows
        if pin in owners.netlist.pins(cell, "output")
    ]
    _, last, _, kind = rows[-1]
    setup = re.search(r"(-?[\d.]+) +-?[\d.]+ +library setup time", report)
    delay = -float(setup[1]) if setup else 0.0
    return [*steps, owners.step(last, f"{kind} set-up", delay)]
