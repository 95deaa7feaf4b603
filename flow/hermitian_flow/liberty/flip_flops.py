"""What each pin of a flip-flop does, however its library spells that."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hermitian_flow.liberty.functions import parse, truth_table
from hermitian_flow.liberty.syntax import Statement

ROLES = ("clocked_on", "next_state", "clear", "preset")


class Pin(NamedTuple):
    name: str
    inverted: bool


class FlipFlop(NamedTuple):
    """`forcing` has the pin that clears the state to 0, and the one that presets it to 1."""

    clock: Pin
    data: Pin
    forcing: dict[int, Pin]
    outputs: list[Pin]


def _one_pin(text: str, inputs: Sequence[str]) -> Pin | None:
    table = truth_table(text, inputs)
    for name in inputs:
        if table in (truth_table(name, inputs), inverse := truth_table(f"!{name}", inputs)):
            return Pin(name, inverted=table == inverse)
    return None


def described(ff: Statement, inputs: Sequence[str], outputs: Mapping[str, str]) -> FlipFlop | None:
    """None unless each input has one plain role. A cell with an enable or a scan input has not."""
    texts = {role: ff.get(role) for role in ROLES if ff.get(role)}
    if len(texts) != len(inputs) or ff.each("clocked_on_also"):
        return None
    pins = {role: pin for role, text in texts.items() if (pin := _one_pin(text, inputs))}
    state = dict(zip(ff.arguments, (0b10, 0b01), strict=False))
    tables = {name: parse(text)(state) & 0b11 for name, text in outputs.items()}
    shown = [Pin(name, table == 0b01) for name, table in tables.items() if table in state.values()]
    if {pin.name for pin in pins.values()} != {*inputs} or not shown or {*ROLES[:2]} - pins.keys():
        return None
    forcing = {value: pins[role] for value, role in enumerate(ROLES[2:]) if role in pins}
    return FlipFlop(pins["clocked_on"], pins["next_state"], forcing, shown)
