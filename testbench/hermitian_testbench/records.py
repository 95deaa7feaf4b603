"""What passes, as JSON, between a simulator and the program that runs it."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

SETTINGS_VARIABLE = "HERMITIAN_BENCH"
HEARTBEAT_FILE = "heartbeat"
ERROR_FILE = "error.txt"  # why the testbench itself could not go on
END_OF_TEST = "\n-- hermitian: end of test --\n"  # in the simulator's log
CLOCK_NS = 10


def read_json(path: Path) -> Any:
    return json.loads(path.read_text("utf-8"))


def write_json(path: Path, value: object) -> None:
    """Write so that no reader ever sees half a file."""
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    partial.write_text(json.dumps(value), "utf-8")
    partial.replace(path)


@dataclass(frozen=True)
class Settings:
    """One simulator run.

    Attributes:
        exact: whether timing must match the manifest and the datasheet. If not, the core only has
            to keep the port rules and the latency limit, as someone else's Verilog might.
        phases: the path of the signal that shows each phase of the core.
        model_descriptor: the socket of the model server. With none, the simulator loads the model.
        record_from: each test leaves a `Recording` that starts at so many nanoseconds.
        shrink: the seconds that the test `replay` spends on finding a smaller trace that fails.
        errors: how many the word of a decoder's `showcase` has.
    """

    manifest: dict[str, Any]
    tests: list[str]
    seed: int
    codewords: int
    exact: bool = True
    four_state: bool = True
    stop_at_failure: bool = False
    phases: dict[str, str] = field(default_factory=dict)
    model_descriptor: int | None = None
    replay: dict[str, Any] | None = None  # a `Trace`
    record_from: int | None = None
    shrink: float = 0
    errors: int | None = None


@dataclass
class Outcome:
    """One test's result. `wrong` lists the row and column of each bad symbol in one word.

    `needs_earlier` is set only in stored results, for a failure that depended on earlier tests.
    Failures with the same `cause` are reported together, and one in each case has a `diagnosis`.
    `left_out` is what the test was too short to check.
    """

    test: str
    failure: str | None = None
    wrong: list[list[int]] = field(default_factory=list)
    ended_ns: int = 0
    words: int = 0
    clocks: int = 0
    seconds: float = 0.0
    measured: dict[str, int] = field(default_factory=dict)
    covered: dict[str, int] = field(default_factory=dict)
    needs_earlier: bool = False
    cause: str | None = None
    diagnosis: dict[str, Any] | None = None
    left_out: str | None = None


@dataclass
class Recording:
    """What one test did. `wrong_ns` is the rising edge at which it first went wrong.

    `traces` has a `Trace` for each reset, by the time of the first edge after that reset. It
    has no time if the recording began later. `offers` has the time of an edge and an `Offer`,
    whenever that changed.
    """

    traces: list[tuple[int | None, dict[str, Any]]]
    offers: list[list[int | None]]
    wrong_ns: int | None


class Offer(NamedTuple):
    """What the scoreboard makes of one clock. All but `mismatch` are None if no beat is due."""

    mismatch: int
    expected_tdata: int | None = None
    expected_tlast: int | None = None
    expected_tuser: int | None = None
    word: int | None = None
    column: int | None = None
    row: int | None = None


def symptom(failure: str) -> str:
    """A failure without its place, time and values."""
    if wrong := re.search(r"(m_axis_t\w+) expected", failure):
        return f"{wrong[1]} is wrong"
    plain = re.sub(r" \((?:word|packet) \d+, at \d+ ns\)| \(0x\w+\)", "", failure)
    plain = re.sub(r"went from \S+ to \S+", "changed", plain)
    return re.sub(r"is [01XZ]*[XZ][01XZ]* ", "is X ", plain)


def outcome_file(folder: Path, test: str) -> Path:
    return folder / f"{test}.outcome.json"


def recording_file(folder: Path, test: str) -> Path:
    return folder / f"{test}.recording.json"


class CheckFailed(AssertionError):
    """The core did something wrong."""

    def __init__(self, message: str, wrong: list[list[int]] | None = None) -> None:
        super().__init__(message)
        self.wrong = wrong or []
