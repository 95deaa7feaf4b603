"""What the installed tools say of an export's files."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from hermitian_tools import folders, tools

_YOSYS_SCRIPT = (
    "read_verilog {0}.v {1}; hierarchy -check; proc; check -assert; "
    "select -assert-none t:*latch* a:init"
)
_UNKNOWN_MODULE = re.compile(  # as Icarus, Verilator and Yosys say it
    r"(?:Unknown module type: |Cannot find file containing module: '|ERROR: Module `\\(?=\w+' ref))"
    r"(\w+)"
)


class _Check(NamedTuple):
    """In a command, {0} is the core's name, and {1} any file of its RAMs. The last command must
    print `expected`."""

    what: str
    version_flag: str
    commands: list[list[str]]
    expected: str = ""


_CHECKS = {
    "iverilog": _Check(
        "the exported bench",
        "-V",
        [["iverilog", "-g2005", "-o", "sim", "{0}_tb.v", "{0}.v", "{1}"], ["vvp", "-n", "sim"]],
        "PASS",
    ),
    "verilator": _Check(
        "lint, with every warning on",
        "--version",
        [["verilator", "--lint-only", "-Wall", "{0}.v", "{1}"]],
    ),
    "yosys": _Check(
        "a search for latches, loops, undriven wires and initial values",
        "-V",
        [["yosys", "-q", "-p", _YOSYS_SCRIPT]],
    ),
    "ghdl": _Check("analysis of the VHDL package", "--version", [["ghdl", "-a", "{0}_pkg.vhd"]]),
    "gcc": _Check(
        "compilation of the C model, with warnings on",
        "-dumpfullversion",
        [["gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-c", "{0}_model.c"]],
    ),
}


class Verdict(NamedTuple):
    """`passed` is None if the check could not be made, and `cause` then says why."""

    tool: str
    check: str
    passed: bool | None
    cause: str = ""

    @property
    def outcome(self) -> str:
        return {True: "PASS", False: "FAIL", None: "Not run"}[self.passed]


def _run(tool: str, check: _Check, name: str, folder: Path) -> Verdict:
    if not tools.is_installed(tool):
        return Verdict(tool, check.what, None, "it is not installed")
    version = re.search(r"\d+\.\d+", tools.run([tool, check.version_flag], folder, "log")[1])
    named = f"{tool} {version[0]}" if version else tool
    rams = f"{name}_rams.v" if (folder / f"{name}_rams.v").exists() else ""
    for command in check.commands:
        words = (word.format(name, rams) for word in command)
        status, output = tools.run([*filter(None, words)], folder, "log")
        if status:
            break
    if status and rams and (macro := _UNKNOWN_MODULE.search(output)):
        return Verdict(named, check.what, None, f"{rams} needs the module {macro[1]}")
    passed = not status and check.expected in output
    return Verdict(named, check.what, passed, "" if passed else tools.first_error(output))


def verdicts(name: str, files: Mapping[str, str]) -> Iterator[Verdict]:
    with folders.scratch() as folder:
        for file, text in files.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text, "utf-8")
        yield from (_run(tool, check, name, folder) for tool, check in _CHECKS.items())
