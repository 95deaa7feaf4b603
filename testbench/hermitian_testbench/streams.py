"""Drivers and monitors for the streams.

Inputs change on the falling edge, and transfers are sampled on the rising edge. So an output that
depends on an input shows as a change in mid-cycle, where the protocol checker sees it.
"""

import random
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from hermitian_interface import Beat
from hermitian_testbench.records import CheckFailed

Pauses = Iterator[bool]


def is_high(signal: Any) -> bool:
    return str(signal.value) == "1"


def known(bits: str, what: str) -> int:
    """The value of something that the stimulus offers."""
    if bits.strip("01"):
        raise CheckFailed(f"the stimulus offers {bits} as {what}; X and Z are not allowed")
    return int(bits, 2)


class StreamDriver(BusDriver):
    """Offers beats on `s_axis`, with junk on the other inputs while `tvalid` is low."""

    def __init__(self, dut: Any, junk: random.Random, *, has_user: bool) -> None:
        self._signals = ("tdata", "tvalid", "tready", "tlast", *["tuser"] * has_user)
        super().__init__(dut, "s_axis", dut.clk, case_insensitive=False)
        self.pauses: Pauses = iter(())
        self.unknown_junk = False
        self._junk = junk
        self._payload = [self.bus.tdata, self.bus.tlast, *([self.bus.tuser] if has_user else [])]
        self._edge = FallingEdge(dut.clk)
        self.idle()

    def idle(self, *, valid: bool = False) -> None:
        self.bus.tvalid.value = int(valid)
        for signal in self._payload:
            width = len(signal)
            signal.value = "X" * width if self.unknown_junk else self._junk.getrandbits(width)

    async def _driver_send(self, transaction: Beat, sync: bool = True) -> None:
        """Starts and ends on a falling edge."""
        while next(self.pauses, False):
            self.idle()
            await self._edge
        values = transaction.data, int(transaction.last), transaction.user
        for signal, value in zip(self._payload, values, strict=False):
            signal.value = value
        self.bus.tvalid.value = 1
        taken = False
        while not taken:
            taken = is_high(self.bus.tready)
            await self._edge
        self.idle()


class ControlDriver:
    """Offers each beat that it is given on `s_axis_ctrl`, as soon as it may. Its `pauses` are asked
    only while it has a beat to offer."""

    def __init__(self, dut: Any, junk: random.Random) -> None:
        self.pauses: Pauses = iter(())
        self.unknown_junk = False
        self._dut, self._junk, self._waiting = dut, junk, deque[int]()
        self.clear()

    def add(self, beats: Iterable[int]) -> None:
        self._waiting.extend(beats)
        self._drive()

    def clear(self, *, valid: bool = False) -> None:
        """Forget all beats. With `valid`, junk is on offer until the next call."""
        self._waiting.clear()
        self._is_offering, self._offers_junk = False, valid
        self._drive()

    def _drive(self) -> None:
        if self._is_offering:
            return
        tdata = self._dut.s_axis_ctrl_tdata
        self._is_offering = bool(self._waiting) and not next(self.pauses, False)
        junk = "X" * len(tdata) if self.unknown_junk else self._junk.getrandbits(len(tdata))
        tdata.value = self._waiting.popleft() if self._is_offering else junk
        self._dut.s_axis_ctrl_tvalid.value = int(self._is_offering or self._offers_junk)

    async def run(self) -> None:
        rising, falling = RisingEdge(self._dut.clk), FallingEdge(self._dut.clk)
        while True:
            await rising
            self._is_offering &= not is_high(self._dut.s_axis_ctrl_tready)
            await falling
            self._drive()


class ReadyDriver:
    """Drives `m_axis_tready`, low wherever `pauses` says."""

    def __init__(self, dut: Any) -> None:
        self.pauses: Pauses = iter(())
        self._dut = dut

    async def run(self) -> None:
        edge, ready, level = FallingEdge(self._dut.clk), self._dut.m_axis_tready, None
        while True:
            wanted = int(not next(self.pauses, False))
            if wanted != level:
                ready.value = level = wanted
            await edge


class StreamMonitor(BusMonitor):
    """Reports each beat that is transferred. It passes over those with an X."""

    _signals = ("tdata", "tvalid", "tready", "tlast", "tuser")

    def __init__(self, dut: Any, name: str) -> None:
        super().__init__(dut, name, dut.clk, case_insensitive=False)

    async def _monitor_recv(self) -> None:
        edge, bus = RisingEdge(self.clock), self.bus
        while True:
            await edge
            if is_high(bus.tvalid) and is_high(bus.tready):
                try:
                    data, last, user = (
                        int(str(signal.value), 2) for signal in (bus.tdata, bus.tlast, bus.tuser)
                    )
                except ValueError:
                    continue
                self._recv(Beat(data, bool(last), user))
