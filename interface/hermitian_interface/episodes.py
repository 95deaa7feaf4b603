"""Episodes, and traces: a failing episode in a file, as `prove` writes and `regress` replays."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hermitian_interface.layout import Layout

TRACE_FORMAT = 1


@dataclass(frozen=True)
class Episode:
    """Frames and stalls to play after a reset. Clocks count from its end.

    `marked` says whether each frame ends with `tlast`. The source offers no new beat on the clocks
    in `idle`, and the sink takes none on those in `stall`.
    """

    frames: list[list[int]]
    marked: list[bool]
    idle: list[int]
    stall: list[int]


def _device(layout: Layout) -> dict[str, Any]:
    checks = list(layout.row_checks)
    return {"kind": layout.kind, "lanes": layout.lanes, "row_checks": checks, "poly": layout.poly}


def trace_text(layout: Layout, episode: Episode) -> str:
    trace = {"format": TRACE_FORMAT, "device": _device(layout), "episode": asdict(episode)}
    return json.dumps(trace) + "\n"


def _playable(episode: Episode, layout: Layout) -> bool:
    """Whether a right core would pass. A frame that is short must end with `tlast`."""

    def whole_numbers(values: Iterable[object], limit: float) -> bool:
        return all(isinstance(value, int) and 0 <= value < limit for value in values)

    full = len(layout.input_positions)
    return whole_numbers([*episode.idle, *episode.stall], math.inf) and all(
        whole_numbers(frame, 1 << layout.width)
        and (len(frame) == full or (marked and len(frame) in range(0, full, layout.lanes)[1:]))
        for frame, marked in zip(episode.frames, episode.marked, strict=True)
    )


def read_trace(path: Path, layout: Layout) -> dict[str, Any]:
    """The episode in a trace, as JSON."""
    try:
        trace = json.loads(path.read_bytes())
        episode, found = Episode(**trace["episode"]), trace["device"]
        usable = trace["format"] == TRACE_FORMAT and len(episode.frames) > 0
        other = found != _device(layout)
        usable = usable and (other or _playable(episode, layout))
    except (ValueError, KeyError, TypeError):
        usable = False
    if not usable:
        raise ValueError(f"{path} is not a trace from `hermitian prove`")
    if other:
        raise ValueError(f"{path} is for another code or core: {found}")
    return asdict(episode)
