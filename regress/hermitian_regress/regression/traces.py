"""Traces: a failing episode in a file, as `hermitian prove` writes and `regress` replays."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hermitian_hdl import Design
from hermitian_testbench.layout import Layout
from hermitian_testbench.records import Episode

TRACE_FORMAT = 1


def _device(design: Design) -> dict[str, Any]:
    layout = Layout.from_manifest(design.manifest)
    return {
        "kind": layout.kind,
        "lanes": layout.lanes,
        "row_checks": list(layout.row_checks),
        "poly": layout.poly,
    }


def trace_text(design: Design, episode: Episode) -> str:
    trace = {"format": TRACE_FORMAT, "device": _device(design), "episode": asdict(episode)}
    return json.dumps(trace) + "\n"


def read_trace(path: Path, design: Design) -> dict[str, Any]:
    """The episode in a trace, as JSON."""
    try:
        trace = json.loads(path.read_bytes())
        episode, found = Episode(**trace["episode"]), trace["device"]
        usable = trace["format"] == TRACE_FORMAT and len(episode.frames) == len(episode.marked) > 0
    except (ValueError, KeyError, TypeError):
        usable = False
    if not usable:
        raise ValueError(f"{path} is not a trace from `hermitian prove`")
    if found != _device(design):
        raise ValueError(f"{path} is for another code or core: {found}")
    return asdict(episode)
