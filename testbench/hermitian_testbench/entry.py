"""The module that cocotb loads. It runs the tests that the settings name, in the working folder."""

import os
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time

from hermitian_testbench.bench import Bench
from hermitian_testbench.layout import Layout
from hermitian_testbench.records import (
    SETTINGS_VARIABLE,
    CheckFailed,
    Outcome,
    Settings,
    outcome_file,
    read_json,
    write_json,
)
from hermitian_testbench.reference import Reference
from hermitian_testbench.scenarios import SCENARIOS

_settings = Settings(**read_json(Path(os.environ[SETTINGS_VARIABLE])))
_reference = Reference(
    Layout.from_manifest(_settings.manifest), Path(_settings.memo) if _settings.memo else None
)
_failed: list[str] = []


@cocotb.test()
@cocotb.parametrize(name=[cocotb.Param(name, name) for name in _settings.tests])
async def scenario(dut: Any, name: str) -> None:
    if _failed and _settings.stop_at_failure:
        raise CheckFailed(f"not run, because {_failed[0]} failed")
    outcome, start = Outcome(name), time.monotonic()
    bench = Bench(dut, _settings, _reference, name)
    try:
        await bench.run(SCENARIOS[name])
    except CheckFailed as failure:
        outcome.failure, outcome.wrong = str(failure), failure.wrong
        _failed.append(name)
    outcome.words, outcome.clocks = bench.scoreboard.words, bench.clocks
    outcome.measured, outcome.covered = bench.measured, bench.coverage.hits()
    outcome.ended_ns = int(get_sim_time("ns"))
    outcome.seconds = time.monotonic() - start
    write_json(outcome_file(Path(), name), asdict(outcome))
    if outcome.failure:
        raise CheckFailed(outcome.failure)
