"""What follows a failing case: sort its failures by cause, and shrink and explain one of each."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from hermitian_interface.traces import Trace, trace_text
from hermitian_regress.diagnosis import lines
from hermitian_regress.diagnosis.origin import Investigation, title
from hermitian_regress.diagnosis.stages import first_stage
from hermitian_regress.diagnosis.strips import Strip, at_the_origin, at_the_ports
from hermitian_regress.diagnosis.watching import Subject, Watched, watch
from hermitian_regress.diagnosis.waveform import Waveform
from hermitian_testbench.records import (
    CLOCK_NS,
    Outcome,
    Recording,
    Settings,
    read_json,
    recording_file,
    symptom,
)
from hermitian_tools.include_files import own_names

MOST_CAUSES = 3  # in one case, that get a waveform
_WORDS_BEFORE_FAILURE = 8


@dataclass
class Diagnosis:
    """`failure` and `wrong` are as in an `Outcome`, but for the run that the waveform shows.

    If that is a `smallest` case, then `files` has a trace for it besides the VCD and its views.
    """

    failure: str
    wrong: list[list[int]]
    place: str | None = None
    line: str | None = None
    smallest: str | None = None
    files: list[str] = field(default_factory=list)
    strips: list[Strip] = field(default_factory=list)

    def file(self, suffix: str) -> str | None:
        return next((name for name in self.files if name.endswith(suffix)), None)


class Finding:
    """One failed test of a watched run. `culprit` is the instance to blame, if there is one."""

    def __init__(self, watched: Watched, outcome: Outcome, investigation: Investigation) -> None:
        self._watched, self._outcome, self._investigation = watched, outcome, investigation
        self._span = watched.span(outcome)
        self._origin = origin = investigation.origin(self._span)
        self.culprit = origin.culprit if origin else None
        failure = symptom(outcome.failure or "")
        self.cause = f"{title(origin.culprit)} goes wrong" if origin else failure
        self._stage = stage = first_stage(watched, self._span[-1])
        if stage and stage.role:
            self.cause = f"The {stage.role} stage goes wrong"

    @property
    def _place(self) -> str:
        """Where a core has stage models, the model's steps alone say little."""
        sentence = self._investigation.sentence(self._origin)
        if not self._stage:
            return sentence
        return f"{self._stage.sentence} {sentence}" if self._origin else self._stage.sentence

    def explain(self, vcd: Path) -> tuple[Diagnosis, dict[str, str | Path]]:
        """The diagnosis, and the files that belong beside `vcd`."""
        watched, outcome, origin = self._watched, self._outcome, self._origin
        subject, investigation = watched.subject, self._investigation
        files = Waveform(watched, self._span[-1], origin).files(vcd)
        found = Diagnosis(outcome.failure or "", outcome.wrong, self._place)
        found.files, found.strips = [*files], [at_the_ports(watched, outcome)]
        if origin:
            found.strips.append(at_the_origin(watched, investigation, origin))
        if origin and (inner := investigation.first_inside(origin, self._span)):
            module = subject.design.module
            line = lines.driver(subject.sources, module, inner.path, is_input=inner.is_input)
            found.line = line and own_names(line, watched.folder)
        return found, files


def first_finding(watched: Watched) -> Finding | None:
    failed = next((outcome for outcome in watched.outcomes if outcome.failure), None)
    return Finding(watched, failed, Investigation(watched)) if failed and watched.is_whole else None


def _size(trace: Trace) -> str:
    symbols = sum(map(bool, (symbol for frame in trace.frames for symbol in frame)))
    counts = {"word": len(trace.frames), "non-zero symbol": symbols}
    counts["pause"] = len(trace.idle) + len(trace.stall) + len(trace.late)
    parts = [f"1 {noun}" if n == 1 else f"{n or 'no'} {noun}s" for noun, n in counts.items()]
    if trace.before:
        parts.append("after a reset in an earlier word")
    return ", ".join(parts)


def _shrunk(
    subject: Subject, folder: Path, settings: Settings, recording: Recording, seconds: float
) -> tuple[Finding, Trace] | None:
    """The trials share a simulator, so their result counts only if it fails in a new one too."""
    if not (seconds and recording.traces and recording.wrong_ns) or subject.instance:
        return None
    settings = replace(settings, tests=["replay"], replay=recording.traces[-1][1])
    (best,) = subject.simulation(folder).run(replace(settings, shrink=seconds, record_from=0))
    if not best.clocks:
        return None
    smallest = Recording(**read_json(recording_file(folder, "replay"))).traces[-1][1]
    finding = first_finding(watch(subject, folder, replace(settings, replay=smallest)))
    return (finding, Trace.from_json(smallest)) if finding else None


def _keep(files: dict[str, str | Path], folder: Path) -> None:
    for name, content in files.items():
        if isinstance(content, Path):
            content.replace(folder / name)
        else:
            (folder / name).write_text(content, "utf-8", "surrogateescape")


def diagnose(
    subject: Subject, folder: Path, settings: Settings, outcomes: list[Outcome], seconds: float
) -> None:
    """Fill in the failed outcomes' `cause` and `diagnosis`, and leave the files in `folder`."""
    failed = [at for at, outcome in enumerate(outcomes) if outcome.failure]
    word = subject.design.interface.clocks_per_word + 256
    lead = (_WORDS_BEFORE_FAILURE * word + 2 * settings.manifest.get("empty_latency", 0)) * CLOCK_NS
    watched = watch(  # from the first test, since one may leave something behind for the next
        subject,
        folder / "again",
        replace(settings, tests=settings.tests[: failed[-1] + 1]),
        max(0, outcomes[failed[0]].ended_ns - lead),
    )
    again = [at for at in failed if watched.outcomes[at].failure]
    if not watched.is_whole:
        if again and watched.vcd.exists():
            _keep({watched.vcd.name: watched.vcd}, folder)
            first = outcomes[again[0]]
            first.diagnosis = asdict(Diagnosis(first.failure or "", [], files=[watched.vcd.name]))
        return
    investigation, causes = Investigation(watched), dict[str, list[tuple[Outcome, Finding]]]()
    for at in again:
        finding = Finding(watched, watched.outcomes[at], investigation)
        outcomes[at].cause = finding.cause
        causes.setdefault(finding.cause, []).append((outcomes[at], finding))
    for number, members in enumerate([*causes.values()][:MOST_CAUSES]):
        stem = f"waves{number + 1 if number else ''}"
        outcome, finding = members[0]
        recording = watched.recordings[outcome.test]
        shrunk = _shrunk(subject, folder / "smaller", settings, recording, seconds)
        diagnosis, files = (shrunk[0] if shrunk else finding).explain(folder / f"{stem}.vcd")
        if shrunk:
            diagnosis.smallest = _size(shrunk[1])
            files[f"{stem}.json"] = trace_text(subject.design.interface, shrunk[1])
            diagnosis.files = [*files]
        _keep(files, folder)
        outcome.diagnosis = asdict(diagnosis)
    watched.vcd.unlink()
