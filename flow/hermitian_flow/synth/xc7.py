"""Xilinx 7-series, in Yosys alone."""

import re
from pathlib import Path

from hermitian_flow.synth.result import Result, count, map_to_cells, readable, versions
from hermitian_tools import tools

# The LUTs that each kind of cell occupies.
_LUTS = {
    "LUT[1-6]|INV|SRL16E|SRLC32E|RAM32X1S|RAM64X1S": 1,
    "RAM32X1D|RAM64X1D|RAM128X1S": 2,
    "RAM32M|RAM64M|RAM128X1D|RAM256X1S": 4,
}

# The word-level passes of synth_xilinx take many times longer than all the rest on very wide XORs.
_STRAIGHT_TO_GATES = (
    *(
        "proc -noopt",
        "flatten",
        "opt_expr",
        "opt_clean",
        "opt_dff",
        "opt_dff",
        "simplemap",
        "techmap",
    ),
    *("opt_expr -mux_bool", "abc -script quick.abc -g AND,XOR,MUX"),
    *("opt_clean -purge", "opt -fast"),
)
_QUICK_ABC_SCRIPT = "strash; dretime; map\n"  # what `abc -fast` ran, while Yosys had that option


def run(top: str, folder: Path, huge: bool) -> Result:
    (folder / "quick.abc").write_text(_QUICK_ABC_SCRIPT)
    whole = f"synth_xilinx -noiopad -flatten -top {top}"
    shortened = [f"{whole} -run begin:prepare", *_STRAIGHT_TO_GATES, f"{whole} -run map_cells:"]
    cells, log = map_to_cells(
        [
            *(shortened if huge else [whole]),
            "write_json netlist.json",
            "read_verilog -overwrite -lib -specify +/xilinx/cells_sim.v",
            "sta",
        ],
        folder,
    )
    if "Latest arrival time" not in log:
        raise tools.ToolError("Yosys found no timed path")
    notes = ["the device's size is not checked"]
    notes += ["the word-level passes were skipped, which costs a few LUTs in a hundred"] * huge
    timing = log[log.rindex("Latest arrival time") :].partition("\n\n")[0]
    picoseconds = int(re.findall(r" is (\d+):", timing)[0])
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
        "cell delays alone, with the clock buffer and no routing: expect less",
        1e6 / picoseconds,
        readable(reversed(re.findall(r"^\s+\\(\S+)", timing, re.MULTILINE))),
        notes=tuple(notes),
    )
