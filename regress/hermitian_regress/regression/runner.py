"""Running a plan: in this process, or on pytest's workers."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path

from hermitian_regress import simulators
from hermitian_regress.regression import plugin, reports
from hermitian_regress.regression.cases import CASES_FOLDER, run_case
from hermitian_regress.regression.plan import Plan
from hermitian_regress.regression.request import Request
from hermitian_regress.regression.results import Results
from hermitian_testbench.records import Outcome, read_json, write_json
from hermitian_tools import folders, include_files, tools

_PYTEST_FOLDER = "pytest"
_OUTPUTS = (CASES_FOLDER, _PYTEST_FOLDER, *reports.FILES)
_USAGE_ERROR, _NO_TESTS = 4, 5  # two of pytest's exit statuses
Progress = Callable[[str, Outcome, int], None]  # the case, one outcome, and the number of tests


def _every_item(plan: Plan) -> set[str]:
    return {f"{case.id}/{test}" for case in plan.cases for test in case.tests}


class _JournalReader:
    """Reads the plugin's journal as it grows."""

    def __init__(self, path: Path, plan: Plan, progress: Progress) -> None:
        self.selected = _every_item(plan)
        self.outcomes: dict[str, Outcome] = {}
        self._path, self._progress, self._position = path, progress, 0
        path.touch()

    def catch_up(self) -> None:
        with self._path.open("rb") as file:
            file.seek(self._position)
            lines = [line for line in file if line.endswith(b"\n")]
        self._position += sum(map(len, lines))
        for entry in map(json.loads, lines):
            if "selected" in entry:
                self.selected = set(entry["selected"])
            elif "error" in entry:
                raise tools.ToolError(entry["error"])
            else:
                outcome = self.outcomes[entry["item"]] = Outcome(**entry["outcome"])
                self._progress(entry["item"].partition("/")[0], outcome, len(self.selected))


def _pytest_command(request: Request, plan: Plan) -> list[str]:
    arguments = request.pytest_arguments
    command = [sys.executable, "-m", "pytest", "-c", "pytest.ini", "--noconftest", "--assert=plain"]
    command += ["-p", "no:cacheprovider", "-p", "xdist.plugin", "-p", plugin.__name__]
    command += ["--pyargs", f"{__package__}.items", "--tb=line", "-v"]
    workers = min(request.jobs, len(plan.cases))
    elsewhere = any(argument.startswith("--tx") for argument in arguments)
    if not elsewhere:
        command += ["-n", str(workers if workers > 1 else 0)]
    return [*command, "--dist", "loadgroup", "--no-loadscope-reorder", *arguments]


def _run_pytest(request: Request, plan: Plan, progress: Progress) -> Results:
    folder = Path(plan.folder, _PYTEST_FOLDER)
    folder.mkdir()
    (folder / "pytest.ini").write_text("[pytest]\n")
    write_json(folder / plugin.PLAN_FILE, asdict(plan))
    journal = _JournalReader(folder / plugin.JOURNAL_FILE, plan, progress)
    status, output = tools.run(
        _pytest_command(request, plan),
        folder,
        "pytest.log",
        env={"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        poll=journal.catch_up,
    )
    journal.catch_up()
    if status == _USAGE_ERROR:
        raise ValueError(f"pytest refused its arguments: {tools.first_error(output)}")
    if status and status != _NO_TESTS and not journal.outcomes:
        cause = tools.first_error(output)
        raise tools.ToolError(f"pytest could not run: {cause}; see {folder / 'pytest.log'}")
    explained = any(outcome.failure for outcome in journal.outcomes.values())
    problem = f"pytest ended with status {status}; see {folder / 'pytest.log'}"
    return Results.gather(
        plan, journal.selected, journal.outcomes, problem if status and not explained else None
    )


def _run_here(plan: Plan, progress: Progress) -> Results:
    """One case at a time needs no pytest, which would take longer to start than a short test."""
    selected, outcomes = _every_item(plan), {}
    for case in plan.cases:
        for outcome in run_case(plan, case, case.tests):
            outcomes[f"{case.id}/{outcome.test}"] = outcome
            progress(case.id, outcome, len(selected))
    return Results.gather(plan, selected, outcomes, None)


def run(request: Request, plan: Plan, progress: Progress = lambda *_: None) -> Results:
    """Run a request's plan in its folder, and write the reports there."""
    simulators.require(plan.simulator)
    inputs = [Path(path) for path in (*plan.verilog, plan.trace_file) if path]
    inputs += include_files.originals(plan.sources)
    with folders.claim(Path(plan.folder), _OUTPUTS, inputs) as folder:
        is_alone = min(request.jobs, len(plan.cases)) == 1 and not request.pytest_arguments
        if is_alone or not plan.cases:  # a shard may get no tests
            results = _run_here(plan, progress)
        else:
            results = _run_pytest(request, plan, progress)
        reports.write(results, folder)
    return results


def merge(shard_folders: Sequence[Path], folder: Path) -> Results:
    """Join the results of a run's shards, and write one set of reports."""
    paths = [shard / reports.JSON_FILE for shard in shard_folders]
    shards = []
    for path in paths:
        try:
            shards.append(Results.from_json(read_json(path)))
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(f"{path} does not hold a regression's results: {error}") from None
    results = Results.merge(shards, folder.absolute())
    with folders.claim(folder, _OUTPUTS, paths) as claimed:
        reports.write(results, claimed)
    return results
