"""Our monitor, protocol checker and scoreboard, in someone else's cocotb bench."""

from dataclasses import replace
from typing import Any, NoReturn

from cocotb.triggers import RisingEdge

from hermitian_testbench.checker_arguments import Manifest, find_pins, read_manifest
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.monitors import EdgeMonitor
from hermitian_testbench.predictor import Predictor
from hermitian_testbench.protocol import ProtocolChecker
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.scoreboard import Scoreboard


class Checker:
    """Watches a core's streams, and fails the running test on a wrong beat or a broken port rule.

    It drives nothing, and judges only what a rising edge of the clock sees. It starts at the first
    reset or the first beat that goes in, and ends with the test that made it.

    Args:
        manifest: the path of the core's NAME.json, or its dictionary.
        source, sink: the streams into and out of the core, as cocotbext-axi's `AxiStreamBus`.
            A `tlast` or `tuser` that the sink lacks is not checked.
        clock, reset: their signals.
        reset_active_level: whether the reset is active high. The default is the core's own.
        control: the control stream of a core with `--per-frame`.
        event_short_frame, event_bad_control: those outputs, if they are to be checked.
    """

    def __init__(
        self,
        manifest: Manifest,
        source: Any,
        sink: Any,
        clock: Any,
        reset: Any,
        reset_active_level: bool | None = None,
        *,
        control: Any = None,
        event_short_frame: Any = None,
        event_bad_control: Any = None,
    ) -> None:
        facts, core = read_manifest(manifest)
        if reset_active_level not in (None, False, True):
            raise TypeError(f"reset_active_level must be True or False, not {reset_active_level!r}")
        buses = {"source": source, "sink": sink, "control": control}
        events = {"event_short_frame": event_short_frame, "event_bad_control": event_bad_control}
        pins = find_pins(core, buses, {"clk": clock, core.reset_port: reset} | events)
        outputs = [name for name, (side, _) in core.ports.items() if side == "output"]
        core = replace(core, absent=tuple(name for name in outputs if name not in pins))
        self._core, self._name, self._clock = core, facts["name"], clock
        self._timeout = core.timeout + core.decoding_timeout(facts)
        self._stuck_clocks = 0

        level = core.reset == "sync" if reset_active_level is None else reset_active_level
        self._monitor = EdgeMonitor(core, pins, self._fail, reset_level=level, on_reset=self._reset)
        self._scoreboard = Scoreboard(core, fails_at_once=True)
        self._predictor = Predictor(core, self._monitor.pins, self._scoreboard)
        # At the edges, an asynchronous reset looks like any other.
        self._protocol = ProtocolChecker(replace(core, reset="sync"), exact=False)
        self._monitor.add_callback(self._scoreboard.prepare)
        self._monitor.add_callback(self._predictor.sample)
        self._monitor.add_callback(self._protocol.check)
        self._monitor.add_callback(self._watchdog)

    @property
    def words(self) -> int:
        """How many words have come out, whole and right."""
        return self._scoreboard.words * self._core.channels

    async def drained(self) -> None:
        """Wait until every word that went in has come out, and both streams have been still for a
        few clocks. A frame that stops half way fails the test."""
        monitor, predictor = self._monitor, self._predictor
        if not monitor.is_running:
            raise RuntimeError(
                "this Checker ended with the test that made it; make one in each test"
            )
        monitor.idle_clocks = 0
        while self._scoreboard.in_flight or monitor.idle_clocks < 3 * self._core.q + 16:
            await RisingEdge(self._clock)
            if predictor.symbols and monitor.idle_clocks > self._timeout:
                count = f"{len(predictor.symbols)} of its {predictor.shape.frame_length} symbols"
                self._fail(CheckFailed(f"a frame has stopped after {count}, with no tlast"))

    def _fail(self, error: Exception) -> NoReturn:
        if not isinstance(error, CheckFailed):
            raise error
        first = self._scoreboard.explained(error)
        raise CheckFailed(f"{self._name}: {first}", first.wrong) from None

    def _reset(self) -> None:
        self._predictor.restart()
        self._scoreboard.restart()
        self._protocol.restart()
        self._stuck_clocks = 0

    def _watchdog(self, cycle: Cycle) -> None:
        """The core hangs if it offers nothing for long, while it owes a word or a beat waits."""
        is_owing = self._scoreboard.pending or (cycle.source_valid and not cycle.awaits_control)
        is_stuck = is_owing and not (cycle.taken or cycle.sink_valid or cycle.reset)
        self._stuck_clocks = self._stuck_clocks + 1 if is_stuck else 0
        if self._stuck_clocks > self._timeout:
            raise CheckFailed(f"hang: no beat moved for {self._timeout} clocks")
