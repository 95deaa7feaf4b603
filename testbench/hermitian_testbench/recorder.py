"""A test's stimulus as traces, and what the scoreboard expected on each clock."""

from dataclasses import dataclass, field, replace

from cocotb.simtime import get_sim_time

from hermitian_interface import Interface
from hermitian_interface.ports import BEAT
from hermitian_interface.traces import Trace
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.records import Offer, Recording
from hermitian_testbench.scoreboard import Scoreboard


@dataclass
class _Stretch:
    """From one reset to the next. It is not `whole` if the recording began later than that.

    Times are in clocks from the reset.
    """

    whole: bool
    trace: Trace = field(default_factory=lambda: Trace([], [], [], []))
    first_ns: int | None = None
    clocks: int = 0
    unsent: int = 0  # beats
    last_taken: int = 0
    last_control: int = 0

    @property
    def trimmed(self) -> Trace:
        """A source that has sent everything is not pausing."""
        end = self.clocks if self.unsent else self.last_taken
        idle = [clock for clock in self.trace.idle if clock < end]
        late = [clock for clock in self.trace.late if clock < self.last_control]
        return replace(self.trace, idle=idle, late=late)


class Recorder:
    """It is off until `since_ns`, or for good, so that a long test does not fill the memory."""

    def __init__(self, interface: Interface, scoreboard: Scoreboard, since_ns: int | None) -> None:
        self._interface, self._scoreboard, self._since_ns = interface, scoreboard, since_ns
        self._stretches = [_Stretch(whole=False)]
        self._offers: list[list[int | None]] = []

    @property
    def _is_on(self) -> bool:
        return self._since_ns is not None and get_sim_time("ns") >= self._since_ns

    def restart(self) -> None:
        self._stretches.append(_Stretch(whole=self._is_on))

    def frame(self, symbols: list[int], tlast: bool, control: int | None) -> None:
        stretch = self._stretches[-1]
        if self._is_on:
            stretch.trace.frames.append(symbols)
            stretch.trace.marked.append(tlast)
            if control is not None:
                stretch.trace.controls.append(control)
            stretch.unsent += -(-len(symbols) // self._interface.lanes)

    def sample(self, cycle: Cycle) -> None:
        """It must see a cycle before the scoreboard moves on to the next beat."""
        if not self._is_on:
            return
        now, stretch = int(get_sim_time("ns")), self._stretches[-1]
        offer = self._judged(cycle) if cycle.sink_valid and not cycle.reset else Offer(mismatch=0)
        if not self._offers or self._offers[-1][1:] != [*offer]:
            self._offers.append([now, *offer])
        if not cycle.reset and (stretch.whole or stretch.trace.frames):
            stretch.first_ns = stretch.first_ns or now
            if not cycle.source_valid:
                stretch.trace.idle.append(stretch.clocks)
            if not cycle.sink_ready:
                stretch.trace.stall.append(stretch.clocks)
            if cycle.control is not None:
                stretch.last_control = stretch.clocks
            elif self._interface.per_frame:
                stretch.trace.late.append(stretch.clocks)
            if cycle.taken:
                stretch.unsent, stretch.last_taken = stretch.unsent - 1, stretch.clocks
            stretch.clocks += 1

    def _judged(self, cycle: Cycle) -> Offer:
        """In a wrong beat, the row is that of the first wrong lane."""
        if (beat := self._scoreboard.due) is None:
            return Offer(mismatch=1)
        due = beat.data, int(beat.last), beat.user
        seen = [getattr(cycle.outputs, port) for port in BEAT]
        wanted = [f"{value:0{len(bits)}b}" for value, bits in zip(due, seen, strict=True)]
        pairs = enumerate(zip(reversed(seen[0]), reversed(wanted[0]), strict=True))
        bit = next((at for at, (got, want) in pairs if got != want), 0)
        (row, column), lane = self._scoreboard.cells[0], bit // self._interface.lane_width
        return Offer(int(seen != wanted), *due, self._scoreboard.words, column, row + lane)

    def recording(self, wrong_ns: int | None) -> Recording:
        """The last trace also holds the one before it."""
        stretches = [each for each in self._stretches if each.trace.frames]
        traces = [each.trimmed for each in stretches]
        if len(stretches) > 1:
            traces[-1] = replace(traces[-1], before=traces[-2], clocks=stretches[-2].clocks)
        times = (each.first_ns if each.whole else None for each in stretches)
        timed = [(time, each.to_json()) for time, each in zip(times, traces, strict=True)]
        return Recording(timed, self._offers, wrong_ns)
