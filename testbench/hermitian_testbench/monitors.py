"""The monitors, which are cocotb-bus's. They drive nothing, and pass transactions to callbacks.

The port rules relate the streams to each other on one clock. So a core has one monitor for all its
ports, whose transaction is a `Cycle`.
"""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_bus.monitors import BusMonitor, Monitor

from hermitian_interface import Interface
from hermitian_testbench.cycle import Cycle, FrameTracker, Outputs, beat_from
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.sampling import EdgeSampler


def is_high(signal: Any) -> bool:
    return str(signal.value) == "1"


def known(bits: str, what: str) -> int:
    """The value of something that the stimulus offers."""
    if bits.strip("01"):
        raise CheckFailed(f"the stimulus offers {bits} as {what}; X and Z are not allowed")
    return int(bits, 2)


class PortMonitor(Monitor):
    """The regression's monitor. It samples the outputs at the falling edge, before the drivers
    change the inputs, and all the ports at the rising edge.

    Args:
        pins: the signal of each port, by its name. A `tready` that is not there is high, and any
            other port is low.
        on_error: it gets whatever the monitor or a callback raises, and the monitor then stops.
    """

    def __init__(
        self, interface: Interface, pins: Mapping[str, Any], on_error: Callable[[Exception], None]
    ) -> None:
        self.pins = dict(pins)
        for name, (_, width) in interface.ports.items():
            level = "1" if name.endswith("tready") else "0"
            self.pins.setdefault(name, SimpleNamespace(value=level * width))
        self.in_reset = False
        self.frames = FrameTracker(interface)
        self._interface, self._on_error = interface, on_error
        self._outputs = [self.pins[name] for name in Outputs._fields if name in self.pins]
        super().__init__()

    def outputs(self) -> Outputs:
        return Outputs(*(str(pin.value) for pin in self._outputs))

    async def _monitor_recv(self) -> None:
        try:
            await self._sample_each_clock()
        except Exception as error:
            self._on_error(error)

    async def _sample_each_clock(self) -> None:
        rising, falling = RisingEdge(self.pins["clk"]), FallingEdge(self.pins["clk"])
        while True:
            early = self.outputs()
            await rising
            self._recv(self._cycle(early))
            await falling

    def _cycle(self, early: Outputs) -> Cycle:
        pins, control = self.pins, None
        if self._interface.per_frame and is_high(pins["s_axis_ctrl_tvalid"]):
            bits = str(pins["s_axis_ctrl_tdata"].value)
            control = 0 if self.in_reset else known(bits, "a control beat")
        cycle = Cycle(
            early,
            self.outputs(),
            reset=self.in_reset,
            source_valid=is_high(pins["s_axis_tvalid"]),
            source_last=is_high(pins["s_axis_tlast"]),
            sink_ready=is_high(pins["m_axis_tready"]),
            control=control,
            frame=self._interface,
        )
        return self.frames.follow(cycle)


class EdgeMonitor(PortMonitor):
    """The monitor in someone else's bench, where only the values at a rising edge can be trusted.

    It delivers nothing before the first reset or the first beat that goes in. `idle_clocks` counts
    the edges since a beat was last on offer.

    Args:
        reset_level: whether the reset is active high.
        on_reset: it is called at each edge at which a reset is active, or has been since the last.
    """

    def __init__(
        self,
        interface: Interface,
        pins: Mapping[str, Any],
        on_error: Callable[[Exception], None],
        *,
        reset_level: bool,
        on_reset: Callable[[], None],
    ) -> None:
        self.idle_clocks = 0
        self._clock, self._reset_level, self._on_reset = pins["clk"], reset_level, on_reset
        self._has_started = False
        self._pulses: list[int] = []  # the times at which an asynchronous reset began
        self._sampler = EdgeSampler(interface, pins)
        super().__init__(interface, self._sampler.signals, on_error)
        if interface.reset != "sync":
            cocotb.start_soon(self._note_pulses(pins[interface.reset_port]))

    @property
    def is_running(self) -> bool:
        return not self._thread.done()

    async def _note_pulses(self, reset: Any) -> None:
        """An asynchronous reset acts even if no clock edge sees it."""
        while True:
            await (RisingEdge(reset) if self._reset_level else FallingEdge(reset))
            self._pulses.append(get_sim_time())

    async def _sample_each_clock(self) -> None:
        if str(self._clock.value) != "0":
            await FallingEdge(self._clock)
        while True:
            await RisingEdge(self._clock)
            self._sampler.sample()
            self._at_edge()

    def _moves(self, stream: str) -> bool:
        return is_high(self.pins[f"{stream}_tvalid"]) and is_high(self.pins[f"{stream}_tready"])

    def _at_edge(self) -> None:
        pins, now, was_in_reset = self.pins, get_sim_time(), self.in_reset
        self.in_reset = pins[self._interface.reset_port].value == f"{self._reset_level:d}"
        was_pulsed = any(start < now for start in self._pulses)
        self._pulses = [start for start in self._pulses if start == now]
        if self.in_reset or was_pulsed:
            self._has_started = True
            self.frames.restart()
            self._on_reset()
            if not was_in_reset and (self.in_reset or not self._moves("s_axis")):
                return  # the outputs may or may not show the reset yet
        if self._moves("s_axis") or (self._interface.per_frame and self._moves("s_axis_ctrl")):
            self._has_started = True
        if is_high(pins["s_axis_tvalid"]) or (self._has_started and is_high(pins["m_axis_tvalid"])):
            self.idle_clocks = 0
        else:
            self.idle_clocks += 1
        if self._has_started:
            self._recv(self._cycle(early=self.outputs()))


class StreamMonitor(BusMonitor):
    """Delivers each `Beat` that is transferred on one stream. It passes over those with an X."""

    _signals = ("tdata", "tvalid", "tready", "tlast", "tuser")

    async def _monitor_recv(self) -> None:
        edge, bus = RisingEdge(self.clock), self.bus
        while True:
            await edge
            if is_high(bus.tvalid) and is_high(bus.tready):
                beat = beat_from(str(bus.tdata.value), str(bus.tlast.value), str(bus.tuser.value))
                if beat:
                    self._recv(beat)
