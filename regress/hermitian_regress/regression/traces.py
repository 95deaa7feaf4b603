"""Traces: a failing input, clock by clock, as `hermitian prove` writes and `regress` replays."""

import json
from pathlib import Path
from typing import Any

from hermitian_hdl import Design
from hermitian_testbench.layout import Layout

TRACE_FORMAT = 1
_FLAGS = ("reset", "tvalid", "tlast", "tready")


def _device(design: Design) -> dict[str, Any]:
    layout = Layout.from_manifest(design.manifest)
    return {
        "kind": layout.kind,
        "lanes": layout.lanes,
        "row_checks": list(layout.row_checks),
        "poly": layout.poly,
    }


def trace_text(design: Design, clocks: list[dict[str, Any]]) -> str:
    """Each clock gives the pins, and the symbols of any `frames` that start on it."""
    return json.dumps({"format": TRACE_FORMAT, "device": _device(design), "clocks": clocks}) + "\n"


def read_trace(path: Path, design: Design) -> dict[str, Any]:
    try:
        trace: dict[str, Any] = json.loads(path.read_bytes())
        complete = all({*_FLAGS, "tdata", "frames"} <= set(clock) for clock in trace["clocks"])
        usable = complete and trace["format"] == TRACE_FORMAT and trace["device"]
    except (ValueError, KeyError, TypeError):
        usable = False
    if not usable:
        raise ValueError(f"{path} is not a trace from `hermitian prove`")
    if trace["device"] != _device(design):
        raise ValueError(f"{path} is for another code or core: {trace['device']}")
    return trace
