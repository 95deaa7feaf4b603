"""Each core against its area and clock-rate targets, and against Reed-Solomon."""

from itertools import chain
from pathlib import Path

from benchmarks import designs, tables
from hermitian import HermitianCode
from hermitian_hdl import CORES

# The most LUTs and flip-flops, and the goal in LUTs.
_AREA = {
    "serial": (6500, 5500, 5000),
    "compact": (2600, 1200, 1500),
    "parallel": (9000, 10000, 5200),
}
_LEAST_MHZ = 125


def _verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def _area(folder: Path, jobs: int, reed_solomon: designs.Entry) -> str:
    code = HermitianCode(16, k=3584)
    entries = chain([reed_solomon], (designs.hermitian(core, code) for core in CORES))
    rows = []
    for entry, found in designs.measure(entries, "xc7", folder, jobs):
        luts, flip_flops = found.area["luts"], found.area["flip_flops"]
        verdicts = ["", ""]
        if entry.name in _AREA:
            most, most_flip_flops, goal = _AREA[entry.name]
            within = luts <= most and flip_flops <= most_flip_flops
            within &= not (found.area["block_rams"] or found.area["dsps"])
            verdicts = [
                _verdict(f"{most:,} and {most_flip_flops:,}", within),
                _verdict(f"{goal:,}", luts <= goal),
            ]
        rows.append([entry.name, entry.code, luts, flip_flops, *verdicts])
    heading = ["Design", "Code", "LUTs", "Flip-flops", "Limits", "Goal in LUTs"]
    return tables.markdown("Area on Xilinx 7-series", heading, rows)


def _clock(folder: Path, jobs: int, reed_solomon: designs.Entry) -> str:
    code = HermitianCode(8, k=448)
    entries = [reed_solomon, *(designs.hermitian(core, code) for core in CORES)]
    routed, cells = (designs.measure(entries, each, folder, jobs) for each in ("ice40", "asic"))
    rows, baseline = [], routed[0][1].clock_mhz or 0
    for (entry, ice40), (_, asic) in zip(routed, cells, strict=True):
        clock = ice40.clock_mhz or 0
        verdict = _verdict(f"{_LEAST_MHZ} MHz", clock >= _LEAST_MHZ) if entry.name in _AREA else ""
        fpga = [ice40.area["luts"], clock, f"{clock / baseline:.2f}", verdict]
        rows.append([entry.name, entry.code, *fpga, asic.area["cell_area"], asic.clock_mhz])
    heading = ["Design", "Code", "iCE40 LUTs", "iCE40 MHz", "Of Reed-Solomon", "Limit"]
    return tables.markdown("Clock rate", [*heading, "osu018 area", "osu018 MHz"], rows)


def report(folder: Path, jobs: int) -> str:
    reed_solomon = designs.reed_solomon()
    return f"{_area(folder, jobs, reed_solomon)}\n{_clock(folder, jobs, reed_solomon)}"
