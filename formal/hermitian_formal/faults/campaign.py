"""Seeded single faults in the gate netlist, and the regression on each."""

import random
import re
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hermitian_formal.faults.equivalence import SWITCH, equivalent
from hermitian_formal.proof import netlist
from hermitian_hdl import Design
from hermitian_regress import device, simulators
from hermitian_regress.diagnosis.diagnose import first_finding
from hermitian_regress.diagnosis.watching import Subject, watch
from hermitian_regress.regression import suites
from hermitian_testbench.records import Outcome, Settings
from hermitian_tools import folders, tools

LARGEST_Q = 8
CAUGHT = "caught"
EQUIVALENT = "equivalent"
SURVIVED = "survived"
UNDECIDED = "undecided"
VERDICTS = (CAUGHT, EQUIVALENT, SURVIVED, UNDECIDED)
OMISSIONS = ("faults on clock pins",)
_MODES = {"inv": "inverted", "const0": "stuck at 0", "const1": "stuck at 1"}
_CODEWORDS = 4


@dataclass(frozen=True)
class Fault:
    """`caught_by` is the first test that failed.

    If faults are being located, `part` is the instance that holds this one, and `blamed` the one
    that the regression names. For the top module's own logic they are "".
    """

    place: str
    verdict: str
    caught_by: str | None = None
    part: str | None = None
    blamed: str | None = None


def _option(command: str, name: str) -> str | None:
    found = re.search(rf" -{name} (\S+)", command)
    return found[1] if found else None


def _place(command: str, module: str) -> str:
    wire = _option(command, "wire")
    line = re.search(rf"-src {module}\.v:(\d+)", command)
    source = f", {module}.v line {line[1]}" if line else ""
    signal = f", on {wire}" if wire else ""
    gate = (_option(command, "cell") or "").rpartition("$")[2]
    mode = _MODES[_option(command, "mode") or ""]
    return f"pin {_option(command, 'port')} of gate {gate} {mode}{signal}{source}"


class _Campaign:
    def __init__(
        self, design: Design, tests: Sequence[str], seed: int, folder: Path, locate: bool
    ) -> None:
        self._design, self._tests, self._seed, self._folder = design, list(tests), seed, folder
        self._layout, self._locate = design.layout, locate
        (folder / "memo").mkdir()
        script = netlist.reading(device.write(device.converted(design), folder), design.module)
        if locate:  # each part of the top module stays a module, with its own copy of the gates
            script += ["uniquify", f"hierarchy -top {design.module}"]
            script.append(f"setattr -set keep_hierarchy 1 {design.module}/c:u_*")
        script += ["proc", "flatten", "memory_collect", "memory_map", "opt -full", "techmap"]
        script += ["opt -full", "splitnets", "opt_clean"]
        tools.yosys([*script, "write_rtlil good.il"], folder)
        self._build("good", "")

    def commands(self, count: int) -> list[str]:
        """Yosys's choice of faults, without those on a clock pin, which are faults of timing."""
        listing = f"mutate -list {2 * count + 10} -seed {self._seed % 2**31} -o faults.txt"
        tools.yosys(["read_rtlil good.il", listing], self._folder)
        listed = dict.fromkeys((self._folder / "faults.txt").read_text().splitlines())
        usable = [each for each in listed if _option(each, "port") not in ("C", "clk")]
        usable = [each for each in usable if _option(each, "mode") in _MODES]  # one pin at a time
        return random.Random(self._seed).sample(usable, min(count, len(usable)))

    def _build(self, name: str, command: str) -> Path:
        folder = self._folder / name
        folder.mkdir()
        script = ["read_rtlil ../good.il", command, "opt_clean -purge"]
        tools.yosys([*script, "write_verilog -noattr gates.v"], folder)
        return folder

    def _with_switch(self, command: str, folder: Path) -> netlist.Netlist:
        script = ["read_rtlil ../good.il", f"{command} -ctrl {SWITCH} 1 1"]
        script += ["setattr -unset keep_hierarchy", "flatten", "dffunmap", "techmap"]
        tools.yosys([*script, "write_json gates.json"], folder, "switched")
        return netlist.Netlist(folder / "gates.json", self._design.module, self._layout)

    def _settings(self, tests: Sequence[str]) -> Settings:
        manifest, memo = self._design.manifest, str(self._folder / "memo")
        return Settings(manifest, [*tests], self._seed, _CODEWORDS, stop_at_failure=True, memo=memo)

    def first_failure(self, name: str, tests: Sequence[str]) -> Outcome | None:
        simulation = simulators.Simulation(self._folder / name, ("gates.v",), self._design.module)
        return next((each for each in simulation.run(self._settings(tests)) if each.failure), None)

    def _blamed(self, folder: Path, last_test: str) -> str | None:
        design, tests = self._design, self._tests[: self._tests.index(last_test) + 1]
        subject = Subject(design, {"gates.v": (folder / "gates.v").read_text()}, design.module)
        finding = first_finding(watch(subject, folder, self._settings(tests)))
        return finding.culprit if finding else None

    def judge(self, numbered: tuple[int, str]) -> Fault:
        """Most faults fall to the first test. Trying equivalence next spares a long run."""
        name, place = f"fault{numbered[0]}", _place(numbered[1], self._design.module)
        folder = self._build(name, numbered[1])
        failure, same = self.first_failure(name, self._tests[:1]), None
        if failure is None:
            with suppress(netlist.NotProved):
                same = equivalent(self._with_switch(numbered[1], folder), folder)
            if same:
                return Fault(place, EQUIVALENT)
            failure = self.first_failure(name, self._tests)
        if failure is None:
            return Fault(place, UNDECIDED if same is None else SURVIVED)
        # A simulator that died has not caught anything.
        if not failure.clocks:
            return Fault(place, UNDECIDED)
        if not self._locate:
            return Fault(place, CAUGHT, failure.test)
        part = (_option(numbered[1], "module") or "").partition(".")[2]
        return Fault(place, CAUGHT, failure.test, part, self._blamed(folder, failure.test))


def usable_tests(design: Design, tests: Sequence[str] | None) -> list[str]:
    """Those of the tests, or of all, that can run on this core's netlist."""
    cases = suites.design_cases(design, tests or suites.EVERY, _CODEWORDS)
    return [test for case in cases for test in case.tests if test != "loopback"]


def shortfalls(design: Design, tests: Sequence[str] | None, asked: int, tried: int) -> list[str]:
    """What a campaign was asked to do, and could not."""
    usable = usable_tests(design, tests)
    found = [
        f"{test}, which cannot run on this core's netlist"
        for test in dict.fromkeys(tests or ())
        if test not in usable
    ]
    fewer = f"{asked - tried} of the {asked} faults asked for, as Yosys lists no more"
    return found + [fewer] * (tried < asked)


def inject(
    design: Design,
    count: int,
    *,
    seed: int = 1,
    jobs: int = 1,
    tests: Sequence[str] | None = None,
    locate: bool = False,
) -> Generator[Fault, None, None]:
    """The verdict on each of `count` faults, or on as many as the netlist has."""
    if design.code.q > LARGEST_Q:
        raise ValueError(f"mutate takes q up to {LARGEST_Q}, not {design.code.q}")
    simulators.require("icarus")
    chosen = usable_tests(design, tests)
    if not chosen:
        raise ValueError(f"{' and '.join(tests or [])} cannot run on this core's netlist")
    with folders.scratch() as folder:
        campaign = _Campaign(design, chosen, seed, folder, locate)
        failure = campaign.first_failure("good", chosen)
        if failure:
            raise tools.ToolError(
                f"the netlist fails {failure.test} with no fault: {failure.failure}"
            )
        commands = campaign.commands(count)
        if not commands:
            raise tools.ToolError("Yosys listed no fault to inject")
        yield from tools.in_parallel(campaign.judge, enumerate(commands), jobs)
