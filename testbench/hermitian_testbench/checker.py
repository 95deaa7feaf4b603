"""Our monitor, protocol checker and scoreboard, in someone else's cocotb bench."""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from cocotb.simtime import get_sim_time
from cocotb.triggers import RisingEdge

from hermitian_interface import Beat, Interface, from_manifest
from hermitian_interface.kinds.link import LinkEnd
from hermitian_interface.ports import MANIFEST_FORMAT, STATUS
from hermitian_testbench import reference
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.edge_monitor import EdgeMonitor
from hermitian_testbench.link.bench import SCOREBOARDS
from hermitian_testbench.monitors import known
from hermitian_testbench.protocol import ProtocolChecker
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.scoreboard import Scoreboard

Manifest = Mapping[str, Any] | str | os.PathLike[str]


def read_manifest(manifest: Manifest) -> Mapping[str, Any]:
    facts = manifest if isinstance(manifest, Mapping) else json.loads(Path(manifest).read_bytes())
    if not isinstance(facts, Mapping) or facts.get("format") != MANIFEST_FORMAT:
        raise ValueError(f"manifest is not an export's NAME.json of format {MANIFEST_FORMAT}")
    return facts


def _find_pins(core: Interface, buses: dict[str, Any], signals: dict[str, Any]) -> dict[str, Any]:
    """The signal of each port that the user's design has. `buses` are by their ports' prefix."""
    pins = {port: signal for port, signal in signals.items() if signal is not None}
    needed = ["clk", core.reset_port, *(x for x in core.ports if x.endswith(("tdata", "tvalid")))]
    if core.never_stall:
        needed.append("m_axis_tuser")  # it alone says that a word is late
    if not core.is_bare:  # it alone ends a packet
        needed.append("m_axis_tlast" if core.kind == "receiver" else "s_axis_tlast")
    for port in core.ports:
        prefix, _, name = port.rpartition("_")
        if (signal := getattr(buses.get(prefix), name, None)) is not None:
            pins[port] = signal
        if port in needed and port not in pins:
            raise ValueError(f"the checker needs a signal for this core's {port}")
    for port, pin in pins.items():
        if port not in core.ports:
            raise ValueError(f"this core has no {port}")
        if (width := len(str(pin.value))) != (wanted := core.ports[port][1]):
            raise ValueError(f"{pin._path} has {width} bits, but this core's {port} has {wanted}")
    return pins


class Predictor:
    """Gathers each frame that goes in, and gives the model's answer to the scoreboard.

    An encoder's word starts to come out before its message is whole. Those beats wait here until
    the model can say what they must be.
    """

    def __init__(self, core: Interface, pins: Mapping[str, Any], scoreboard: Scoreboard) -> None:
        self.shape, self.symbols = core, list[int]()  # of the frame that is going in
        self._pins, self._scoreboard = pins, scoreboard
        self._early_beats: list[tuple[Beat, int]] = []  # each with its time in nanoseconds

    def sample(self, cycle: Cycle) -> None:
        if cycle.given and (beat := cycle.offered):
            is_early = self.shape.gives_early and self.symbols and not self._scoreboard.pending
            if is_early and len(self._early_beats) + 1 < self.shape.beats_out:
                self._early_beats.append((beat, int(get_sim_time("ns"))))
            else:
                self._scoreboard.receive(beat)
        if cycle.taken:
            self._take(cycle.frame)

    def restart(self) -> None:
        """Beats that came early are still checked, since none depends on a later symbol."""
        if self._early_beats:
            self._predict()
        self.symbols = []

    def _take(self, shape: Interface) -> None:
        self.shape = shape
        bits = str(self._pins["s_axis_tdata"].value)
        is_erased = shape.with_erasures and known(str(self._pins["s_axis_tuser"].value), "tuser")
        for lane in range(min(shape.lanes, shape.frame_length - len(self.symbols))):
            end = len(bits) - lane * shape.lane_width
            symbol = known(bits[end - shape.width : end], "a symbol")
            self.symbols.append(symbol | shape.erased if is_erased else symbol)
        is_whole = len(self.symbols) == shape.frame_length
        if is_whole or known(str(self._pins["s_axis_tlast"].value), "tlast"):
            self._predict()

    def _predict(self) -> None:
        shape, symbols, early_beats = self.shape, self.symbols, self._early_beats
        response = shape.answer(reference.of_shape(shape.word), symbols)
        self._scoreboard.expect(shape, response, shape.late_response(symbols, response))
        self.symbols, self._early_beats = [], []
        for beat, at_ns in early_beats:
            self._scoreboard.receive(beat, at_ns)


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
        outputs: any of the core's other outputs that are to be checked, by their names. Of a
            receiver's `locked` and its counters, give all or none.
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
        **outputs: Any,
    ) -> None:
        facts = read_manifest(manifest)
        core = from_manifest(facts)
        if reset_active_level not in (None, False, True):
            raise TypeError(f"reset_active_level must be True or False, not {reset_active_level!r}")
        if control is not None and not core.per_frame:
            raise ValueError("control is only for a core with --per-frame")
        buses = {"s_axis": source, "m_axis": sink, "s_axis_ctrl": control}
        pins = _find_pins(core, buses, {"clk": clock, core.reset_port: reset} | outputs)
        absent = (x for x, (side, _) in core.ports.items() if side == "output" and x not in pins)
        core = replace(core, absent=tuple(absent))
        if len(lacking := [x.name for x in STATUS if x.name in core.absent]) % len(STATUS):
            raise ValueError(f"the checker needs all the status outputs or none; give {lacking[0]}")
        self._core, self._name, self._clock = core, facts["name"], clock
        self._timeout = core.timeout + core.decoding_timeout(facts)
        self._stuck_clocks = 0

        level = core.reset == "sync" if reset_active_level is None else reset_active_level
        self._monitor = EdgeMonitor(core, pins, self._fail, reset_level=level, on_reset=self._reset)
        # At the edges, an asynchronous reset looks like any other.
        self._protocol = ProtocolChecker(replace(core, reset="sync"), exact=False)
        self._scoreboard = Scoreboard(core, fails_at_once=True)
        self._predictor = Predictor(core, self._monitor.pins, self._scoreboard)
        self._link = None
        if isinstance(core, LinkEnd):
            self._link = SCOREBOARDS[core.kind](core, self._monitor.pins, self._timeout)
            self._monitor.add_callback(self._protocol.check)
            self._monitor.add_callback(self._link.sample)
            return
        self._monitor.add_callback(self._scoreboard.prepare)
        self._monitor.add_callback(self._predictor.sample)
        self._monitor.add_callback(self._protocol.check)
        self._monitor.add_callback(self._watchdog)

    @property
    def words(self) -> int:
        """How many words have come out, whole and right. For a link's cores it counts packets."""
        return (self._link or self._scoreboard).words * self._core.channels

    async def drained(self) -> None:
        """Wait until every word that went in has come out, and both streams have been still for a
        few clocks. A frame that stops half way fails the test. A link's line may go on."""
        monitor, predictor = self._monitor, self._predictor
        if not monitor.is_running:
            raise RuntimeError(
                "this Checker ended with the test that made it; make one in each test"
            )
        if self._link:
            try:
                return await self._link.drained(RisingEdge(self._clock))
            except CheckFailed as error:
                self._fail(error)
        monitor.idle_clocks = 0
        while self._scoreboard.in_flight or monitor.idle_clocks < 3 * self._core.q + 16:
            await RisingEdge(self._clock)
            if predictor.symbols and monitor.idle_clocks > self._timeout:
                count = f"{len(predictor.symbols)} of its {predictor.shape.frame_length} symbols"
                self._fail(CheckFailed(f"a frame has stopped after {count}, with no tlast"))

    def _fail(self, error: Exception) -> NoReturn:
        if not isinstance(error, CheckFailed):
            raise error
        first = (self._link or self._scoreboard).explained(error)
        raise CheckFailed(f"{self._name}: {first}", first.wrong) from None

    def _reset(self) -> None:
        self._predictor.restart()
        (self._link or self._scoreboard).restart()
        self._protocol.restart()
        self._stuck_clocks = 0

    def _watchdog(self, cycle: Cycle) -> None:
        """The core hangs if it offers nothing for long, while it owes a word or a beat waits."""
        is_owing = self._scoreboard.pending or (cycle.source_valid and not cycle.awaits_control)
        is_stuck = is_owing and not (cycle.taken or cycle.sink_valid or cycle.reset)
        self._stuck_clocks = self._stuck_clocks + 1 if is_stuck else 0
        if self._stuck_clocks > self._timeout:
            raise CheckFailed(f"hang: no beat moved for {self._timeout} clocks")
