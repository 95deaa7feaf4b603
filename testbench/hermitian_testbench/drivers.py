"""The drivers of the input stream, the control stream and `m_axis_tready`.

Inputs change on the falling edge, and transfers are sampled on the rising edge. So an output that
depends on an input shows as a change in mid-cycle, where the protocol checker sees it.
"""

import random
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import cocotb
from cocotb.triggers import FallingEdge, RisingEdge
from cocotb_bus.drivers import BusDriver

from hermitian_interface import Beat
from hermitian_testbench.monitors import is_high

Pauses = Iterator[bool]  # True for each clock on which a driver is to pause


class StreamDriver(BusDriver):
    """Offers beats on `s_axis`, with junk on the other inputs while `tvalid` is low."""

    def __init__(self, dut: Any, junk: random.Random, *, has_user: bool) -> None:
        payload = ["tdata", "tlast", "tuser"] if has_user else ["tdata", "tlast"]
        self._signals = ["tvalid", "tready", *payload]
        super().__init__(dut, "s_axis", dut.clk, case_insensitive=False)
        self.pauses: Pauses = iter(())
        self.unknown_junk = False
        self._junk = junk
        self._payload = [getattr(self.bus, name) for name in payload]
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
        cocotb.start_soon(self._run())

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

    async def _run(self) -> None:
        rising, falling = RisingEdge(self._dut.clk), FallingEdge(self._dut.clk)
        while True:
            await rising
            if is_high(self._dut.s_axis_ctrl_tready):
                self._is_offering = False
            await falling
            self._drive()


class ReadyDriver:
    """Drives `m_axis_tready`, low wherever `pauses` says."""

    def __init__(self, dut: Any) -> None:
        self.pauses: Pauses = iter(())
        self._dut = dut
        self.task = cocotb.start_soon(self._run())

    def restart(self, pauses: Pauses) -> None:
        """Follow these pauses from this very clock on."""
        self.task.cancel()
        self.pauses, self.task = pauses, cocotb.start_soon(self._run())

    async def _run(self) -> None:
        edge, ready, level = FallingEdge(self._dut.clk), self._dut.m_axis_tready, None
        while True:
            wanted = int(not next(self.pauses, False))
            if wanted != level:
                ready.value = level = wanted
            await edge
