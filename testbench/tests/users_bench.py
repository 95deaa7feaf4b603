"""A bench as a user might write it, whose inputs change just after the rising edge.

Each scope of the design has a core, with a register `fault` that spoils one of its outputs.
"""

import json
import random
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, Timer
from cocotbext.axi import AxiStreamBus

from hermitian_testbench import Checker

RUNS = json.loads(Path("runs.json").read_text())


def attach(scope, manifest, run):
    buses = {x: AxiStreamBus.from_prefix(scope, y) for x, y in (("source", "i"), ("sink", "o"))}
    more = {name: getattr(scope, name) for name in manifest["ports"] if name.startswith("event")}
    if manifest.get("per_frame"):
        more["control"] = AxiStreamBus.from_prefix(scope, "i_ctrl")
    for name in run.get("without", ()):
        more.pop(name) if name in more else delattr(buses["sink"], name)
    level = {"reset_active_level": False} if manifest["reset"] == "sync" else {}
    return Checker(
        f"{run['core']}.json", **buses, clock=scope.aclk, reset=scope.nrst, **level, **more
    )


async def traffic(scope, manifest, rng, clocks):
    """It ends with a `tlast`, and returns the count of frames that came out."""
    frames, is_busy = 0, manifest.get("never_stall")
    while clocks > 0 or not (
        scope.i_tvalid.value == scope.i_tready.value == scope.i_tlast.value == 1
    ):
        clocks -= 1
        scope.i_tvalid.value = is_busy or rng.random() < 0.8
        scope.i_tdata.value = rng.getrandbits(len(scope.i_tdata)) * (rng.random() < 0.4)
        scope.i_tlast.value = rng.random() < 0.1 or clocks < 0
        scope.o_tready.value = is_busy or rng.random() < 0.7
        if manifest.get("with_erasures"):
            scope.i_tuser.value = rng.random() < 0.05
        if manifest.get("per_frame"):
            scope.i_ctrl_tvalid.value = rng.random() < 0.5
            scope.i_ctrl_tdata.value = rng.choice([8, 6, 0x10004, 0x10008, 7])
        await RisingEdge(scope.aclk)
        frames += scope.o_tvalid.value == scope.o_tready.value == scope.o_tlast.value == 1
    scope.i_tvalid.value, scope.o_tready.value = 0, 1
    return frames


@cocotb.test()
@cocotb.parametrize(name=[cocotb.Param(name, name) for name in RUNS])
async def run(dut, name):
    run, rng = RUNS[name], random.Random(1)
    scope = getattr(dut.chip, run["core"])
    manifest = json.loads(Path(f"{run['core']}.json").read_text())
    scope.i_tvalid.value, scope.fault.value, scope.nrst.value = 0, 0, 0
    Clock(scope.aclk, 4, "ns").start(start_high=False)
    if not run.get("is_late"):
        checker = attach(scope, manifest, run)
    await ClockCycles(scope.aclk, 2)
    scope.nrst.value = 1
    if run.get("is_late"):
        await ClockCycles(scope.aclk, 5)
        checker = attach(scope, manifest, run)
    scope.fault.value = run.get("fault", 0)

    frames = await traffic(scope, manifest, rng, 300)
    assert checker.words <= frames * manifest.get("channels", 1)
    if run.get("is_cut", True):
        scope.nrst.value = 0
        await (RisingEdge(scope.aclk) if manifest["reset"] == "sync" else Timer(1, "ns"))
        scope.nrst.value = 1
        assert checker.words == frames * manifest.get("channels", 1)
    before = checker.words
    await traffic(scope, manifest, rng, 100)
    await checker.drained()
    assert checker.words > before
    assert scope.o_tvalid.value == 0
    if "lone_beat" in run:
        scope.i_tvalid.value, scope.i_tlast.value, scope.i_tdata.value = 1, 0, run["lone_beat"]
        await RisingEdge(scope.aclk)
        scope.i_tvalid.value = 0
        await checker.drained()
