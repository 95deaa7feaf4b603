"""The transaction that the port monitors deliver: what a core's ports did on one clock."""

from collections import deque
from typing import NamedTuple

from hermitian_interface import Beat, Interface


class Outputs(NamedTuple):
    """Each output port, as a string of 0, 1, X and Z. One that the core lacks is 0."""

    s_axis_tready: str = "0"
    m_axis_tvalid: str = "0"
    event_short_frame: str = "0"
    m_axis_tdata: str = "0"
    m_axis_tlast: str = "0"
    m_axis_tuser: str = "0"
    s_axis_ctrl_tready: str = "0"
    event_bad_control: str = "0"
    event_long_packet: str = "0"
    locked: str = "0"
    frames_good: str = "0"
    frames_bad: str = "0"
    packets_lost: str = "0"
    symbols_corrected: str = "0"


class Cycle(NamedTuple):
    """One clock. A `FrameTracker` works out `frame`, `position` and `awaits_control`.

    Attributes:
        early: the outputs in mid-cycle, before the inputs changed.
        outputs: the outputs at the rising edge. The inputs below are sampled there too.
        control: the control beat that is on offer, if there is one.
        frame: the interface of the frame that is going in, which its control beat chose.
        position: the place in that frame of the next input beat.
        awaits_control: whether that frame's control beat was still to come before this edge.
    """

    early: Outputs
    outputs: Outputs
    reset: bool
    source_valid: bool
    source_last: bool
    sink_ready: bool
    control: int | None
    frame: Interface
    position: int = 0
    awaits_control: bool = False

    @property
    def source_ready(self) -> bool:
        return self.outputs.s_axis_tready == "1"

    @property
    def sink_valid(self) -> bool:
        return self.outputs.m_axis_tvalid == "1"

    @property
    def taken(self) -> bool:
        """Whether a beat goes into the core."""
        return self.source_valid and self.source_ready and not self.reset

    @property
    def given(self) -> bool:
        """Whether a beat comes out of it."""
        return self.sink_valid and self.sink_ready and not self.reset

    @property
    def control_taken(self) -> bool:
        is_ready = self.outputs.s_axis_ctrl_tready == "1"
        return self.control is not None and is_ready and not self.reset

    @property
    def ends_early(self) -> bool:
        """Whether the beat that goes in is the last of a short frame."""
        return self.taken and self.source_last and self.position + 1 < self.frame.beats_in

    @property
    def ends_frame(self) -> bool:
        return self.taken and (self.source_last or self.position + 1 == self.frame.beats_in)

    @property
    def offered(self) -> Beat | None:
        """The output beat that is on offer. One with an X is left to the protocol checker."""
        if not self.sink_valid or self.reset:
            return None
        pins = self.outputs
        return beat_from(pins.m_axis_tdata, pins.m_axis_tlast, pins.m_axis_tuser)


def beat_from(data: str, last: str, user: str) -> Beat | None:
    """The beat with these bits, or None if one of them is X or Z."""
    if (data + last + user).strip("01"):
        return None
    return Beat(int(data, 2), last == "1", int(user, 2))


class FrameTracker:
    """Counts the input beats of each frame, and pairs each frame with its control beat."""

    def __init__(self, interface: Interface) -> None:
        self._interface, self._frames, self._position = interface, deque[Interface](), 0

    def restart(self) -> None:
        self._frames.clear()
        self._position = 0

    def follow(self, cycle: Cycle) -> Cycle:
        """The same cycle, with its place in its frame."""
        awaits_control = self._interface.per_frame and not self._frames
        if cycle.control_taken:
            self._frames.append(self._interface.framed(cycle.control))
        frame = self._frames[0] if self._frames else self._interface
        cycle = cycle._replace(frame=frame, position=self._position, awaits_control=awaits_control)
        if cycle.reset:
            self.restart()
        elif cycle.ends_frame:
            self._position = 0
            if self._frames:
                self._frames.popleft()
        elif cycle.taken:
            self._position += 1
        return cycle
