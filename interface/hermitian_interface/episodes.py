"""Episodes, and traces: a failing episode in a file, which `regress --replay` plays."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hermitian_interface.controls import CONTROL_BITS
from hermitian_interface.kinds.base import Interface

# The second adds `before`, and the third `controls`. A trace has the lowest that can hold it.
TRACE_FORMATS = (1, 2, 3)


@dataclass(frozen=True)
class Episode:
    """Frames and stalls to play after a reset. Clocks count from its end.

    A symbol may have the bit `erased` of its `Shape`.
    `marked` says whether each frame ends with `tlast`. The source offers no new beat on the clocks
    in `idle`, and the sink takes none on those in `stall`. `before` is another episode, which a
    reset cuts off after so many `clocks`, and then this one starts. `controls` has each frame's
    control beat, if the core takes those. Each is on offer as soon as the one before has gone, but
    not on a clock in `late`.
    """

    frames: list[list[int]]
    marked: list[bool]
    idle: list[int]
    stall: list[int]
    before: "Episode | None" = None
    clocks: int = 0
    controls: list[int] = field(default_factory=list)
    late: list[int] = field(default_factory=list)

    def control(self, frame: int) -> int | None:
        return self.controls[frame] if self.controls else None

    def part(self, frames: slice) -> "Episode":
        """With only these frames."""
        kept = {name: getattr(self, name)[frames] for name in ("frames", "marked", "controls")}
        return replace(self, **kept)

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Episode":
        before = record.get("before")
        return replace(cls(**record), before=cls.from_json(before) if before else None)

    def to_json(self) -> dict[str, Any]:
        record = {name: getattr(self, name) for name in ("frames", "marked", "idle", "stall")}
        earlier = {"before": self.before.to_json(), "clocks": self.clocks} if self.before else {}
        controls = {"controls": self.controls, "late": self.late} if self.controls else {}
        return record | earlier | controls


def _device(interface: Interface) -> dict[str, Any]:
    checks = list(interface.row_checks)
    device = {
        "kind": interface.kind,
        "lanes": interface.lanes,
        "row_checks": checks,
        "poly": interface.poly,
    }
    switches = "never_stall", "with_erasures", "per_frame"
    options: dict[str, Any] = {name: True for name in switches if getattr(interface, name)}
    options |= {"distances": [*interface.distances]} if interface.distances else {}
    options |= {"channels": interface.channels} if interface.channels > 1 else {}
    return device | ({"n": interface.n} if interface.dropped else {}) | options


def trace_text(interface: Interface, episode: Episode) -> str:
    version = TRACE_FORMATS[2 if interface.per_frame else episode.before is not None]
    trace = {"format": version, "device": _device(interface), "episode": episode.to_json()}
    return json.dumps(trace) + "\n"


def _playable(episode: Episode, interface: Interface) -> bool:
    """Whether a right core would pass. A frame that is short must end with `tlast`."""

    def whole_numbers(values: Iterable[object], limit: float) -> bool:
        return all(isinstance(value, int) and 0 <= value < limit for value in values)

    def fits(number: int, frame: list[int], marked: bool) -> bool:
        full = interface.framed(episode.control(number)).frame_length
        is_short = marked and len(frame) in range(0, full, interface.lanes)[1:]
        is_known = whole_numbers(frame, interface.erased << interface.with_erasures)
        return is_known and (len(frame) == full or is_short)

    if episode.before and not _playable(episode.before, interface):
        return False
    frames = zip(episode.frames, episode.marked, strict=True)
    return (
        whole_numbers([*episode.idle, *episode.stall, *episode.late, episode.clocks], math.inf)
        and len(episode.controls) == len(episode.frames) * interface.per_frame
        and whole_numbers(episode.controls, 1 << CONTROL_BITS)
        and all(fits(number, *each) for number, each in enumerate(frames))
    )


def read_trace(path: Path, interface: Interface) -> dict[str, Any]:
    """The episode in a trace, as JSON."""
    try:
        trace = json.loads(path.read_bytes())
        episode, found = Episode.from_json(trace["episode"]), trace["device"]
        usable = trace["format"] in TRACE_FORMATS and len(episode.frames) > 0
        other = found != _device(interface)
        usable = usable and (other or _playable(episode, interface))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        usable = False
    if not usable:
        raise ValueError(f"{path} is not a trace from `hermitian prove` or `regress`")
    if other:
        raise ValueError(f"{path} is for another code or core: {found}")
    return episode.to_json()
