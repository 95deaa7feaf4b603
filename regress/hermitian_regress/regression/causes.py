"""A run's failures, with those that share a cause together."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from hermitian_regress.diagnosis.diagnose import Diagnosis
from hermitian_regress.regression.plan import Plan
from hermitian_regress.regression.results import NOT_RUN, CaseResult, Results
from hermitian_testbench.records import Outcome, symptom

Failure = tuple[CaseResult, Outcome]


def _difficulty(failure: Failure) -> tuple[bool, bool, int]:
    result, outcome = failure
    diagnosis = outcome.diagnosis or {}
    return not diagnosis, not diagnosis.get("smallest"), result.case.q


class Cause:
    """Its example is the failure that is easiest to study. `files` are that one's, by suffix."""

    def __init__(self, title: str, failures: list[Failure], plan: Plan) -> None:
        self.title, self.failures = title, failures
        result, outcome = min(failures, key=_difficulty)
        self.case, self.test = result.case, outcome.test
        plain: dict[str, Any] = {"failure": outcome.failure, "wrong": outcome.wrong}
        if not any(each.diagnosis for each in result.outcomes):  # as the first results have it
            plain["files"] = ["waves.vcd", "waves.gtkw"]
        self.diagnosis = Diagnosis(**(outcome.diagnosis or plain))
        paths = (Path(result.folder, name) for name in self.diagnosis.files)
        self.files = {path.suffix: path for path in paths if path.exists()}
        if trace := self.files.get(".json"):
            plan = replace(plan, trace_file=str(trace), simulator="icarus")
        self.replay_command = plan.replay_command(self.case, self.test)


def causes(results: Results) -> list[Cause]:
    """The commonest comes first."""
    by_title: dict[str, list[Failure]] = {}
    for result, outcome in results.outcomes():
        if outcome.failure and outcome.failure != NOT_RUN:
            title = outcome.cause or symptom(outcome.failure)
            by_title.setdefault(title, []).append((result, outcome))
    found = [Cause(title, failures, results.plan) for title, failures in by_title.items()]
    return sorted(found, key=lambda cause: -len(cause.failures))
