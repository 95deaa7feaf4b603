"""From a request to a plan: the cases to run, and what they leave out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from hermitian_hdl import CORES, Design
from hermitian_interface.traces import read_trace
from hermitian_regress import device, long_run_words, renaming, simulators, verilator
from hermitian_regress.regression import suites
from hermitian_regress.regression.plan import Plan
from hermitian_regress.regression.request import Request
from hermitian_tools import tools, versions


def _with_versions(plan: Plan, top: str) -> Plan:
    """Verilog that a synthesizer reads differently runs in both versions."""
    cases, shortfalls = list(plan.cases), list(plan.shortfalls)
    if other := versions.for_synthesis(plan.sources):
        if error := device.compile_error(other, top):
            shortfalls.append(f"the version under SYNTHESIS ({error})")
        else:
            cases += [replace(case, synthesis=True) for case in plan.cases]
    if macros := versions.tool_macros(plan.sources):
        shortfalls.append(f"what the Verilog becomes in other tools, by {', '.join(macros)}")
    return replace(plan, cases=cases, shortfalls=shortfalls)


def _with_requested(plan: Plan, tests: Sequence[str], cores: Sequence[str]) -> Plan:
    """Name each test that was asked for, and runs on none of the cores or on only some."""
    if not plan.cases:
        raise ValueError(f"{' and '.join(tests)} cannot run on these cores and codes")
    omissions, shortfalls = list(plan.omissions), list(plan.shortfalls)
    for test in dict.fromkeys(tests):
        running = {case.core for case in plan.cases if test in case.tests}
        if not running:
            shortfalls.append(f"{test}, which cannot run on these cores and codes")
        elif others := [core for core in cores if core not in running]:
            omissions.append(f"{test} on {', '.join(others)}, where it cannot run")
    return replace(plan, omissions=omissions, shortfalls=shortfalls)


def _with_skipped(plan: Plan, designs: Sequence[Design]) -> Plan:
    """Name the tests that the suite could run on these designs, but does not."""
    possible = [case for design in designs for case in suites.design_cases(design, suites.EVERY, 1)]
    skipped = dict.fromkeys(test for case in possible for test in case.tests)
    for test in {test for case in plan.cases for test in case.tests}:
        del skipped[test]
    omission = f"{', '.join(skipped)}, which only --suite full runs on this code"
    return replace(plan, omissions=[*plan.omissions, omission]) if skipped else plan


def _lack(require: Callable[[], None]) -> str | None:
    try:
        require()
    except tools.ToolError as error:
        return str(error)
    return None


def _with_simulators(plan: Plan) -> Plan:
    """Some cases are planned for Verilator. Without it the plain bench runs in Icarus, unless that
    would take hours. What is left out is a shortfall."""
    if not any(case.simulator for case in plan.cases):
        return plan
    for_bench = _lack(verilator.require_for_bench)
    for_cocotb = _lack(partial(simulators.require, "verilator"))
    cases, lost = [], defaultdict[str, list[str]](list)
    for case in plan.cases:
        lack = case.simulator and (for_bench if case.top == "plain" else for_cocotb)
        if not lack:
            cases.append(case)
        elif case.top == "plain" and long_run_words.fits_icarus(case.design()):
            cases.append(replace(case, simulator="icarus"))
        else:
            lost[lack].append(case.id)
    if not cases:
        raise tools.ToolError(next(iter(lost)))
    said = [f"{', '.join(ids)} ({lack})" for lack, ids in lost.items()]
    return replace(plan, cases=cases, shortfalls=plan.shortfalls + said)


def _for_designs(request: Request, plan: Plan, designs: Sequence[Design]) -> Plan:
    first, trace = designs[0], request.replay
    tests = ["replay"] if trace else request.tests
    codewords = request.codewords or suites.codewords_for(first.code, request.suite)
    plan = replace(
        plan,
        cases=[
            case
            for each in designs
            for case in suites.design_cases(
                each, tests or suites.tests_for(each, request.suite), codewords
            )
        ],
        verilog=[str(path.absolute()) for path in request.verilog],
        sources=device.load(request.verilog, first),
        trace=read_trace(trace, first.interface) if trace else None,
        trace_file=str(trace.absolute()) if trace else None,
    )
    return _with_versions(
        plan if request.tests or trace else _with_skipped(plan, designs), first.module
    )


def plan_for(request: Request) -> Plan:
    suites.check_test_names(request.tests or [])
    plan = Plan(
        [],
        str(request.folder.absolute()),
        request.suite,
        request.seed,
        request.simulator,
        request.timeout,
        shrink=request.shrink,
        needs_full_coverage=request.suite == "full" and not (request.tests or request.replay),
    )
    usual = ["serial"] if request.flags_for_one_design else list(CORES)
    cores = [request.core] if request.core else usual
    if code := request.code:
        ours = [Design(code, core, request.name, **request.options) for core in cores]
        slow = [each.core for each in ours if len(ours) > 1 and suites.is_slow_in_icarus(each)]
        cores = [core for core in cores if core not in slow]
        omissions = [f"the {core}, which needs --core on so long a code" for core in slow]
        designs = [renaming.renamed(each, request.ports) for each in ours if each.core in cores]
        omissions += renaming.omissions(designs[0])
        plan = _for_designs(request, replace(plan, omissions=omissions), designs)
    else:
        plan = replace(plan, cases=suites.suite_cases(request, cores))
    plan = _with_simulators(plan)
    return _with_requested(plan, request.tests or [], cores).sharded(*request.shard)
