"""A cocotb bench with its own clock, reset and stimulus, to which a `Checker` is attached.

Run as a program, it exports an encoder into the working folder and simulates a wrapper around it.
"""

import itertools
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

from hermitian_testbench import Checker

WRAPPER = Path(__file__).resolve().parents[1] / "ports" / "wrapper.v"


@cocotb.test()
async def ten_messages(dut: Any) -> None:
    into, out_of = AxiStreamBus.from_prefix(dut, "in"), AxiStreamBus.from_prefix(dut, "out")
    checker = Checker(
        "ip/encoder.json",
        source=into,
        sink=out_of,
        clock=dut.aclk,
        reset=dut.aresetn,
        reset_active_level=False,
    )

    dut.aresetn.value = 0
    Clock(dut.aclk, 4, "ns").start(start_high=False)
    await ClockCycles(dut.aclk, 2)
    source, sink = AxiStreamSource(into, dut.aclk), AxiStreamSink(out_of, dut.aclk)
    sink.set_pause_generator(itertools.cycle([False, False, True]))
    dut.aresetn.value = 1
    for _ in range(10):
        await source.send(random.choices(range(16), k=46))

    await checker.drained()
    assert checker.words == 10


if __name__ == "__main__":
    export = "export --q 4 --m 23 --core compact --name encoder -o ip"
    subprocess.run([sys.executable, "-m", "hermitian_cli", *export.split()], check=True)
    runner = get_runner("icarus")
    runner.build(sources=[WRAPPER, "ip/encoder.v"], hdl_toplevel="wrapper", always=True)
    tests, failed = get_results(runner.test("own_bench", "wrapper", test_dir="."))
    sys.exit(failed or not tests)
