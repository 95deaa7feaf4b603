"""Each core's area and clock rate on the synthesis targets, beside Reed-Solomon's."""

from itertools import chain
from pathlib import Path

from benchmarks import designs, tables
from hermitian import HermitianCode
from hermitian_hdl import CORES


def _area(folder: Path, jobs: int, reed_solomon: designs.Entry) -> str:
    code = HermitianCode(16, k=3584)
    entries = chain([reed_solomon], (designs.hermitian(core, code) for core in CORES))
    rows = [
        [entry.name, entry.code, found.area["luts"], found.area["flip_flops"]]
        for entry, found in designs.measure(entries, "xc7", folder, jobs)
    ]
    return tables.markdown(
        "Area on Xilinx 7-series", ["Design", "Code", "LUTs", "Flip-flops"], rows
    )


def _clock(folder: Path, jobs: int, reed_solomon: designs.Entry) -> str:
    code = HermitianCode(8, k=448)
    entries = [reed_solomon, *(designs.hermitian(core, code) for core in CORES)]
    routed, cells = (designs.measure(entries, each, folder, jobs) for each in ("ice40", "asic"))
    rows, baseline = [], routed[0][1].clock_mhz or 0
    for (entry, ice40), (_, asic) in zip(routed, cells, strict=True):
        clock = ice40.clock_mhz or 0
        fpga = [ice40.area["luts"], clock, f"{clock / baseline:.2f}"]
        rows.append([entry.name, entry.code, *fpga, asic.area["cell_area"], asic.clock_mhz])
    heading = ["Design", "Code", "iCE40 LUTs", "iCE40 MHz", "Of Reed-Solomon"]
    return tables.markdown("Clock rate", [*heading, "osu018 area", "osu018 MHz"], rows)


def report(folder: Path, jobs: int) -> str:
    reed_solomon = designs.reed_solomon()
    return f"{_area(folder, jobs, reed_solomon)}\n{_clock(folder, jobs, reed_solomon)}"
