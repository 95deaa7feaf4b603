"""Running one case: convert, simulate, and leave a waveform if it fails."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hermitian_hdl import Design
from hermitian_interface.layout import Layout
from hermitian_regress import device, launching, simulators
from hermitian_regress.regression.plan import Case, Plan
from hermitian_regress.waves import gtkwave_layout
from hermitian_testbench.records import CLOCK_NS, Outcome, Settings
from hermitian_tools import tools, versions
from hermitian_tools.rendering import render

CASES_FOLDER = "cases"
_WORDS_BEFORE_FAILURE = 8


def _loopback(encoder: Design, sources: device.Sources) -> tuple[device.Sources, dict[str, Any]]:
    """The sources under a top module that feeds the encoder to the syndrome core with its lanes."""

    def unused(name: str) -> str:
        return unused(f"{name}2") if any(name in text for text in sources.values()) else name

    core = "syndrome-parallel" if encoder.layout.lanes > 1 else "syndrome"
    checker = Design(encoder.code, core, unused("hermitian_checker"), encoder.reset)
    manifest = checker.manifest | {"kind": "loopback", "name": unused("hermitian_loopback")}
    wrapper = render(
        "hermitian_regress",
        "loopback.v",
        name=manifest["name"],
        encoder=encoder.module,
        checker=checker.module,
        layout=Layout.from_manifest(manifest),
    )
    # Ours come first, out of reach of the directives in the user's files.
    return {"loopback-top.v": wrapper, "loopback-checker.v": checker.verilog} | sources, manifest


def _look_closer(
    simulation: simulators.Simulation,
    sources: device.Sources,
    settings: Settings,
    outcomes: list[Outcome],
    design: Design,
) -> None:
    """Repeat a failed run in Icarus, for a waveform and to see whether a test fails alone."""
    failed = [at for at, outcome in enumerate(outcomes) if outcome.failure]
    lead = _WORDS_BEFORE_FAILURE * (design.manifest["clocks_per_word"] + 256) * CLOCK_NS
    again = replace(simulation, folder=simulation.folder / "again", simulator="icarus")
    device.write(sources, again.folder)
    repeated = again.run(  # from the first test, so that the times in the VCD match
        replace(settings, tests=settings.tests[: failed[-1] + 1]),
        dump_from=max(0, outcomes[failed[0]].ended_ns - lead),
    )
    made, vcd = again.folder / launching.VCD_FILE, simulation.folder / launching.VCD_FILE
    if made.exists() and any(outcome.failure for outcome in repeated):
        made.replace(vcd)
        if simulation.top == design.module and all(outcome.clocks for outcome in repeated):
            layout = gtkwave_layout(design, vcd, vcd)
            vcd.with_suffix(".gtkw").write_text(layout, "utf-8", "surrogateescape")
    # One test is tried alone. It shows whether the core keeps something from test to test.
    later = [settings.tests[at] for at in failed if at][:1]
    if later and not again.run(replace(settings, tests=later))[0].failure:
        for at in failed:
            outcomes[at].needs_earlier = True


def run_case(plan: Plan, case: Case, tests: Sequence[str]) -> list[Outcome]:
    """Raises `ToolError` if the tests cannot be run."""
    design, folder = case.design(), Path(plan.folder, CASES_FOLDER, case.id)
    sources, manifest = plan.sources or device.converted(design), design.manifest
    if case.synthesis:
        sources = versions.for_synthesis(sources) or sources
    if case.tests == ["loopback"]:
        sources, manifest = _loopback(design, sources)
    simulation = simulators.Simulation(
        folder,
        device.write(sources, folder),
        manifest["name"],
        plan.simulator,
        plan.timeout,
    )
    settings = Settings(
        manifest, list(tests), plan.seed, case.codewords, exact=not plan.sources, replay=plan.trace
    )
    outcomes = simulation.run(settings)
    if any(outcome.failure for outcome in outcomes):
        with suppress(tools.ToolError):  # the verdict stands without a waveform
            _look_closer(simulation, sources, settings, outcomes, design)
    return outcomes
