"""From a `Checker`'s arguments to an interface and its pins."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hermitian_interface import Interface, from_manifest
from hermitian_interface.ports import MANIFEST_FORMAT

Manifest = Mapping[str, Any] | str | os.PathLike[str]
STREAMS = {"source": "s_axis", "sink": "m_axis", "control": "s_axis_ctrl"}


class Export(NamedTuple):
    facts: Mapping[str, Any]  # all that its manifest holds
    interface: Interface


def read_manifest(manifest: Manifest) -> Export:
    if not isinstance(manifest, Mapping | str | os.PathLike):
        raise TypeError(f"manifest must be a path or a dictionary, not {manifest!r}")
    origin = "the dictionary" if isinstance(manifest, Mapping) else os.fspath(manifest)
    try:
        facts = manifest if isinstance(manifest, Mapping) else json.loads(Path(origin).read_bytes())
        if facts["format"] != MANIFEST_FORMAT:
            raise ValueError(f"its format is {facts['format']!r}, and not {MANIFEST_FORMAT}")
        return Export(facts, from_manifest(facts))
    except (KeyError, TypeError, ValueError, ImportError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{origin} is not the NAME.json of an export: {cause}") from None


def _stream_pins(interface: Interface, argument: str, bus: Any) -> dict[str, Any]:
    prefix = f"{STREAMS[argument]}_"
    names = [name for name in interface.ports if name.startswith(f"{prefix}t")]
    if bus is not None and not names:
        raise ValueError(f"{argument} is only for a core with --per-frame")
    for needed in ("tdata", "tvalid"):
        if names and getattr(bus, needed, None) is None:
            raise TypeError(f"{argument} must be an AxiStreamBus with {needed}, not {bus!r}")
    return {name: getattr(bus, name.removeprefix(prefix), None) for name in names}


def find_pins(
    interface: Interface, buses: Mapping[str, Any], others: Mapping[str, Any]
) -> dict[str, Any]:
    """The signal of each port that the user's design has."""
    found = dict(others)
    for argument, bus in buses.items():
        found |= _stream_pins(interface, argument, bus)
    needed = ("clk", interface.reset_port)
    pins = {name: pin for name, pin in found.items() if pin is not None or name in needed}
    for name, pin in pins.items():
        if name not in interface.ports:
            raise ValueError(f"this core has no {name}")
        if not hasattr(pin, "value"):
            raise TypeError(f"{name} must be a signal of the design, not {pin!r}")
        if (width := len(str(pin.value))) != (wanted := interface.ports[name][1]):
            raise ValueError(f"{pin._path} has {width} bits, but this core's {name} has {wanted}")
    if interface.never_stall and "m_axis_tuser" not in pins:
        raise ValueError("sink needs tuser, which alone says that a word is late")
    return pins
