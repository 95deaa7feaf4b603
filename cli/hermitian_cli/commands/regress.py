"""`hermitian regress` and `merge`."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from hermitian_cli.commands.code import chosen_code, names_a_code
from hermitian_cli.printing import progress_bar, table
from hermitian_cli.verdict import print_verdict
from hermitian_regress.regression import planning, reports, runner
from hermitian_regress.regression.request import Request
from hermitian_regress.regression.results import NOT_RUN, Results
from hermitian_testbench.records import Outcome


def _request(arguments: Namespace) -> Request:
    same = ("core", "name", "reset", "verilog", "suite", "replay", "codewords", "seed", "timeout")
    return Request(
        arguments.output,
        chosen_code(arguments) if names_a_code(arguments) else None,
        tests=arguments.test,
        simulator=arguments.sim,
        shard=arguments.shard,
        jobs=arguments.jobs,
        pytest_arguments=arguments.pytest,
        **{name: getattr(arguments, name) for name in same},
    )


def _summarize(results: Results) -> int:
    plan, rows = results.plan, []
    for result in results.cases:
        for outcome in result.failures:
            if outcome.failure != NOT_RUN:
                print(
                    f"\nFAIL {result.case.id} {outcome.test}, seed {plan.seed}: {outcome.failure}"
                )
                print(f"  replay: {results.replay_command(result, outcome)}")
        if result.vcd:
            print(f"  waveform: {result.vcd}")
        counts = f"{len(result.outcomes) - len(result.failures)}/{len(result.outcomes)}"
        timing = (result.measured.get(name, "-") for name in ("clocks_per_word", "latency"))
        verdict = "FAIL" if result.failures else "pass"
        rows.append((result.case.id, counts, result.words, *timing, verdict))
    print()
    print(table([("case", "tests", "words", "clocks a word", "latency", "result"), *rows]))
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
