"""What the installed tools say of an export's files."""

import re
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from hermitian_tools import folders, tools

_YOSYS_SCRIPT = "hierarchy -check; proc; check -assert; select -assert-none t:*latch* a:init"
_UNKNOWN_MODULE = re.compile(  # as Icarus, Verilator and Yosys say it
    r"(?:Unknown module type: |Cannot find file containing module: '|ERROR: Module `\\(?=\w+' ref))"
    r"(\w+)"
)
# The commands of each check. {rams} is any file of the core's RAMs.
_BENCH = "the exported bench"
_CHECKS = {
    _BENCH: ["iverilog -g2005 -o sim {name}_tb.v {name}.v {rams}", "vvp -n sim"],
    "lint, with every warning on": ["verilator --lint-only -Wall {name}.v {rams}"],
    "a search for latches, loops, undriven wires and initial values": [
        f"yosys -q -p 'read_verilog {{name}}.v {{rams}}; {_YOSYS_SCRIPT}'"
    ],
    "analysis of the VHDL package": ["ghdl -a {name}_pkg.vhd"],
    "compilation of the C model, with warnings on": [
        "gcc -std=c99 -pedantic -Wall -Wextra -Werror -c {name}_model.c"
    ],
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


def _run(check: str, name: str, folder: Path) -> Verdict:
    rams = f"{name}_rams.v" if (folder / f"{name}_rams.v").exists() else ""
    commands = [shlex.split(line.format(name=name, rams=rams)) for line in _CHECKS[check]]
    if not tools.is_installed(tool := commands[0][0]):
        return Verdict(tool, check, None, "it is not installed")
    _, banner = tools.run([tool, "-V" if tool == "iverilog" else "--version"], folder, "log")
    if version := re.search(r"\d+\.\d+", banner):
        tool += f" {version[0]}"
    for command in commands:
        status, output = tools.run(command, folder, "log")
        if status:
            break
    if status and rams and (macro := _UNKNOWN_MODULE.search(output)):
        return Verdict(tool, check, None, f"{rams} needs the module {macro[1]}")
    if status or (check == _BENCH and "PASS" not in output):
        return Verdict(tool, check, False, tools.first_error(output))
    return Verdict(tool, check, True)


def verdicts(name: str, files: Mapping[str, str]) -> Iterator[Verdict]:
    with folders.scratch() as folder:
        for file, text in files.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text, "utf-8")
        yield from (_run(check, name, folder) for check in _CHECKS)
