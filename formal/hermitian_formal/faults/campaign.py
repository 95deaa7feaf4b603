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
    """`caught_by` is the first test that failed."""

    place: str
    verdict: str
    caught_by: str | None = None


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
    def __init__(self, design: Design, tests: Sequence[str], seed: int, folder: Path) -> None:
        self._design, self._tests, self._seed, self._folder = design, list(tests), seed, folder
        self._layout = design.layout
        (folder / "memo").mkdir()
        script = netlist.reading(device.write(device.converted(design), folder), design.module)
        script += ["proc", "flatten", "opt -full", "techmap", "opt -full", "splitnets", "opt_clean"]
        tools.yosys([*script, "write_rtlil good.il"], folder)
        self._build("good", "")

    def commands(self, count: int) -> list[str]:
        """Yosys's choice of faults, without those on a clock pin, which are faults of timing."""
        listing = f"mutate -list {2 * count + 10} -seed {self._seed % 2**31} -o faults.txt"
        tools.yosys(["read_rtlil good.il", listing], self._folder)
        listed = dict.fromkeys((self._folder / "faults.txt").read_text().splitlines())
        usable = [command for command in listed if _option(command, "port") != "C"]
        return random.Random(self._seed).sample(usable, min(count, len(usable)))

    def _build(self, name: str, command: str) -> Path:
        folder = self._folder / name
        folder.mkdir()
        script = ["read_rtlil ../good.il", command, "opt_clean -purge"]
        tools.yosys([*script, "write_verilog -noattr gates.v"], folder)
        return folder

    def _with_switch(self, command: str, folder: Path) -> netlist.Netlist:
        script = ["read_rtlil ../good.il", f"{command} -ctrl {SWITCH} 1 1", "dffunmap", "techmap"]
        tools.yosys([*script, "write_json gates.json"], folder, "switched")
        return netlist.Netlist(folder / "gates.json", self._design.module, self._layout)

    def first_failure(self, name: str, tests: Sequence[str]) -> Outcome | None:
        if not tests:
            return None
        settings = Settings(
            self._design.manifest,
            list(tests),
            self._seed,
            _CODEWORDS,
            stop_at_failure=True,
            memo=str(self._folder / "memo"),
        )
        simulation = simulators.Simulation(self._folder / name, ("gates.v",), self._design.module)
        return next((outcome for outcome in simulation.run(settings) if outcome.failure), None)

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
        return Fault(place, CAUGHT, failure.test) if failure.clocks else Fault(place, UNDECIDED)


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
    design: Design, count: int, *, seed: int = 1, jobs: int = 1, tests: Sequence[str] | None = None
) -> Generator[Fault, None, None]:
    """The verdict on each of `count` faults, or on as many as the netlist has."""
    if design.code.q > LARGEST_Q:
        raise ValueError(f"mutate takes q up to {LARGEST_Q}, not {design.code.q}")
    simulators.require("icarus")
    chosen = usable_tests(design, tests)
    if not chosen:
        raise ValueError(f"{' and '.join(tests or [])} cannot run on this core's netlist")
    with folders.scratch() as folder:
        campaign = _Campaign(design, chosen, seed, folder)
        failure = campaign.first_failure("good", chosen)
        if failure:
            raise tools.ToolError(
                f"the netlist fails {failure.test} with no fault: {failure.failure}"
            )
        commands = campaign.commands(count)
        if not commands:
            raise tools.ToolError("Yosys listed no fault to inject")
        yield from tools.in_parallel(campaign.judge, enumerate(commands), jobs)
