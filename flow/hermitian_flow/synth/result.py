"""What a synthesis run reports, and the steps that all targets share."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypedDict

from hermitian_tools import tools

SOURCE_FILE = "design.v"
RAMS_FILE = "rams.v"  # if it is there, its modules are black boxes
TOP = "(top)"  # stands for the top module among its instances


class Step(TypedDict):
    """One cell of a path, and the net that it drives, which is "" if synthesis made it up.

    A path starts at a register's clock, and its last step is the set-up time of the next register.
    """

    module: str
    cell: str
    net: str
    delay_ns: float


class LayoutFigures(TypedDict):
    """A count is None if its check could not be run. The pin of each of the `unused_inputs` has no
    wire, so it is too small a piece of metal, and gives one DRC error."""

    die_um: list[float]
    die_area_um2: float
    cells: int
    nets: int
    failed_routes: int
    hold_met: bool | None
    unused_inputs: int
    drc_errors: int | None
    lvs_errors: int | None


class Check(TypedDict):
    """How a netlist was compared with its Verilog. A netlist that differs has no result at all.

    `limits` says what was left out or only sampled, and it is `proved` only if there are none.
    `cells` says whose models of the cells served.
    """

    proved: bool
    output_bits: int
    register_bits: int
    ram_cells: int
    cells: str
    limits: list[str]


@dataclass(frozen=True)
class Result:
    """A design that does not fit has a `problem`, and then no clock rate or path."""

    target: str
    device: str
    area: dict[str, float]
    cells: dict[str, int]
    tools: dict[str, str]
    timing_method: str
    clock_mhz: float | None = None
    path: Sequence[Step] = ()
    problem: str | None = None
    notes: tuple[str, ...] = ()
    modules: dict[str, dict[str, float]] = field(default_factory=dict)
    layout: LayoutFigures | None = None
    check: Check | None = None

    @property
    def critical_path(self) -> list[str]:
        """The design's own names along the path."""
        return [*dict.fromkeys(step["net"].partition("[")[0] for step in self.path if step["net"])]


def black_boxes(folder: Path) -> list[str]:
    """The names of the modules that stay as they are."""
    text = (folder / RAMS_FILE).read_text("utf-8") if (folder / RAMS_FILE).exists() else ""
    return re.findall(r"^module (\w+)", text, re.MULTILINE)


def reading_boxes(folder: Path) -> list[str]:
    return [f"read_verilog -lib -overwrite {RAMS_FILE}"] if black_boxes(folder) else []


def map_to_cells(script: Iterable[str], folder: Path, then: Iterable[str]) -> dict[str, int]:
    """Run a synthesis script, count its cells, and run `then`, which is where to write them out."""
    # The check needs each register's value kept, so no state machine gets another encoding.
    reading = [f"read_verilog {SOURCE_FILE}", 'setattr -set fsm_encoding "none" w:*']
    # Newer Yosys marks each flattened instance with a cell, which no library or older router knows.
    steps = [*reading_boxes(folder), *reading, *script, "delete t:$scopeinfo"]
    tools.yosys([*steps, "tee -q -o cells.json stat -json", *then], folder)
    return json.loads((folder / "cells.json").read_bytes())["design"]["num_cells_by_type"]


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
