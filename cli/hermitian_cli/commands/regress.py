"""`hermitian regress` and `merge`."""

import shlex
from argparse import Namespace
from collections import Counter
from pathlib import Path

from hermitian_cli.commands.code import chosen_code, names_a_code
from hermitian_cli.printing import progress_bar, table
from hermitian_cli.verdict import print_diagnosis, print_verdict
from hermitian_regress.regression import planning, reports, runner
from hermitian_regress.regression.causes import Cause, causes
from hermitian_regress.regression.request import Request
from hermitian_regress.regression.results import Results
from hermitian_testbench.records import Outcome

_CASES_NAMED = 3


def _request(arguments: Namespace) -> Request:
    same = ("core", "name", "reset", "verilog", "suite", "replay", "codewords", "seed", "timeout")
    return Request(
        arguments.output,
        chosen_code(arguments) if names_a_code(arguments) else None,
        tests=arguments.test,
        unroll=arguments.unroll,
        simulator=arguments.sim,
        shrink=arguments.shrink,
        shard=arguments.shard,
        jobs=arguments.jobs,
        pytest_arguments=arguments.pytest,
        **{name: getattr(arguments, name) for name in same},
    )


def _print_cause(cause: Cause, results: Results) -> None:
    example, count = cause.examples[0], len(cause.members)
    where = ", ".join(cause.cases[:_CASES_NAMED]) + ", ..." * (len(cause.cases) > _CASES_NAMED)
    tests = example.outcome.test if count == 1 else f"{count} tests"
    print(f"\nFAIL {tests} in {where}, seed {results.plan.seed}: {cause.title}")
    print_diagnosis(example.diagnosis)
    print(f"  replay: {example.replay_command}")
    if vcd := example.file(".vcd"):
        print(f"  waveform: {vcd}")
    if view := example.file(".gtkw"):
        print(f"  next: {shlex.join(['gtkwave', str(view)])}")


def _summarize(results: Results) -> int:
    plan, rows = results.plan, []
    for result in results.cases:
        counts = f"{len(result.outcomes) - len(result.failures)}/{len(result.outcomes)}"
        timing = (result.measured.get(name, "-") for name in ("clocks_per_word", "latency"))
        verdict = "FAIL" if result.failures else "pass"
        rows.append((result.case.id, counts, result.words, *timing, verdict))
    print()
    print(table([("case", "tests", "words", "clocks a word", "latency", "result"), *rows]))
    for cause in causes(results):
        _print_cause(cause, results)
    hit = results.bin_count - len(results.missed_bins)
    print(f"\ncoverage: {hit} of {results.bin_count} reachable bins")
    print(f"report: {Path(plan.folder, reports.HTML_FILE)}")
    return print_verdict(
        f"{len(list(results.outcomes()))} tests, seed {plan.seed}",
        failure="; ".join(results.problems),
        omissions=results.omissions,
        shortfalls=plan.shortfalls,
    )


def regress(arguments: Namespace) -> int:
    request = _request(arguments)
    plan = planning.plan_for(request)
    waiting = Counter({case.id: len(case.tests) for case in plan.cases})
    failed: set[str] = set()
    print(f"{waiting.total()} tests in {len(waiting)} cases, seed {plan.seed}, in {plan.simulator}")
    done = 0

    with progress_bar(waiting.total(), "test") as bar:

        def progress(case: str, outcome: Outcome, total: int) -> None:
            nonlocal done
            done, bar.total = done + 1, total
            bar.update()
            waiting[case] -= 1
            failed.update([case] if outcome.failure else [])
            if not waiting[case]:
                bar.write(f"[{done}/{total}] {'FAIL' if case in failed else 'pass'} {case}")

        results = runner.run(request, plan, progress)
    return _summarize(results)


def merge(arguments: Namespace) -> int:
    return _summarize(runner.merge(arguments.shards, arguments.output))
