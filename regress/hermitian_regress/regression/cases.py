"""Running one case: convert, simulate, and diagnose it if it fails."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hermitian_hdl import Design
from hermitian_interface import Interface
from hermitian_regress import device, long_run
from hermitian_regress.diagnosis.diagnose import diagnose
from hermitian_regress.diagnosis.watching import Subject
from hermitian_regress.regression.plan import Case, Plan
from hermitian_testbench.records import Outcome, Settings
from hermitian_tools import tools, versions
from hermitian_tools.rendering import render

CASES_FOLDER = "cases"


def _loopback(design: Design, sources: device.Sources) -> tuple[device.Sources, dict[str, Any]]:
    """The sources under a top module in which an encoder feeds a second core. The design is the
    second if it is a decoder. Otherwise that is the syndrome core with the design's lanes."""
    unused, corrects = partial(device.unused_name, sources=sources), design.interface.corrects
    core = (
        "serial" if corrects else "syndrome-parallel" if design.interface.lanes > 1 else "syndrome"
    )
    other = Design(design.code, core, unused("hermitian_checker"), design.reset)
    encoder, checker = (other, design) if corrects else (design, other)
    kind = "link" if corrects else "loopback"
    manifest = checker.manifest | {"kind": kind, "name": unused("hermitian_loopback")}
    wrapper = render(
        "hermitian_regress",
        "loopback.v",
        name=manifest["name"],
        encoder=encoder.module,
        checker=checker.module,
        interface=Interface.from_manifest(manifest),
    )
    # Ours come first, out of reach of the directives in the user's files.
    return {"loopback-top.v": wrapper, "loopback-checker.v": other.verilog} | sources, manifest


def _mark_dependence(
    subject: Subject, folder: Path, settings: Settings, outcomes: list[Outcome]
) -> None:
    """Try one test alone. It shows whether the core keeps something from test to test."""
    later = [outcome.test for outcome in outcomes[1:] if outcome.failure][:1]
    if later and not subject.simulation(folder).run(replace(settings, tests=later))[0].failure:
        for outcome in outcomes:
            outcome.needs_earlier = bool(outcome.failure)


def run_case(plan: Plan, case: Case, tests: Sequence[str]) -> list[Outcome]:
    """Raises `ToolError` if the tests cannot be run."""
    design, folder = case.design(), Path(plan.folder, CASES_FOLDER, case.id)
    if case.q <= 4:  # compiling so small a field's arithmetic would take longer than using it
        design.code.field.compile("python-calculate")
    sources, manifest = plan.sources or device.converted(design), design.manifest
    if case.synthesis:
        sources = versions.for_synthesis(sources) or sources
    if case.tests == [long_run.TEST]:
        test = long_run.LongRun(design, plan.seed)
        return [test.play(folder, test.build(folder, device.write(sources, folder))).outcome]
    if is_loopback := case.tests == ["loopback"]:
        sources, manifest = _loopback(design, sources)
    instance = ("receiver" if design.interface.corrects else "encoder") if is_loopback else None
    subject = Subject(design, sources, manifest["name"], instance, plan.timeout)
    settings = Settings(
        manifest, list(tests), plan.seed, case.codewords, exact=not plan.sources, replay=plan.trace
    )
    outcomes = subject.simulation(folder, plan.simulator_for(case)).run(settings)
    if any(outcome.failure for outcome in outcomes):
        with suppress(tools.ToolError):  # the verdict stands without a waveform
            diagnose(subject, folder, settings, outcomes, plan.shrink)
            _mark_dependence(subject, folder / "again", settings, outcomes)
    return outcomes
