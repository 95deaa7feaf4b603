"""The files that a regression leaves: JUnit XML, a page, and JSON."""

import os
import re
import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree import ElementTree

from hermitian_regress.regression.results import NOT_RUN, Results
from hermitian_regress.rendering import render
from hermitian_testbench.records import write_json

XML_FILE, HTML_FILE, JSON_FILE = FILES = ("results.xml", "report.html", "results.json")


def testplan() -> list[dict[str, Any]]:
    text = (files("hermitian_regress") / "testplan.toml").read_text("utf-8")
    return [{"regress": [], "pytest": [], **point} for point in tomllib.loads(text)["point"]]


def _junit(results: Results) -> bytes:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=f"hermitian {results.plan.suite}")

    def add(
        group: str, name: str, seconds: float, kind: str, problem: str | None, text: str
    ) -> None:
        entry = ElementTree.SubElement(
            suite, "testcase", classname=group, name=name, time=f"{seconds:.3f}"
        )
        if problem:
            message, text = (re.sub(r"[\x00-\x1f\ud800-\udfff]", " ", s) for s in (problem, text))
            ElementTree.SubElement(entry, kind, message=message).text = text

    for result, outcome in results.outcomes():
        kind = "error" if outcome.failure == NOT_RUN else "failure"
        replay = results.plan.replay_command(result.case, outcome.test) if outcome.failure else ""
        add(result.case.id, outcome.test, outcome.seconds, kind, outcome.failure, replay)
    if results.problems and not any(result.failures for result in results.cases):
        add("regression", "complete", 0, "error", "; ".join(results.problems), "")
    for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        suite.set(attribute, str(len(list(suite.iter(tag)))))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _page(results: Results, folder: Path) -> str:
    points = []
    for point in testplan():
        outcomes = [
            outcome for _, outcome in results.outcomes() if outcome.test in point["regress"]
        ]
        points.append(
            point | {"ran": len(outcomes), "failed": sum(bool(o.failure) for o in outcomes)}
        )
    matrix: dict[str, dict[str, list[Any]]] = {}
    for result in results.cases:
        matrix.setdefault(result.case.label, {}).setdefault(result.case.core, []).append(result)
    return render(
        "report.html",
        results=results,
        cores=list(dict.fromkeys(result.case.core for result in results.cases)),
        matrix=matrix,
        points=points,
        bins=sorted({name for bins in results.coverage.values() for name in bins}),
        link=lambda path: quote(os.fsencode(os.path.relpath(path, folder))),
    )


def write(results: Results, folder: Path) -> None:
    (folder / XML_FILE).write_bytes(_junit(results))
    (folder / HTML_FILE).write_text(_page(results, folder), "utf-8", "replace")
    write_json(folder / JSON_FILE, results.to_json())
