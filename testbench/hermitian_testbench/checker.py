"""Our protocol checker and scoreboard, in someone else's cocotb bench."""

from dataclasses import replace
from typing import Any, NoReturn

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, RisingEdge

from hermitian_interface import Beat, Interface
from hermitian_testbench import attaching, reference
from hermitian_testbench.protocol import Cycle
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.sampling import Sampler
from hermitian_testbench.streams import is_high, known
from hermitian_testbench.watcher import Watcher


def _raise(failure: CheckFailed) -> NoReturn:
    raise failure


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
        manifest: attaching.Manifest,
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
        facts, core = attaching.read(manifest)
        if reset_active_level not in (None, False, True):
            raise TypeError(f"reset_active_level must be True or False, not {reset_active_level!r}")
        buses = {"source": source, "sink": sink, "control": control}
        events = {"event_short_frame": event_short_frame, "event_bad_control": event_bad_control}
        pins, absent = attaching.pins_of(
            core, buses, {"clk": clock, core.reset_port: reset} | events
        )
        self._core, self._name = replace(core, absent=absent), facts["name"]
        del pins["clk"]
        outputs = [name for name in pins if core.ports[name][0] == "output"]
        self._sampler = Sampler(pins, outputs, core.reset_port)
        # At the edges, an asynchronous reset looks like any other.
        at_edges = replace(self._core, reset="sync")
        self._watcher = Watcher(at_edges, self._sampler.signals, _raise, exact=False)
        self._board = self._watcher.scoreboard
        self._board.hurried = True
        self._patience = core.timeout + core.decoding_timeout(facts)
        self._clock, self._reset = clock, reset
        self._level = core.reset == "sync" if reset_active_level is None else reset_active_level
        self._is_on = self._was_resetting = False
        self._pulses: list[int] = []  # the times at which an asynchronous reset began
        self._shape, self._frame = self._core, list[int]()  # of what is on its way in
        self._unscored: list[tuple[Beat, int]] = []  # what an encoder gave for that, and when
        self._stuck = self._idle = 0  # clocks in a row
        self._task = cocotb.start_soon(self._watch())
        if core.reset != "sync":
            cocotb.start_soon(self._note_pulses())

    @property
    def words(self) -> int:
        """How many words have come out, whole and right."""
        return self._board.words * self._core.channels

    async def drained(self) -> None:
        """Wait until every word that went in has come out, and both streams have been still for a
        few clocks. A frame that stops half way fails the test."""
        if self._task.done():
            raise RuntimeError(
                "this Checker ended with the test that made it; make one in each test"
            )
        self._idle = 0
        while self._watcher.in_flight or self._idle < 3 * self._core.q + 16:
            await RisingEdge(self._clock)
            if self._frame and self._idle > self._patience:
                count = f"{len(self._frame)} of its {self._shape.frame_length} symbols"
                raise self._explained(
                    CheckFailed(f"a frame has stopped after {count}, with no tlast")
                )

    def _explained(self, failure: CheckFailed) -> CheckFailed:
        first = self._watcher.explained(failure)
        return CheckFailed(f"{self._name}: {first}", first.wrong)

    async def _note_pulses(self) -> None:
        """An asynchronous reset acts even if no clock edge sees it."""
        while True:
            await (RisingEdge if self._level else FallingEdge)(self._reset)
            self._pulses.append(get_sim_time())

    async def _watch(self) -> None:
        if str(self._clock.value) != "0":
            await FallingEdge(self._clock)
        while True:
            await RisingEdge(self._clock)
            self._sampler.sample()
            try:
                self._edge()
            except CheckFailed as failure:
                raise self._explained(failure) from None

    def _moves(self, stream: str) -> bool:
        pins = self._watcher.pins
        return all(is_high(pins[f"{stream}_{each}"]) for each in ("tvalid", "tready"))

    def _restart(self) -> None:
        if self._unscored:  # no symbol of a codeword depends on those that follow it
            self._end_frame()
        self._is_on, self._frame = True, []
        self._stuck = 0
        self._watcher.restart()
        self._watcher.protocol.after_pulse()

    def _edge(self) -> None:
        watcher, now = self._watcher, get_sim_time()
        resetting = self._sampler.signals[self._core.reset_port].value == f"{self._level:d}"
        was_pulsed = any(start < now for start in self._pulses)
        self._pulses = [start for start in self._pulses if start == now]
        is_new = (resetting or was_pulsed) and not self._was_resetting
        self._was_resetting = resetting
        if resetting or was_pulsed:
            self._restart()
        if is_new and (resetting or not self._moves("s_axis")):
            return  # the outputs may or may not show the reset yet
        watcher.look()
        self._is_on |= self._moves("s_axis") or (
            self._core.per_frame and self._moves("s_axis_ctrl")
        )
        if not self._is_on:
            self._idle = 0 if is_high(watcher.pins["s_axis_tvalid"]) else self._idle + 1
            return
        if self._core.never_stall and not resetting:
            watcher.note_giving_up()
        cycle = watcher.sample(resetting)
        if beat := cycle.beat:
            self._give(beat)
        if cycle.taken:
            self._take(cycle.frame or self._core)
        watcher.check(cycle)
        if not watcher.in_flight:
            watcher.protocol.finish()
        self._count(cycle)

    def _give(self, beat: Beat) -> None:
        """An encoder's word starts before the model can say what it must be."""
        is_early = self._core.gives_early and self._frame and not self._board.pending
        if is_early and len(self._unscored) + 1 < self._shape.beats_out:
            self._unscored.append((beat, int(get_sim_time("ns"))))
        else:
            self._board.receive(beat)

    def _take(self, shape: Interface) -> None:
        pins, self._shape = self._watcher.pins, shape
        data, user = str(pins["s_axis_tdata"].value), 0
        if shape.with_erasures:
            user = known(str(pins["s_axis_tuser"].value), "tuser")
        for lane in range(min(shape.lanes, shape.frame_length - len(self._frame))):
            end = len(data) - lane * shape.lane_width
            symbol = known(data[end - shape.width : end], "a symbol")
            self._frame.append(symbol + user * shape.erased)
        if len(self._frame) == shape.frame_length or known(
            str(pins["s_axis_tlast"].value), "tlast"
        ):
            self._end_frame()

    def _end_frame(self) -> None:
        shape, frame, unscored = self._shape, self._frame, self._unscored
        response = shape.answer(reference.of_shape(shape.word), frame)
        late = shape.late_response(frame, response)
        if_late = shape.output_beats(late) if late else None
        self._board.expect(shape.output_beats(response), if_late, shape)
        self._frame, self._unscored = [], []
        for beat, at_ns in unscored:
            self._board.receive(beat, at_ns)

    def _count(self, cycle: Cycle) -> None:
        """The core hangs if it offers nothing for long, while it owes a word or a beat waits."""
        is_owing = self._board.pending or (cycle.source_valid and not cycle.awaits_control)
        is_stuck = is_owing and not (cycle.taken or cycle.sink_valid or cycle.reset)
        self._stuck = self._stuck + 1 if is_stuck else 0
        self._idle = 0 if cycle.source_valid or cycle.sink_valid else self._idle + 1
        if self._stuck > self._patience:
            raise CheckFailed(f"hang: no beat moved for {self._patience} clocks")
