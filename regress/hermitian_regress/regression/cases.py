"""Running one case: convert, simulate, and diagnose it if it fails."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from hermitian_hdl import CORES, Design
from hermitian_interface import from_manifest
from hermitian_regress import device, plain_bench
from hermitian_regress.diagnosis.diagnose import diagnose
from hermitian_regress.diagnosis.dumped_run import Dut
from hermitian_regress.regression.plan import Case, Plan
from hermitian_regress.testplan import PLAIN_TESTS
from hermitian_testbench.records import Outcome, Settings
from hermitian_tools import tools, versions
from hermitian_tools.rendering import render

CASES_FOLDER = "cases"


def _loopback(
    design: Design, sources: device.Sources, timeout: float | None
) -> tuple[Dut, dict[str, Any]]:
    """Put the sources under a top module in which an encoder feeds a second core. The design is
    one of the two, and a fresh export is the other. The manifest is the top module's."""
    unused, interface = partial(device.unused_name, sources=sources), design.interface
    assert interface.loopback
    wanted = interface.loopback.partner, CORES[design.core].is_parallel
    core = next(name for name, each in CORES.items() if (each.kind, each.is_parallel) == wanted)
    if interface.is_reshaped and core == "serial":
        core = "compact"
    other = Design(
        design.code, core, unused("hermitian_checker"), reset=design.reset, **design.framing
    )
    is_first = interface.takes == "message"
    encoder, receiver = (design, other) if is_first else (other, design)
    top = unused("hermitian_loopback")
    manifest = receiver.outline | {"kind": interface.loopback.pair, "name": top}
    manifest["absent"] = interface.absent
    wrapper = render(
        "hermitian_regress",
        "loopback.v",
        name=top,
        encoder=encoder.module,
        checker=receiver.module,
        interface=from_manifest(manifest),
    )
    # Ours come first, out of reach of the directives in the user's files.
    sources = {"loopback-top.v": wrapper, "loopback-checker.v": other.verilog} | sources
    instance = "encoder" if is_first else "receiver"
    return Dut(design, sources, top, instance, timeout), manifest


def run_case(plan: Plan, case: Case) -> list[Outcome]:
    """Raises `ToolError` if the tests cannot be run."""
    design, folder = case.design(), Path(plan.folder, CASES_FOLDER, case.id)
    sources, manifest = plan.sources or device.converted(design), design.outline
    if case.synthesis:
        sources = versions.for_synthesis(sources) or sources
    simulator = case.simulator or plan.simulator
    if case.top == "plain":
        files = device.write(sources, folder)
        command = plain_bench.build(design, folder, files, simulator, seed=plan.seed)
        return [PLAIN_TESTS[test].run(design, plan.seed, folder, command) for test in case.tests]
    dut = Dut(design, sources, design.module, timeout=plan.timeout)
    if case.top == "loopback":
        dut, manifest = _loopback(design, sources, plan.timeout)
    settings = Settings(
        manifest,
        case.tests,
        plan.seed,
        case.codewords,
        exact=not plan.sources,
        phases=design.phases,
        replay=plan.trace,
    )
    outcomes = dut.simulation(folder, simulator).run(settings)
    if any(outcome.failure for outcome in outcomes):
        with suppress(tools.ToolError):  # the verdict stands without a waveform
            diagnose(dut, folder, settings, outcomes, plan.shrink)
    return outcomes
