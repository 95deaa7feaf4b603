"""Xilinx 7-series, in Yosys alone."""

import re
from pathlib import Path

from hermitian_flow.synth import check
from hermitian_flow.synth.netlist import Netlist, step
from hermitian_flow.synth.result import Result, Step, count, map_to_cells, versions
from hermitian_tools import tools

# The LUTs that each kind of cell occupies.
_LUTS = {
    "LUT[1-6]|INV|SRL16E|SRLC32E|RAM32X1S|RAM64X1S": 1,
    "RAM32X1D|RAM64X1D|RAM128X1S": 2,
    "RAM32M|RAM64M|RAM128X1D|RAM256X1S": 4,
}

# The word-level passes of synth_xilinx take many times longer than all the rest on very wide XORs.
_STRAIGHT_TO_GATES = (
    *("proc -noopt", "flatten", "opt_expr", "opt_clean", "opt_dff", "opt_dff"),
    *("simplemap", "techmap", "opt_expr -mux_bool", "abc -script quick.abc -g AND,XOR,MUX"),
    *("opt_clean", "opt -fast"),
)
_QUICK_ABC_SCRIPT = "strash; dretime; map\n"  # what `abc -fast` ran, while Yosys had that option
# Yosys 0.23 writes a 72-bit block RAM's upper four parity bits from the lower four. Just after the
# mapping, all eight are still there, in a wire whose name is the cell's and then ".DIP".
_REWIRE_PARITY = r"""
yosys tee -q -o parity.txt select -list t:RAMB36E1 r:WRITE_WIDTH_B=72 %i %ci1:+\[DIPBDIP\]
set listed [read [open parity.txt]]
foreach {match wire cell} [regexp -all -inline -line {/(\$techmap\d+\\(.+)\.DIP)$} $listed] {
    yosys connect -port $cell DIPBDIP $wire\[7:4\]
}
"""
# For timing, the clock buffer becomes a wire, and no path starts or ends at a port.
_WIRE = "module BUFG(input I, output O); assign O = I; endmodule\n"
_TIMING = (
    *("techmap -map wire.v t:BUFG", "setattr -set keep 1 t:FD* t:SRL* t:RAM* t:DSP*"),
    *("delete -port A:top x:* %i w:clk %d", "opt_clean"),
    *("read_verilog -overwrite -lib -specify +/xilinx/cells_sim.v", "sta"),
)


def _path(log: str, netlist: Netlist) -> list[Step]:
    """Yosys lists the path backwards, with the time in picoseconds at which each cell is done."""
    timing = log[log.rindex("Latest arrival time") :].partition("\n\n")[0]
    rows = re.findall(r"^ +(\d+) (\S+) \((\w+)\.(\w+->)?(\w+)\)", timing, re.MULTILINE)
    steps, before = [], 0
    for arrival, cell, kind, passes_through, pin in reversed(rows):
        delay, before = (int(arrival) - before) / 1e3, int(arrival)
        if passes_through:
            steps.append(step(kind, netlist.name(netlist.pins(cell, "output")[pin]), delay))
        else:
            steps.append(step(f"{kind} set-up", netlist.output_name(cell), delay))
    return steps


def run(top: str, folder: Path, huge: bool) -> Result:
    (folder / "quick.abc").write_text(_QUICK_ABC_SCRIPT)
    (folder / "parity.tcl").write_text(_REWIRE_PARITY)
    whole = f"synth_xilinx -noiopad -flatten -top {top}"
    if huge:
        start = [f"{whole} -run begin:prepare", *_STRAIGHT_TO_GATES]
    else:
        start = [f"{whole} -run :map_ffram", "select A:top", "tcl parity.tcl", "select -clear"]
        start.append(f"{whole} -run map_ffram:map_cells")
    # Yosys would look for shift registers later, where version 0.23 drops their clock enable.
    script = [
        *start,
        "xilinx_srl -fixed -minlen 3",
        *check.noting_registers(f"{whole} -nosrl", "map_cells"),
    ]
    (folder / "wire.v").write_text(_WIRE)
    cells = map_to_cells(script, folder, ["write_json netlist.json", *_TIMING])
    log = (folder / "yosys.log").read_text("utf-8", errors="replace")
    path = _path(log, Netlist(folder / "netlist.json")) if "Latest arrival time" in log else []
    if not path:
        raise tools.ToolError("Yosys found no timed path")
    notes = ["the device's size is not checked"]
    if huge:
        notes.append("the word-level passes were skipped, which costs a few LUTs in a hundred")
    return Result(
        "xc7",
        "Xilinx 7-series",
        {
            "luts": sum(count(cells, pattern) * size for pattern, size in _LUTS.items()),
            "flip_flops": count(cells, "FD[RSCP]E"),
            "block_rams": count(cells, "RAMB.*"),
            "dsps": count(cells, "DSP.*"),
        },
        cells,
        versions(folder),
        "cell delays alone, with an ideal clock and no routing: expect less",
        1e3 / sum(each["delay_ns"] for each in path),
        path,
        notes=tuple(notes),
        check=check.fpga(top, folder, "xilinx"),
    )
