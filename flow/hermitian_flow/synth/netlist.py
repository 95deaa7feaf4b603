"""The cells of a mapped netlist, and the names that the design gave to its nets, for reports."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from hermitian_flow.synth.result import SOURCE_FILE, TOP, Step
from hermitian_tools.gates.circuit import Bit, bit_names

_MADE_UP = re.compile(r"\$|_SB_|_LUT4|_TRELLIS|_PFUMX|_L6MUX|_CCU2")


def module_of(name: str) -> str:
    """The top module's instance that a flattened name speaks of, or "" if it does not say."""
    if name.startswith("$") or not name:
        found = re.search(r"\$flatten\\(\w+)\.", name)
        return found[1] if found else ""
    return name.partition(".")[0] if "." in name else TOP


class Netlist:
    def __init__(self, path: Path) -> None:
        modules = json.loads(path.read_bytes())["modules"].values()
        top = next(each for each in modules if "top" in each["attributes"])
        self.cells: dict[str, Any] = top["cells"]
        self.ports: dict[str, Any] = top["ports"]
        self.bits: dict[str, Bit] = {}
        self._aliases: dict[Bit, list[tuple[str, str]]] = defaultdict(list)
        for whole, net in top["netnames"].items():
            for name, bit in bit_names(whole, net):
                self.bits[name] = bit
                self._aliases[bit].append((name, net["attributes"].get("src", "")))
        source = (path.parent / SOURCE_FILE).read_text("utf-8")
        self._lines = source.split("\n")
        self._clocked = set(re.findall(r"(?<!\S)(\w++)\S*+ <= ", source))

    def _rank(self, name: str, declared_at: str) -> tuple[int, ...]:
        lines = re.findall(rf"{SOURCE_FILE}:(\d+)", declared_at)
        words = {word for line in lines for word in self._lines[int(line) - 1].split()[:2]}
        is_register = "reg" in words and name.rpartition(".")[2].partition("[")[0] in self._clocked
        is_own, is_placed = not _MADE_UP.search(name), bool(module_of(name))
        return is_own, is_placed, is_register, "input" not in words, name.count(".")

    def name(self, bit: Bit) -> str:
        """A net has a name in each module that it passes. This is the one nearest its driver."""
        return max(self._aliases[bit], key=lambda alias: self._rank(*alias), default=("",))[0]

    def pins(self, cell: str, direction: str) -> dict[str, Bit]:
        """The first bit of each connected input or output."""
        directions = self.cells[cell].get("port_directions", {})
        wires = self.cells[cell]["connections"].items()
        return {pin: bits[0] for pin, bits in wires if bits and directions.get(pin) == direction}

    def output_name(self, cell: str) -> str:
        names = [self.name(bit) for bit in self.pins(cell, "output").values()]
        return min(names, key=lambda name: bool(_MADE_UP.search(name)), default="")


def step(cell: str, net: str, delay_ns: float, module: str | None = None) -> Step:
    return {
        "module": module_of(net) if module is None else module,
        "cell": cell,
        "net": "" if _MADE_UP.search(net) else net,
        "delay_ns": round(delay_ns, 4),
    }
