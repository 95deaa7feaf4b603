"""The longest path of a standard-cell netlist, from OpenSTA."""

import re
from collections.abc import Sequence
from pathlib import Path

from hermitian_flow.synth.owners import Owners
from hermitian_flow.synth.result import Step, black_boxes
from hermitian_tools import tools

_PERIOD_NS = 100
_SCRIPT = """\
{reading}
set_cmd_units -time ns
read_verilog {netlist}
link_design {top}
create_clock -name clk -period {period} [get_ports clk]
report_checks -path_delay max -path_group clk -digits 4
exit
"""
# OpenSTA goes on after these, and would time what is left of the design.
_UNREAD = re.compile(r"(?im)^.*(syntax error|black box).*")


def longest_path(
    top: str, libraries: Sequence[str], netlist: str, folder: Path, owners: Owners
) -> list[Step]:
    reading = "\n".join(f"read_liberty {file}" for file in libraries)
    script = _SCRIPT.format(reading=reading, netlist=netlist, top=top, period=_PERIOD_NS)
    (folder / "timing.tcl").write_text(script)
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
