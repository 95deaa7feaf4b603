"""The regression's bench around one core.

sequence ──► drivers ──► core ──► monitor ──┬──► scoreboard ◄── model
                                            ├──► protocol checker
                                            ├──► coverage collector
                                            └──► recorder and watchdog
"""

import random
import time
from collections.abc import Callable, Coroutine, Iterable
from dataclasses import replace
from itertools import tee
from pathlib import Path
from typing import TYPE_CHECKING, Any

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.task import Task
from cocotb.triggers import Event, FallingEdge, First, RisingEdge, Timer

from hermitian_interface import Beat, from_manifest
from hermitian_testbench import pauses
from hermitian_testbench.coverage import CoverageCollector
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.drivers import ReadyDriver, StreamDriver
from hermitian_testbench.frame_builder import FrameBuilder
from hermitian_testbench.kinds import KINDS, shapes
from hermitian_testbench.kinds.base import Frame
from hermitian_testbench.monitors import Phases, PortMonitor, is_high
from hermitian_testbench.protocol import ProtocolChecker
from hermitian_testbench.recorder import Recorder
from hermitian_testbench.records import CLOCK_NS, HEARTBEAT_FILE, CheckFailed, Settings
from hermitian_testbench.scoreboard import Scoreboard

if TYPE_CHECKING:
    from hermitian_testbench.reference import Reference

_PULSE_NS = 3  # from a falling edge, so it ends well before the rising edge
_CONTROLS_AHEAD = 3  # frames
_SEEDED_BY = ("kind", "q", "row_checks", "poly", "lanes", "reset")


class Bench:
    """What one test works with. Its methods start and end on a falling clock edge.

    A sequence may set these:
        timing_check: a further check of each clock.
        is_held_up: whether the sequence itself is why no beat moves, so that it is no hang.
        failure_note: it is added to a failure's message.
        clean_padding: whether the ignored bits of an input beat are zero, and not junk.
    """

    def __init__(self, dut: Any, settings: Settings, reference: "Reference", test: str) -> None:
        self.dut, self.settings, self.reference = dut, settings, reference
        self.interface = interface = from_manifest(settings.manifest)
        self.falling = FallingEdge(dut.clk)
        self.longest_word: int = settings.manifest.get("empty_latency", 0)
        self.timing_check: Callable[[Cycle], None] | None = None
        self.is_held_up: Callable[[Cycle], bool] = lambda _: False
        self.failure_note, self.clean_padding = "", False
        self.measured: dict[str, int] = {}
        self.error: Exception | None = None  # a `CheckFailed`, or a fault of the testbench's own
        self.wrong_ns: int | None = None
        self._stopped = Event()
        device = ", ".join(f"{name}={getattr(interface, name)!r}" for name in _SEEDED_BY)
        self._seed = f"{settings.seed}/Layout({device})/{test}"  # stored seeds rest on this text
        self._build_stimulus()
        self._build_checks()

    def _build_stimulus(self) -> None:
        dut, interface, ports = self.dut, self.interface, self.interface.ports
        self.random, self._junk = self.random_stream("test"), self.random_stream("padding")
        kind = KINDS[interface.kind]
        self.stimulus = kind(interface.word, self.reference, self.random, self.settings.seed)
        self._frame_builder = FrameBuilder(interface, self.stimulus, self.random_stream("channels"))
        self.source = StreamDriver(dut, "s_axis", ports, self.random_stream("idle"))
        self.control: StreamDriver | None = None
        if interface.per_frame:
            self.control = StreamDriver(dut, "s_axis_ctrl", ports, self.random_stream("junk"))
        self.sink = ReadyDriver(dut)
        self._sender: Task[None] | None = None

    def _build_checks(self) -> None:
        dut, interface, settings = self.dut, self.interface, self.settings
        self.scoreboard = Scoreboard(interface, fails_at_once=bool(settings.shrink))
        self.protocol = ProtocolChecker(interface, exact=settings.exact)
        self.phases = Phases(dut, settings.phases)
        self.coverage = CoverageCollector(interface, self.scoreboard, self.phases)
        self.coverage.add_goals(self.stimulus.bins(self.phases.names) | shapes.bins(interface))
        self.recorder = Recorder(interface, self.scoreboard, settings.record_from)
        allowance = interface.decoding_timeout(settings.manifest)
        self._timeout = interface.timeout + (self.longest_word if settings.exact else allowance)
        self._quiet_clocks, self._heartbeat_at = 0, 0.0

        pins = {name: getattr(dut, name) for name in interface.ports if interface.has(name)}
        self.monitor = PortMonitor(interface, pins, on_error=self.fail)
        self.monitor.add_callback(self.scoreboard.prepare)
        self.monitor.add_callback(self.recorder.sample)
        self.monitor.add_callback(self.coverage.sample)
        self.monitor.add_callback(self.scoreboard.sample)
        self.monitor.add_callback(self.protocol.check)
        self.monitor.add_callback(self._watchdog)

    @property
    def clocks(self) -> int:
        """The rising edges since the test began."""
        return self.monitor.stats.received_transactions

    async def run(self, sequence: Callable[["Bench"], Coroutine[Any, Any, None]]) -> None:
        """Reset the core, play a sequence, and see it drain. Raises `CheckFailed`."""

        async def play() -> None:
            await RisingEdge(self.dut.clk)
            await self.falling
            self.drive_reset(False)
            await sequence(self)
            await self.drain()
            await self.wait(3 * self.interface.q + 16)  # nothing more may come out
            self.require(self.scoreboard.words > 0, "the test ended with no word checked")
            # The opening reset finds the outputs unknown, so only this one shows how they react.
            for active in (True, False):
                self.drive_reset(active)
                await self.falling
            if (delay := self.protocol.delays["event_short_frame"]) > 1:
                self.measured["event_delay"] = delay

        self.drive_reset(True)
        # This quicker clock would race with a write made on its rising edge. We make none there.
        Clock(self.dut.clk, CLOCK_NS, "ns", impl="gpi").start(start_high=False)
        await First(self.start(play()).complete, self._stopped.wait())
        if self.error:
            raise self.error

    def start(self, job: Coroutine[Any, Any, None]) -> Task[None]:
        """Run a job in the background. Whatever it raises ends the test."""

        async def guarded() -> None:
            try:
                await job
            except Exception as error:
                self.fail(error)

        return cocotb.start_soon(guarded())

    def random_stream(self, purpose: str) -> random.Random:
        """Numbers that depend only on the seed, the device, the test and the purpose."""
        return random.Random(f"{self._seed}/{purpose}")

    def stall_at_random(self, chance: float) -> None:
        self.source.pauses = pauses.at_random(self.random_stream("source"), chance)
        self.sink.pauses = pauses.at_random(self.random_stream("sink"), chance)
        if self.control:
            self.control.pauses = pauses.at_random(self.random_stream("control"), chance)

    def require(self, condition: bool, message: str) -> None:
        if not condition:
            raise CheckFailed(message)

    def expect(self, word: Frame) -> list[Beat]:
        """Tell the scoreboard of a frame, and return its beats with junk in every ignored bit.
        Its control beat goes out by itself."""
        frame = self._frame_builder.whole(word)
        interface, symbols = self.interface.framed(frame.control), list(frame.symbols)
        self.scoreboard.expect(interface, frame.response or (), frame.if_late)
        hits = self._frame_builder.hits(frame, after_reset=self.coverage.was_cut_off)
        self.coverage.expect(hits, frame.control)
        if self.control and frame.control is not None:
            self.control.append(Beat(frame.control, last=False, user=0))
        self.recorder.frame(symbols, frame.tlast, frame.control)
        meaningful = interface.pack([(1 << interface.width) - 1] * len(symbols))
        junk_bits = 0 if self.clean_padding else interface.lanes * interface.lane_width
        return [
            replace(beat, data=beat.data | self._junk.getrandbits(junk_bits) & ~meaningful[at])
            for at, beat in enumerate(interface.input_beats(symbols, tlast=frame.tlast))
        ]

    async def send(self, frames: Iterable[Frame]) -> None:
        """Control beats go a few frames ahead, so that no frame has to wait for its own."""
        expected, ahead = tee(map(self.expect, frames))
        for _ in range(_CONTROLS_AHEAD if self.control else 0):
            next(ahead, None)
        for beats in expected:
            next(ahead, None)
            for beat in beats:
                await self.source.send(beat)

    async def send_and_drain(self, frames: Iterable[Frame]) -> None:
        await self.send(frames)
        await self.drain()

    def start_sending(self, frames: Iterable[Frame]) -> None:
        """Send in the background, until the next reset."""
        self._sender = self.start(self.send(frames))

    async def wait(self, clocks: int) -> None:
        for _ in range(clocks):
            await self.falling

    async def until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            await self.falling

    async def drain(self) -> None:
        await self.until(lambda: not self.scoreboard.pending)

    async def reset(self, clocks: int = 1, *, offering: bool | None = None) -> None:
        """Reset the core. Unless `offering` says, chance decides whether a beat is on offer."""
        self._stop_sending()
        self.drive_reset(True)
        offering = self.random.random() < 0.5 if offering is None else offering
        self.source.idle(valid=offering)
        if self.control:
            self.control.idle(valid=offering)
        await self.wait(clocks)
        self.drive_reset(False)
        self.source.idle()

    async def pulse_reset(self) -> None:
        """A pulse that no rising edge sees. It resets a core only if its reset is asynchronous."""
        before, synchronous = self.monitor.outputs(), self.interface.reset == "sync"
        drive = self._drive_reset_pin if synchronous else self.drive_reset
        if not synchronous:
            self._stop_sending()
            self.source.idle()
        drive(True)
        await Timer(_PULSE_NS, "ns")
        self.protocol.check_pulse(before, self.monitor.outputs())
        drive(False)
        await self.falling

    def drive_reset(self, active: bool) -> None:
        self._drive_reset_pin(active)
        self.monitor.in_reset = active
        if active:
            self.monitor.frames.restart()
            self.coverage.restart(offering=is_high(self.dut.m_axis_tvalid))
            self.scoreboard.restart()
            if not self.error:
                self.recorder.restart()
        if self.control:
            self.control.restart()

    def fail(self, error: Exception, at_ns: int | None = None) -> None:
        """End the test. Only the first error counts."""
        if self.error:
            return
        if isinstance(error, CheckFailed):
            self.wrong_ns = self.scoreboard.mismatch_ns or at_ns or int(get_sim_time("ns"))
            first = self.scoreboard.explained(error)
            error = CheckFailed(f"{first}{self.failure_note}", first.wrong)
        self.error = error
        self._stopped.set()

    def _drive_reset_pin(self, active: bool) -> None:
        is_active_high = self.interface.reset == "sync"
        self.monitor.pins[self.interface.reset_port].value = int(active == is_active_high)

    def _stop_sending(self) -> None:
        if self._sender:
            self._sender.cancel()

    def _watchdog(self, cycle: Cycle) -> None:
        """Fail if no beat moves for long, and show the parent process that time is passing."""
        if cycle.taken or cycle.given or cycle.reset:
            self._quiet_clocks = 0
        elif not self.is_held_up(cycle):
            self._quiet_clocks += 1
        if self._quiet_clocks >= self._timeout:
            raise CheckFailed(
                f"hang: no beat moved for {self._timeout} clocks, with m_axis_tvalid "
                f"{cycle.sink_valid:d} and s_axis_tready {cycle.source_ready:d}"
            )
        if self.timing_check:
            self.timing_check(cycle)
        if time.monotonic() - self._heartbeat_at > 0.5:
            Path(HEARTBEAT_FILE).touch()
            self._heartbeat_at = time.monotonic()
