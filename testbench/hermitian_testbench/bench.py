"""The bench: drivers, a watcher and a watchdog around one device."""

import random
import time
from collections.abc import Callable, Coroutine, Iterable
from dataclasses import replace
from itertools import islice, tee
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.task import Task
from cocotb.triggers import Event, FallingEdge, First, RisingEdge, Timer

from hermitian_interface import Beat, Interface, from_manifest
from hermitian_testbench import coverage, pauses
from hermitian_testbench.framer import Framer
from hermitian_testbench.kinds import KINDS, shapes
from hermitian_testbench.kinds.base import Frame, Stimulus
from hermitian_testbench.phases import Phases
from hermitian_testbench.protocol import Cycle
from hermitian_testbench.recorder import Recorder
from hermitian_testbench.records import CLOCK_NS, HEARTBEAT_FILE, CheckFailed, Settings
from hermitian_testbench.streams import ControlDriver, ReadyDriver, StreamDriver, is_high
from hermitian_testbench.watcher import Watcher

if TYPE_CHECKING:
    from hermitian_testbench.reference import Reference

S = TypeVar("S", bound=Stimulus)
_PULSE_NS = 3  # from a falling edge, so it ends well before the rising edge
_CONTROLS_AHEAD = 3  # frames


def _stimulus_key(interface: Interface) -> str:
    """This text seeds the stimulus, so a change would spoil every stored replay command."""
    names = [
        "kind",
        "q",
        "row_checks",
        "poly",
        "lanes",
        "reset",
        *["dropped"] * bool(interface.dropped),
        *["never_stall"] * interface.never_stall,
        *["with_erasures"] * interface.with_erasures,
        *["distances"] * interface.per_frame,
        *["channels"] * (interface.channels > 1),
    ]
    return f"Layout({', '.join(f'{name}={getattr(interface, name)!r}' for name in names)})"


class Bench:
    """One test's view of the device. Its methods start and end on a falling clock edge."""

    def __init__(self, dut: Any, settings: Settings, reference: "Reference", test: str) -> None:
        self.dut, self.settings, self.reference = dut, settings, reference
        self.interface = interface = from_manifest(settings.manifest)
        self._seed = f"{settings.seed}/{_stimulus_key(interface)}/{test}"
        self.random = self.random_stream("test")
        self.measured: dict[str, int] = {}
        self.observers: list[Callable[[Cycle], None]] = []
        self.excused: Callable[[Cycle], bool] = lambda _: False  # from counting towards a hang
        self.clocks = 0
        words = KINDS[interface.kind]
        self.stimulus = words(interface.word, reference, self.random, settings.seed)
        self._framer = Framer(interface, self.stimulus, self.random_stream("channels"))
        self.phases = Phases(dut, settings.phases)
        self.coverage = coverage.Coverage(test, self.stimulus.bins(self.phases.names))
        self.coverage.demand(shapes.bins(interface))
        self.sampler = coverage.Sampler(interface, self.coverage, self.phases)
        self.longest_word: int = settings.manifest.get("empty_latency", 0)
        self.circumstance = ""  # added to a failure's message
        pins = {name: getattr(dut, name) for name in interface.ports if interface.has(name)}
        self._watcher = Watcher(interface, pins, self.fail, exact=settings.exact)
        self.checker, self.scoreboard = self._watcher.protocol, self._watcher.scoreboard
        self.source = StreamDriver(
            dut, self.random_stream("idle"), has_user="s_axis_tuser" in interface.ports
        )
        self.control: ControlDriver | None = None
        self._latest_control: int | None = None
        if interface.per_frame:
            self.control = ControlDriver(dut, self.random_stream("junk"))
            cocotb.start_soon(self.control.run())
        self.sink = ReadyDriver(dut)
        self.sink_task = cocotb.start_soon(self.sink.run())
        self.falling = FallingEdge(dut.clk)
        self.clean_padding = False
        self._junk = self.random_stream("padding")
        self._resetting = False
        self.failure: CheckFailed | None = None
        self._trouble: Exception | None = None
        self._stopped = Event()
        self._reset_pin = getattr(dut, interface.reset_port)
        self._feeder: Task[None] | None = None
        self.scoreboard.hurried = bool(settings.shrink)
        since = settings.record_from
        self.recorder = None if since is None else Recorder(interface, self.scoreboard, since)
        self.wrong_ns: int | None = None

    async def run(self, scenario: Callable[["Bench"], Coroutine[Any, Any, None]]) -> None:
        """Reset the device, play a scenario, and see it drain. Raises `CheckFailed`."""

        async def play() -> None:
            await RisingEdge(self.dut.clk)
            await self.falling
            self.drive_reset(False)
            await scenario(self)
            await self.drain()
            await self.wait(3 * self.interface.q + 16)  # nothing more may come out
            self.checker.finish()
            self.require(self.scoreboard.words > 0, "the test ended with no word checked")
            # The opening reset finds the outputs unknown, so only this one shows how they react.
            for active in (True, False):
                self.drive_reset(active)
                await self.falling
            if self.checker.event_delay > 1:
                self.measured["event_delay"] = self.checker.event_delay

        self.drive_reset(True)
        # This quicker clock would race with a write made on its rising edge. We make none there.
        Clock(self.dut.clk, CLOCK_NS, "ns", impl="gpi").start(start_high=False)
        self.start(self._watch())
        await First(self.start(play()).complete, self._stopped.wait())
        if problem := self.failure or self._trouble:
            raise problem

    def start(self, job: Coroutine[Any, Any, None]) -> Task[None]:
        """Run a job in the background. Whatever it raises ends the test."""

        async def guarded() -> None:
            try:
                await job
            except CheckFailed as failure:
                self.fail(failure)
            except Exception as error:
                self._trouble = error
                self._stopped.set()

        return cocotb.start_soon(guarded())

    def random_stream(self, purpose: str) -> random.Random:
        """Numbers that depend only on the seed, the device, the test and the purpose."""
        return random.Random(f"{self._seed}/{purpose}")

    def stimulus_as(self, kind: type[S]) -> S:
        """For a test that fits only one kind of core."""
        assert isinstance(self.stimulus, kind)
        return self.stimulus

    def stall_at_random(self, chance: float) -> None:
        self.source.pauses = pauses.at_random(self.random_stream("source"), chance)
        self.sink.pauses = pauses.at_random(self.random_stream("sink"), chance)
        if self.control:
            self.control.pauses = pauses.at_random(self.random_stream("control"), chance)

    def require(self, condition: bool, message: str) -> None:
        if not condition:
            raise CheckFailed(message)

    def expect(self, frame: Frame) -> list[Beat]:
        """Tell the scoreboard of a frame, and return its beats with junk in every ignored bit.
        Its control beat goes out by itself."""
        self._announce([frame])
        return self._expect(frame)

    def _announce(self, frames: Iterable[Frame]) -> None:
        if self.control:
            beats = [self._framer.control(frame) or 0 for frame in frames]
            self.control.add(beats)
            if self.recorder:
                self.recorder.control(beats)

    def _expect(self, word: Frame) -> list[Beat]:
        frame = self._framer.whole(word)
        interface, symbols = self.interface.framed(frame.control), list(frame.symbols)
        late = interface.output_beats(frame.if_late) if frame.if_late else None
        self.scoreboard.expect(interface.output_beats(frame.response or ()), late, interface)
        before, self._latest_control = self._latest_control, frame.control
        of_control = shapes.hits(self.interface, before, frame.control or 0) if self.control else []
        self.sampler.coming.append(lambda is_new: self._framer.hits(frame, is_new) + of_control)
        if self.recorder:
            self.recorder.frame(symbols, frame.tlast)
        meaningful = interface.pack([(1 << interface.width) - 1] * len(symbols))
        junk_bits = 0 if self.clean_padding else interface.lanes * interface.lane_width
        return [
            replace(beat, data=beat.data | self._junk.getrandbits(junk_bits) & ~meaningful[at])
            for at, beat in enumerate(interface.input_beats(symbols, tlast=frame.tlast))
        ]

    async def send(self, frames: Iterable[Frame]) -> None:
        """Control beats go a few frames ahead, so that no frame has to wait for its own."""
        frames, ahead = tee(frames)
        self._announce(islice(ahead, _CONTROLS_AHEAD if self.control else 0))
        for frame in frames:
            self._announce([*islice(ahead, 1)])
            for beat in self._expect(frame):
                await self.source.send(beat)

    def start_sending(self, frames: Iterable[Frame]) -> None:
        """Send in the background, until the next reset."""
        self._feeder = self.start(self.send(frames))

    async def wait(self, clocks: int) -> None:
        for _ in range(clocks):
            await self.falling

    async def until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            await self.falling

    async def drain(self) -> None:
        await self.until(lambda: not self.scoreboard.pending)

    async def reset(self, clocks: int = 1, *, offering: bool | None = None) -> None:
        """Reset the device. Unless `offering` says, chance decides whether a beat is on offer."""
        self._stop_sending()
        self.drive_reset(True)
        offering = self.random.random() < 0.5 if offering is None else offering
        self.source.idle(valid=offering)
        if self.control:
            self.control.clear(valid=offering)
        await self.wait(clocks)
        self.drive_reset(False)
        self.source.idle()

    async def pulse_reset(self) -> None:
        """A pulse that no rising edge sees. It resets an asynchronous device, and no other."""
        before, synchronous = self._watcher.outputs(), self.interface.reset == "sync"
        drive = self._drive_reset_pin if synchronous else self.drive_reset
        if not synchronous:
            self._stop_sending()
            self.source.idle()
        drive(True)
        await Timer(_PULSE_NS, "ns")
        self.checker.check_pulse(before, self._watcher.outputs())
        drive(False)
        await self.falling

    def drive_reset(self, active: bool) -> None:
        self._drive_reset_pin(active)
        if active:
            self.sampler.reset(offering=is_high(self.dut.m_axis_tvalid))
            self._watcher.restart()
            if self.recorder and not self.failure:
                self.recorder.reset()
        if self.control:
            self.control.clear()
            self._latest_control = None
        self._resetting = active

    def fail(self, failure: CheckFailed, at_ns: int | None = None) -> None:
        if not self._stopped.is_set():
            self.wrong_ns = self.scoreboard.mismatch_ns or at_ns or int(get_sim_time("ns"))
            first = self._watcher.explained(failure)
            self.failure = CheckFailed(f"{first}{self.circumstance}", first.wrong)
            self._stopped.set()

    def _drive_reset_pin(self, active: bool) -> None:
        self._reset_pin.value = int(active == (self.interface.reset == "sync"))

    def _stop_sending(self) -> None:
        if self._feeder:
            self._feeder.cancel()

    async def _watch(self) -> None:
        watcher, rising = self._watcher, RisingEdge(self.dut.clk)
        anyones = self.interface.decoding_timeout(self.settings.manifest)
        patience = self.interface.timeout + (self.longest_word if self.settings.exact else anyones)
        quiet, beaten_at = 0, 0.0
        while True:
            watcher.look()
            if self.interface.never_stall and not self._resetting and watcher.note_giving_up():
                self.sampler.give_up()
            due = self.recorder.due() if self.recorder else None
            await rising
            self.clocks += 1
            cycle = watcher.sample(self._resetting)
            if beat := cycle.beat:
                self.scoreboard.receive(beat)
            self.sampler.clock(cycle)
            if self.recorder:
                self.recorder.clock(cycle, due)
            if cycle.taken or cycle.given or cycle.reset:
                quiet = 0
            elif not self.excused(cycle):
                quiet += 1
            watcher.check(cycle)
            if quiet >= patience:
                raise CheckFailed(
                    f"hang: no beat moved for {patience} clocks, with m_axis_tvalid "
                    f"{int(cycle.sink_valid)} and s_axis_tready {int(cycle.source_ready)}"
                )
            for observer in self.observers:
                observer(cycle)
            if time.monotonic() - beaten_at > 0.5:
                Path(HEARTBEAT_FILE).touch()
                beaten_at = time.monotonic()
            await self.falling
