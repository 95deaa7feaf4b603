"""A user's own bench around a transmitter that feeds a receiver, with a `Checker` on each."""

import os
import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamSource

from hermitian_testbench import Checker

STATUS = ("locked", "frames_good", "frames_bad", "packets_lost", "symbols_corrected")


def checker(dut, name, **outputs):
    buses = (AxiStreamBus.from_prefix(getattr(dut, name), side) for side in ("s_axis", "m_axis"))
    return Checker(f"{name}.json", *buses, dut.clk, dut.rst, **outputs)


@cocotb.test(timeout_time=1, timeout_unit="ms")
@cocotb.parametrize(fault=range(int(os.environ["FAULTS"])), has_status=[False, True])
async def link(dut, fault, has_status):
    dut.rst.value, dut.fault.value, dut.inverts.value = 1, fault, 0
    Clock(dut.clk, 10, "ns").start()
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    status = {name: getattr(dut.rx, name) for name in STATUS if has_status}
    checkers = (
        checker(dut, "tx", event_long_packet=dut.tx.event_long_packet),
        checker(dut, "rx", **status),
    )
    await ClockCycles(dut.clk, 2)
    dut.rst.value, rng = 0, random.Random(1)
    for length in (1, 21, 22, 5, 9, 9, 9, 9):
        await source.send(rng.randbytes(length))
        await source.wait()
        dut.inverts.value = length == 9
    for each in checkers:
        await each.drained()
    assert checkers[0].words == 9
    assert checkers[1].words in (8, 9)
