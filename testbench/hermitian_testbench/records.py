"""What passes, as JSON, between a simulator and the program that runs it."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

SETTINGS_VARIABLE = "HERMITIAN_BENCH"
HEARTBEAT_FILE = "heartbeat"
TROUBLE_FILE = "trouble.txt"  # why the testbench itself could not go on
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

    With `exact`, timing must match the manifest and the datasheet. Without it, the device only has
    to keep the port rules and the latency limit, as someone else's Verilog might.
    """

    manifest: dict[str, Any]
    tests: list[str]
    seed: int
    codewords: int
    exact: bool = True
    four_state: bool = True
    stop_at_failure: bool = False
    memo: str | None = None
    replay: dict[str, Any] | None = None  # an `Episode`


@dataclass
class Outcome:
    """One test's result. `wrong` lists the row and column of each bad symbol in one word.

    `needs_earlier` marks a failure that may not show unless the tests before it have run.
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


def outcome_file(folder: Path, test: str) -> Path:
    return folder / f"{test}.outcome.json"


class CheckFailed(AssertionError):
    """The device did something wrong."""

    def __init__(self, message: str, wrong: list[list[int]] | None = None) -> None:
        super().__init__(message)
        self.wrong = wrong or []
