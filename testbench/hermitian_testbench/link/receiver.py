"""The receiver's scoreboard.

A core must do as the model does, but three things depend on time, which the model lacks. A damaged
frame may be late. A packet may be dropped once the sink has held back. And a hunt after bad frames
starts later, so if the line has a marker elsewhere, the core may take other frames than the model.
From then on, its packets need only be on the line, and in order.
"""

from collections import deque
from collections.abc import Iterator

from cocotb.triggers import RisingEdge

from hermitian import link
from hermitian.frame_sync import Line
from hermitian.link import Frame
from hermitian_interface.kinds.link import MARKER_BYTES, PACKETS_HELD
from hermitian_testbench.cycle import Cycle, Outputs
from hermitian_testbench.link.scoreboard import LinkScoreboard
from hermitian_testbench.records import CheckFailed

_SETTLING = 32  # clocks from a byte or a verdict to the last of its effects
_BY_FRAME = ("frames_good", "frames_bad", "symbols_corrected")


class ReceiverScoreboard(LinkScoreboard):
    """A test clears `may_be_late` while it leaves the decoder time for each damaged frame."""

    may_be_late = True

    def restart(self) -> None:
        super().restart()
        self.model, self._markers = link.Receiver(self.code), Line()
        self._line, self._erased, self._incoming = bytearray(), bytearray(), bytearray()
        self._frames, self._due = list[Frame](), deque[Frame]()  # all, and those with packets
        self._damaged = set[int]()  # their starts
        self._latest: Frame | None = None  # whose packet has left
        self._failing_at: int | None = None  # the start of the frame that could begin a hunt
        self._is_determined, self._was_held, self._is_flagged = True, False, False
        self._counts, self._good = (0, 0, 0), list[Frame]()  # as the core has judged them
        self._outputs, self._quiet_clocks, self._input_clocks = Outputs(), 0, 0

    def sample(self, cycle: Cycle) -> None:
        if cycle.reset:
            return
        self._outputs = outputs = cycle.outputs
        self._quiet_clocks = 0 if cycle.sink_valid else self._quiet_clocks + 1
        self._input_clocks = 0 if cycle.taken else self._input_clocks + 1
        self._was_held |= cycle.sink_valid and not cycle.sink_ready
        if cycle.taken:
            self._line.append(self._input("tdata"))
            self._erased.append(self._core.with_erasures and self._input("tuser"))
        counts = tuple(int(getattr(outputs, name), 2) for name in _BY_FRAME)
        if counts != self._counts:
            self._count(*counts)
        if cycle.given and (beat := cycle.offered):
            if self._incoming and beat.user != self._is_flagged:
                raise CheckFailed("m_axis_tuser changed within a packet")
            self._incoming.append(beat.data)
            self._is_flagged = bool(beat.user)
            if beat.last:
                self._receive(bytes(self._incoming))
                self._incoming.clear()
            elif len(self._incoming) == self._core.longest_packet:
                raise CheckFailed("rule 12: a packet is longer than a frame has room for")

    def _catch_up(self) -> None:
        """Give the model the line's new bytes."""
        fed, period = self._markers.end, self._core.period
        line, erased = bytes(self._line[fed:]), self._erased[fed:]
        self._markers.extend(line, None, keep_from=0)
        for frame in self.model.receive(line, erased):
            self._frames.append(frame)
            self._due += [frame] if frame.packet else []
            if frame.corrected or any(self._erased[frame.start : frame.start + period]):
                self._damaged.add(frame.start)
            run = [x.start for x in self._frames[-link.MOST_BAD :] if self._may_be_bad(x)]
            if run == [*range(frame.start - (link.MOST_BAD - 1) * period, frame.start + 1, period)]:
                self._failing_at = self._failing_at or frame.start
        if failing_at := self._failing_at:
            found = self._markers.markers(max(fed, failing_at), len(self._line))
            self._is_determined &= all((at - failing_at) % period == 0 for at, _ in found)

    def _may_be_bad(self, frame: Frame) -> bool:
        return frame.packet is None or (self.may_be_late and frame.start in self._damaged)

    def _count(self, good: int, bad: int, corrected: int) -> None:
        """The counters must take the model's frames one by one."""
        self._catch_up()
        (was_good, was_bad, so_far), seen = self._counts, (good, bad, corrected)
        self._counts, self._quiet_clocks, allowed = seen, 0, []
        for frame in self._frames[was_good + was_bad :][:1]:
            if frame.packet is not None:
                allowed.append((was_good + 1, was_bad, so_far + frame.corrected))
                self._good += [frame] if good > was_good else []
            if self._may_be_bad(frame):
                allowed.append((was_good, was_bad + 1, so_far))
        if self._is_determined and seen not in allowed:
            wanted = allowed[0] if allowed else "no further frame"
            raise CheckFailed(f"{', '.join(_BY_FRAME)} are {seen}, where the model has {wanted}")

    def _elsewhere(self) -> Iterator[Frame]:
        """The frames that a receiver could take after a move to any marker."""
        after = self._latest.start if self._latest else -1
        for at, _ in [*self._markers.markers(0, len(self._line))][::-1]:
            first, end = max(at - MARKER_BYTES, 0), at + link.MOST_MISSING * self._core.period
            line, erased = self._line[first:end], self._erased[first:end]
            for x in link.Receiver(self.code).receive(line, erased):
                if first + x.start > after:
                    yield x._replace(start=first + x.start)

    def _flags(self, frame: Frame) -> set[bool]:
        """What `tuser` may be, if this frame's packet is the next to leave."""
        first = next((x for x in self._frames if x.packet is not None), frame)
        expected = self._latest.number + 1 if self._latest else first.number
        if not self._core.has("m_axis_tuser"):
            return {False}
        if frame.number == expected % link.NUMBERS:
            return {False, self.model.resets > 0}
        is_sure = self._latest or (self._is_determined and not self._may_be_bad(first))
        return {True, bool(is_sure)}

    def _receive(self, packet: bytes) -> None:
        self._catch_up()
        found = [frame for frame in self._due if frame.packet == packet]
        if not (found or self._is_determined):
            found = [next((x for x in self._elsewhere() if x.packet == packet), Frame(0, None))]
        if not (found and found[0].packet):
            raise CheckFailed(f"rule 12: a packet of {len(packet)} bytes left that is not due")
        frame = next((x for x in found if self._is_flagged in self._flags(x)), None)
        if frame is None:
            raise CheckFailed(f"m_axis_tuser expected {not self._is_flagged:d} on a packet")
        self._pass_over(frame.start)
        if self._due and self._due[0] == frame:
            self._due.popleft()
        self._latest, self.words = frame, self.words + 1
        self.packets.append(packet)

    def _pass_over(self, start: int) -> None:
        """No packet of a frame that starts earlier than this will come any more."""
        while self._due and self._due[0].start < start:
            frame = self._due.popleft()
            may_be_dropped = self._was_held and len(self.packets) >= PACKETS_HELD
            if self._is_determined and not (may_be_dropped or self._may_be_bad(frame)):
                raise CheckFailed(f"rule 12: packet number {frame.number} never left")

    async def drained(self, edge: RisingEdge) -> None:
        await edge
        self._catch_up()
        count, end = len(self._frames), self._frames[-1].start + 1 if self._frames else 0
        is_counted, self._quiet_clocks = self._core.has("frames_good") and self._is_determined, 0

        def is_busy() -> bool:
            if is_counted:
                return sum(self._counts[:2]) < count
            return bool(self._due) and self._due[0].start < end

        left = [x for x in self._frames if not self._latest or x.start > self._latest.start]
        are_clean = all(x.packet is not None and x.start not in self._damaged for x in left)
        timeout = self._core.timeout if are_clean and self._is_determined else self._timeout
        while self._quiet_clocks <= (timeout if is_busy() else _SETTLING):
            if self._latest and self._latest.start >= end:  # the line has gone on
                break
            await edge
        if is_counted and is_busy():
            raise CheckFailed(f"hang: only {sum(self._counts[:2])} of {count} frames were counted")
        self._pass_over(end)
        if is_counted and self._input_clocks > _SETTLING and count == len(self._frames):
            self._check_status()

    def _check_status(self) -> None:
        """With the line at rest."""
        expected = ((x.number + bool(x.packet)) % link.NUMBERS for x in self._good)
        gaps = zip(expected, (x.number for x in self._good[1:]), strict=False)
        dropped = sum(bool(x.packet) for x in self._good) - len(self.packets)
        lost = sum(link.packets_between(*each)[0] for each in gaps) + dropped
        for name, wanted in {"packets_lost": lost, "locked": self.model.locked}.items():
            if (seen := int(getattr(self._outputs, name), 2)) != wanted:
                raise CheckFailed(f"{name} is {seen}, where the model has {wanted:d}")
