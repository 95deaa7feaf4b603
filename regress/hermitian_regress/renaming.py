"""`--port`: a user's module whose ports have other names than ours."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from hermitian_hdl import Design
from hermitian_interface import Interface
from hermitian_interface.ports import BAD_CONTROL, EVENT

Ports = Mapping[str, tuple[str, int]]
_MAY_BE_ABSENT = (EVENT.name, BAD_CONTROL.name, "m_axis_tuser")


class Pin(NamedTuple):
    """The user's `name` for a port is empty if it is absent."""

    name: str
    is_inverted: bool = False


def _rules(texts: Sequence[str], ports: Ports) -> dict[str, Pin]:
    rules: dict[str, Pin] = {}
    for text in texts:
        found = re.fullmatch(r"\s*(\w+)\s*=\s*(?:(!?)\s*([^\s!=]+))?\s*", text)
        if not found:
            raise ValueError(f"--port must be OURS=YOURS, OURS=!YOURS or OURS=, not {text!r}")
        ours, pin = found[1], Pin(found[3] or "", bool(found[2]))
        if not any(port == ours or port.startswith(f"{ours.rstrip('_')}_") for port in ports):
            raise ValueError(f"--port {ours}= names none of this core's ports: {', '.join(ports)}")
        if rules.setdefault(ours, pin) != pin:
            raise ValueError(f"--port gives {ours} two names")
    return rules


def wiring(texts: Sequence[str], interface: Interface) -> dict[str, Pin]:
    """The user's pin for each of our ports. Of the rules that fit a port, the longest counts."""
    rules, pins, owners = _rules(texts, interface.ports), dict[str, Pin](), dict[str, str]()
    optional = [port for port in _MAY_BE_ABSENT if port in interface.ports]
    optional = [port for port in optional if not (interface.never_stall and "tuser" in port)]
    for port in interface.ports:
        start = max((ours for ours in rules if port.startswith(ours)), key=len, default="")
        name, is_inverted = rules[start] if start else Pin(port)
        if start and name:
            name += port.removeprefix(start)
        pins[port] = pin = Pin(name, is_inverted)
        if not name and port not in optional:
            raise ValueError(f"the tests need {port}; only {' and '.join(optional)} may be absent")
        if port == "clk" and is_inverted:
            raise ValueError("--port cannot invert clk")
        if name and owners.setdefault(pin.name, port) != port:
            raise ValueError(f"--port makes {pin.name} both {owners[pin.name]} and {port}")
    return pins


@dataclass(frozen=True)
class Renamed(Design):
    """A design whose stand-in has the `ports` that these rules give."""

    ports: tuple[str, ...] = ()

    @cached_property
    def interface(self) -> Interface:
        whole = Design(self.code, self.core, self.name, **self.options).interface
        pins = wiring(self.ports, whole)
        return replace(whole, absent=tuple(port for port in pins if not pins[port].name))

    @property
    def outline(self) -> dict[str, Any]:
        return super().outline | {"absent": self.interface.absent}


def renamed(design: Design, rules: Sequence[str]) -> Design:
    if not rules:
        return design
    return Renamed(design.code, design.core, design.name, **design.options, ports=(*rules,))


def rules_of(design: Design) -> tuple[str, ...]:
    return design.ports if isinstance(design, Renamed) else ()


def arguments(design: Design) -> list[str]:
    return [word for rule in rules_of(design) for word in ("--port", rule)]


def omissions(design: Design) -> list[str]:
    return [f"{port}, which the module does not have" for port in design.interface.absent]
