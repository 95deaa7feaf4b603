"""What a synthesis run reports, and the steps that all targets share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hermitian_testbench.records import read_json
from hermitian_tools import tools

SOURCE_FILE = "design.v"


@dataclass(frozen=True)
class Result:
    """A design that does not fit has a `problem`, and then no clock rate or critical path."""

    target: str
    device: str
    area: dict[str, float]
    cells: dict[str, int]
    tools: dict[str, str]
    timing_method: str
    clock_mhz: float | None = None
    critical_path: tuple[str, ...] = ()
    problem: str | None = None
    notes: tuple[str, ...] = ()


def map_to_cells(script: Iterable[str], folder: Path) -> tuple[dict[str, int], str]:
    """Run a synthesis script on the design, and return its cell counts and its log."""
    steps = [f"read_verilog {SOURCE_FILE}", *script, "tee -q -o cells.json stat -json"]
    log = tools.yosys(steps, folder)
    counts: dict[str, Any] = read_json(folder / "cells.json")["design"]["num_cells_by_type"]
    return {cell: count for cell, count in counts.items() if cell != "$scopeinfo"}, log


def count(cells: dict[str, int], pattern: str) -> int:
    return sum(number for cell, number in cells.items() if re.fullmatch(pattern, cell))


def versions(folder: Path, *commands: tuple[str, str]) -> dict[str, str]:
    """The version of Yosys, and of each other program given with its version flag."""
    found = {}
    for program, flag in (("yosys", "-V"), *commands):
        output = tools.check([program, flag], folder, "version.log")
        number = re.search(r"\d+\.\d+[\w.+-]*", output)
        found[program] = number[0] if number else output.strip()
    return found


def readable(nets: Iterable[str]) -> tuple[str, ...]:
    """The design's own names along a path, without what synthesis has appended to them."""
    names = (re.split(r"_SB_|_LUT4|_TRELLIS|_PFUMX|_L6MUX|_CCU2|[$\[ ]", net)[0] for net in nets)
    return tuple(dict.fromkeys(name for name in names if name and not name.startswith("_")))
