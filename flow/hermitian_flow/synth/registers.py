"""From a design's registers to a library's flip-flops.

Yosys's own `dfflibmap` knows only some spellings of a flip-flop. In version 0.23 it also swaps set
and reset on one that stores the inverse of its input.
"""

from collections.abc import Iterator
from pathlib import Path

from hermitian_flow.liberty.cells import INVERTER
from hermitian_flow.liberty.flip_flops import FlipFlop
from hermitian_flow.liberty.library import Library

_KINDS = {"$_DFF_P_": None, "$_DFF_PN0_": 0, "$_DFF_PN1_": 1}  # each one's value in reset
_Inputs = dict[str, tuple[str, bool]]  # each pin's signal, and whether it needs an inverter


def _wirings(flop: FlipFlop, reset_value: int | None) -> Iterator[tuple[_Inputs, str, bool]]:
    """Each way to use a flip-flop: its inputs, an output, and whether that needs an inverter.

    The flip-flop may store the register's value or its inverse, which swaps clear and preset.
    """
    for inverse in (False, True):
        inputs = {pin.name: (f"1'b{pin.inverted:d}", False) for pin in flop.forcing.values()}
        inputs[flop.clock.name] = "C", flop.clock.inverted
        inputs[flop.data.name] = "D", flop.data.inverted != inverse
        if reset_value is not None:
            if not (pin := flop.forcing.get(reset_value ^ inverse)):
                continue
            inputs[pin.name] = "R", not pin.inverted
        yield from ((inputs, pin.name, pin.inverted != inverse) for pin in flop.outputs)


def _modules(kind: str, library: Library) -> Iterator[tuple[tuple[bool, float], str]]:
    """Each rule for `techmap` that makes this kind of register, after its cost."""
    inverter = library.smallest(INVERTER)
    assert inverter
    for cell in library.cells.values():
        if flop := cell.flip_flop:
            for inputs, output, inverted in _wirings(flop, _KINDS[kind]):
                lines = [f"module \\{kind} (input C, D, R, output Q);"]
                lines += (
                    f"\\$_NOT_ not_{net} (.A({net}), .Y({net}n));"
                    for net, needs in inputs.values()
                    if needs
                )
                lines += ["\\$_NOT_ not_Q (.A(Qn), .Y(Q));"] * inverted
                cost = flop.clock.inverted, cell.area + inverter.area * (len(lines) - 1)
                nets = inputs | {output: ("Q", inverted)}
                pins = (f".\\{pin} ({net}{'n' * needs})" for pin, (net, needs) in nets.items())
                lines.append(f"\\{cell.name} _TECHMAP_REPLACE_ ({', '.join(pins)});")
                yield cost, "\n".join([*lines, "endmodule\n"])


def mapping(library: Library, folder: Path) -> list[str]:
    """Yosys commands that give each register the smallest flip-flop, with its inverters counted."""
    rules = {kind: min(found)[1] for kind in _KINDS if (found := [*_modules(kind, library)])}
    (folder / "registers.v").write_text("".join(rules.values()))
    legal = " ".join(f"-cell {kind} 01" for kind in rules)
    return [f"dfflegalize {legal}", "techmap -map registers.v"]
