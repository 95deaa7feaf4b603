"""From a design's registers to a library's flip-flops.

Yosys's own `dfflibmap` knows only some spellings of a flip-flop. In version 0.23 it also swaps set
and reset on one that stores the inverse of its input.
"""

from collections.abc import Iterator
from pathlib import Path

from hermitian_flow.liberty.cells import INVERTER
from hermitian_flow.liberty.flip_flops import FlipFlop, Pin
from hermitian_flow.liberty.library import Library

_KINDS = {"$_DFF_P_": None, "$_DFF_PN0_": 0, "$_DFF_PN1_": 1}  # each one's value in reset


def _wirings(flop: FlipFlop, reset_value: int | None) -> Iterator[tuple[dict[str, str], list[str]]]:
    """Each way to use a flip-flop: the net on each pin, and the nets that need an inverter.

    It may store the register's value or its inverse, which swaps clear and preset.
    """
    idle = {pin.name: "1'b1" if pin.inverted else "1'b0" for pin in flop.forcing.values()}
    for inverse in (False, True):
        pins = {"C": flop.clock, "D": Pin(flop.data.name, flop.data.inverted != inverse)}
        if reset_value is not None:
            if not (reset := flop.forcing.get(1 - reset_value if inverse else reset_value)):
                continue
            pins["R"] = Pin(reset.name, not reset.inverted)
        for output in flop.outputs:
            pins["Q"] = Pin(output.name, output.inverted != inverse)
            nets = {pin.name: f"{net}n" if pin.inverted else net for net, pin in pins.items()}
            yield idle | nets, [net for net, pin in pins.items() if pin.inverted]


def _techmap_module(kind: str, cell: str, nets: dict[str, str], inverted: list[str]) -> str:
    lines = [f"module \\{kind} (input C, D, R, output Q);"]
    for net in inverted:
        source, target = ("Qn", "Q") if net == "Q" else (net, f"{net}n")
        lines.append(f"\\$_NOT_ not_{net} (.A({source}), .Y({target}));")
    pins = ", ".join(f".\\{pin} ({net})" for pin, net in nets.items())
    return "\n".join([*lines, f"\\{cell} _TECHMAP_REPLACE_ ({pins});", "endmodule\n"])


def mapping(library: Library, folder: Path) -> list[str]:
    """Yosys commands that give each register the smallest flip-flop, with its inverters counted.

    One that needs an inverted clock is the last resort.
    """
    inverter, rules = library.smallest(INVERTER), {}
    assert inverter
    for kind, reset_value in _KINDS.items():
        costs = {
            _techmap_module(kind, cell.name, nets, inverted): (
                cell.flip_flop.clock.inverted,
                cell.area + inverter.area * len(inverted),
            )
            for cell in library.cells.values()
            if cell.flip_flop
            for nets, inverted in _wirings(cell.flip_flop, reset_value)
        }
        if costs:
            rules[kind] = min(sorted(costs), key=costs.__getitem__)
    (folder / "registers.v").write_text("".join(rules.values()))
    legal = " ".join(f"-cell {kind} 01" for kind in rules)
    return [f"dfflegalize {legal}", "techmap -map registers.v"]
