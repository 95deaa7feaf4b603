"""Every test of the regression, and the points of the testplan that they show."""

import tomllib
from importlib.resources import files
from typing import Any

from hermitian_interface.kinds.link import LINK_RULES
from hermitian_interface.ports import NUMBERED_RULES
from hermitian_regress import long_run, reset_each_clock
from hermitian_testbench import sequences

PLAIN_TESTS = {each.TEST: each for each in (long_run, reset_each_clock)}  # they use `plain_bench`
TESTS = sequences.TESTS | {name: each.FACTS for name, each in PLAIN_TESTS.items()}


def points() -> dict[str, dict[str, Any]]:
    """By their keys. Each has its `claim`, and its tests under `regress` and `pytest`."""
    found = tomllib.loads((files(__package__) / "testplan.toml").read_text("utf-8"))
    for key, point in found.items():
        point["regress"] = [name for name, test in TESTS.items() if key in test.shows]
        point.setdefault("pytest", [])
        if "rule" in point:
            point["claim"] = (NUMBERED_RULES | LINK_RULES)[point["rule"]].replace("`", "")
    return found
