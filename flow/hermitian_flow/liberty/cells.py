"""What a cell does, and whether synthesis may use it."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase

from hermitian_flow.liberty.functions import truth_table
from hermitian_flow.liberty.syntax import Statement
from hermitian_flow.liberty.units import number

# A function is its number of inputs and its truth table.
LOW, HIGH, BUFFER, INVERTER, NAND2 = (0, 0b0), (0, 0b1), (1, 0b10), (1, 0b01), (2, 0b0111)

# Marks of cells for pads, power domains and clock gating, and of what the mapper cannot use.
SPECIAL = (
    *("pad_cell", "is_pad", "is_macro_cell", "is_isolation_cell", "is_level_shifter", "always_on"),
    *("retention_cell", "switch_cell_type", "clock_gating_integrated_cell", "three_state"),
    *("bus", "bundle", "latch", "statetable", "test_cell"),
)
_SPECIAL_NAMES = ("*_lpflow_*", "*__probe*")  # sky130 does not mark all of these
_MOST_INPUTS = 10


@dataclass(frozen=True)
class Cell:
    """A gate with one output, or a flip-flop, whose `function` is None."""

    group: Statement
    outputs: dict[str, str]  # each pin's expression
    function: tuple[int, int] | None

    @property
    def name(self) -> str:
        return self.group.name

    @property
    def area(self) -> float:
        return number(self.group.get("area", "0"))

    @property
    def is_discouraged(self) -> bool:
        return self.group.get("dont_use").lower() == "true"


def _is_special(group: Statement) -> bool:
    marks = [mark for part in (group, *group.each("pin")) for mark in part.each(*SPECIAL)]
    named = any(fnmatchcase(group.name, pattern) for pattern in _SPECIAL_NAMES)
    return named or any(mark.value.lower() != "false" for mark in marks)


def _single_pins(group: Statement) -> list[Statement]:
    """`pin (A, B)` declares two pins."""
    return [
        Statement("pin", [name], children=pin.children)
        for pin in group.each("pin")
        for name in pin.arguments
    ]


def for_general_use(group: Statement) -> Cell | None:
    """The cell, unless it is special, has no delays, or has a name that needs quoting."""
    pins = [pin for pin in _single_pins(group) if pin.get("direction") in ("input", "output")]
    inputs = tuple(pin.name for pin in pins if pin.get("direction") == "input")
    driven = [pin for pin in pins if pin.get("direction") == "output"]
    outputs = {pin.name: pin.get("function") for pin in driven}
    plain = all(re.fullmatch(r"[A-Za-z_]\w*", each.name, re.ASCII) for each in (group, *pins))
    timed = any(arc.each("cell_rise", "cell_fall") for pin in driven for arc in pin.each("timing"))
    if _is_special(group) or not (plain and all(outputs.values()) and (timed or not inputs)):
        return None
    kept = Statement("cell", [group.name], children=group.each("area", "dont_use", "ff") + pins)
    if group.each("ff"):
        return Cell(kept, outputs, None)
    if len(outputs) != 1 or len(inputs) > _MOST_INPUTS:
        return None
    (text,) = outputs.values()
    try:
        return Cell(kept, outputs, (len(inputs), truth_table(text, inputs)))
    except (KeyError, ValueError):
        raise ValueError(
            f"the function {text[:40]!r} of {group.name} is no expression in its inputs"
        ) from None
