"""The values that a core's registers see at a rising edge, in any simulator and behind any clock.

Verilator reports the edge of a clock inside the design only after the registers have changed. So a
signal is taken as it was before the edge's time step, as in a SystemVerilog assertion.

A bench may also change an input in the very time step of an edge, and so early that the core sees
it. Once the simulator has been seen to report an edge before the outputs change, the inputs are
therefore taken as they are at that report.
"""

from collections.abc import Mapping
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time

from hermitian_interface import Interface


class SampledSignal:
    """`value` is a signal's at the last edge, as a string of 0, 1, X and Z."""

    def __init__(self, handle: Any) -> None:
        self._handle = handle
        self.value = self._reported = self._earlier = self._latest = str(handle.value)
        self.changed_at = -1
        cocotb.start_soon(self._follow())

    async def _follow(self) -> None:
        while True:
            await self._handle.value_change
            if (now := get_sim_time()) != self.changed_at:
                self._earlier, self.changed_at = self._latest, now
            self._latest = str(self._handle.value)

    def sample(self, now: int, *, as_reported: bool) -> None:
        self._reported = str(self._handle.value)
        before = self._earlier if self.changed_at == now else self._latest
        self.value = self._reported if as_reported else before

    def changed_after_report(self, edge: int) -> bool:
        return self.changed_at == edge and self._latest != self._reported


class EdgeSampler:
    """Call `sample` at each rising edge, and then read the `signals`."""

    def __init__(self, interface: Interface, pins: Mapping[str, Any]) -> None:
        self.signals = {name: SampledSignal(pin) for name, pin in pins.items() if name != "clk"}
        self._outputs = [name for name in pins if interface.ports[name][0] == "output"]
        self._reset = self.signals[interface.reset_port]
        self._last_edge, self._reports_early = 0, False

    def sample(self) -> None:
        now, signals = get_sim_time(), self.signals
        if not self._reports_early and self._reset.changed_at < self._last_edge:
            edge = self._last_edge
            self._reports_early = any(signals[x].changed_after_report(edge) for x in self._outputs)
        for name, signal in signals.items():
            signal.sample(now, as_reported=self._reports_early and name not in self._outputs)
        self._last_edge = now
