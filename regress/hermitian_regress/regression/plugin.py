"""The pytest plugin that hands out a regression's plan and keeps a journal of its results.

The plan travels to xdist's workers, and the outcomes travel back, inside pytest's own messages, so
workers may be on other hosts.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pytest

from hermitian_regress.regression.plan import Plan
from hermitian_tools.tools import first_error

PLAN_FILE = "plan.json"
JOURNAL_FILE = "journal.jsonl"
PLAN = pytest.StashKey[Plan]()


def _case_id(node_id: str) -> str:
    return node_id.rpartition("[")[2].partition("]")[0]


class _Journal:
    """Lives in the controlling process, and appends a line for each event."""

    def __init__(self, plan_text: str) -> None:
        self._plan_text = plan_text
        self._path = Path(JOURNAL_FILE).absolute()

    def _note(self, **entry: object) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(entry) + "\n")

    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["hermitian_plan"] = self._plan_text

    def pytest_xdist_node_collection_finished(self, ids: Sequence[str]) -> None:
        self._note(selected=[_case_id(node_id) for node_id in ids])

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.pytest_xdist_node_collection_finished([item.nodeid for item in session.items])

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        properties = dict(report.user_properties)
        if "outcomes" in properties and report.when == "call":
            self._note(case=_case_id(report.nodeid), outcomes=properties["outcomes"])
        elif report.failed and "outcomes" not in properties:  # no fault of the core's
            self._note(error=properties.get("error", f"pytest: {first_error(report.longreprtext)}"))


def pytest_configure(config: pytest.Config) -> None:
    if hasattr(config, "workerinput"):
        text = config.workerinput["hermitian_plan"]
    else:
        text = Path(PLAN_FILE).read_text("utf-8")
        config.pluginmanager.register(_Journal(text))
    config.stash[PLAN] = Plan.from_json(json.loads(text))
