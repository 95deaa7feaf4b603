"""A run's failures, with those that share a cause together."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from hermitian_regress.diagnosis.diagnose import Diagnosis
from hermitian_regress.regression.results import NOT_RUN, CaseResult, Results
from hermitian_testbench.records import Outcome, symptom


@dataclass(frozen=True)
class Example:
    """One failed test, in the form that is easiest to study."""

    results: Results
    result: CaseResult
    outcome: Outcome

    @cached_property
    def diagnosis(self) -> Diagnosis:
        plain = {"failure": self.outcome.failure, "wrong": self.outcome.wrong}
        return Diagnosis(**(self.outcome.diagnosis or plain))

    def file(self, suffix: str) -> Path | None:
        """Results from before there were diagnoses have only a VCD and a view for the case."""
        name = self.diagnosis.file(suffix) if self.outcome.diagnosis else f"waves{suffix}"
        is_ours = self.outcome.diagnosis or not any(o.diagnosis for o in self.result.outcomes)
        path = Path(self.result.folder, name) if name and is_ours else None
        return path if path and path.exists() else None

    @property
    def replay_command(self) -> str:
        if trace := self.file(".json"):
            plan = replace(self.results.plan, trace_file=str(trace), simulator="icarus")
            return plan.replay_command(self.result.case, self.outcome.test)
        return self.results.plan.replay_command(self.result.case, self.outcome.test)


@dataclass(frozen=True)
class Cause:
    title: str
    members: list[Example]

    @property
    def examples(self) -> list[Example]:
        """Those that have a waveform, the simplest first, or else just one of the others."""
        studied = [each for each in self.members if each.outcome.diagnosis]
        studied.sort(key=lambda each: (not each.diagnosis.smallest, each.result.case.q))
        return studied or self.members[:1]

    @property
    def cases(self) -> list[str]:
        return [*dict.fromkeys(each.result.case.id for each in self.members)]


def causes(results: Results) -> list[Cause]:
    """The commonest comes first."""
    found: dict[str, list[Example]] = {}
    for result, outcome in results.outcomes():
        if outcome.failure and outcome.failure != NOT_RUN:
            title = outcome.cause or symptom(outcome.failure)
            found.setdefault(title, []).append(Example(results, result, outcome))
    return sorted((Cause(*each) for each in found.items()), key=lambda cause: -len(cause.members))
