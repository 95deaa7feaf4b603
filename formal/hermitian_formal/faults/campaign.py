"""Seeded single faults in the gate netlist, and the regression on each."""

import random
import re
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hermitian_formal.faults.equivalence import SWITCH, equivalent
from hermitian_formal.proof import netlist
from hermitian_hdl import Design
from hermitian_regress import device, long_run, simulators
from hermitian_regress.diagnosis.diagnose import first_finding
from hermitian_regress.diagnosis.watching import Subject, watch
from hermitian_regress.regression import suites
from hermitian_testbench.records import Outcome, Settings
from hermitian_tools import folders, tools

LARGEST_Q = 8
CAUGHT = "caught"
EQUIVALENT = "equivalent"
EXPLAINED = "explained"
SURVIVED = "survived"
UNDECIDED = "undecided"
VERDICTS = (CAUGHT, EQUIVALENT, EXPLAINED, SURVIVED, UNDECIDED)
UNSEEN, RETIMED = "no port changes", "only the clocks change"
OMISSIONS = ("faults on clock pins",)
DECODER_OMISSIONS = (
    "faults in the cells of a memory",
    "a proof that the explained faults are harmless, for which long_run is the evidence",
)
_MODES = {"inv": "inverted", "const0": "stuck at 0", "const1": "stuck at 1"}
_CLOCK_PINS = ("C", "clk", "CLK", "RD_CLK", "WR_CLK")
_CODEWORDS = 4
_TO_GATES = (
    *("memory_collect", "memory_map", "opt -full", "techmap"),
    *("opt -full", "splitnets", "opt_clean"),
)
# As gates, a decoder would be mostly its memories' cells, and far too slow to simulate.
_TO_WORDS = ("opt_expr -keepdc", "opt_merge", "wreduce -keepdc", "opt_clean", "memory_collect")


@dataclass(frozen=True)
class Fault:
    """`caught_by` is the first test that failed.

    If faults are being located, `part` is the instance that holds this one, and `blamed` the one
    that the regression names. For the top module's own logic they are "".
    `effect` explains why no test can object to a fault in the decoder.
    """

    place: str
    verdict: str
    caught_by: str | None = None
    part: str | None = None
    blamed: str | None = None
    effect: str | None = None


def _option(command: str, name: str) -> str | None:
    found = re.search(rf" -{name} (\S+)", command)
    return found[1] if found else None


def _place(command: str, module: str) -> str:
    wire = _option(command, "wire")
    lines = re.findall(rf"-src {module}\.v:(\d+)", command)  # a part comes after those that use it
    source = f", {module}.v line {max(map(int, lines))}" if lines else ""
    signal = f", on {wire}" if wire else ""
    gate = (_option(command, "cell") or "").rpartition("$")[2]
    mode = _MODES[_option(command, "mode") or ""]
    return f"pin {_option(command, 'port')} of gate {gate} {mode}{signal}{source}"


def _require_pass(outcome: Outcome | None) -> None:
    if outcome and outcome.failure:
        raise tools.ToolError(f"the netlist fails {outcome.test} with no fault: {outcome.failure}")


class _Campaign:
    def __init__(
        self, design: Design, tests: Sequence[str], seed: int, folder: Path, locate: bool
    ) -> None:
        self._design, self._seed, self._folder = design, seed, folder
        self._tests = [test for test in tests if test != long_run.TEST]
        self._long_run = long_run.LongRun(design, seed, SWITCH) if long_run.TEST in tests else None
        self._interface, self._locate = design.interface, locate
        script = netlist.reading(device.write(device.converted(design), folder), design.module)
        if locate:  # each part of the top module stays a module, with its own copy of the gates
            script += ["uniquify", f"hierarchy -top {design.module}"]
            script.append(f"setattr -set keep_hierarchy 1 {design.module}/c:u_*")
        script += ["proc", "flatten", *(_TO_WORDS if self._interface.corrects else _TO_GATES)]
        tools.yosys([*script, "write_rtlil good.il"], folder)
        self._build("good", "")

    def commands(self, count: int) -> list[str]:
        """Yosys's choice of faults, without those on a clock pin, which are faults of timing."""
        listing = f"mutate -list {2 * count + 10} -seed {self._seed % 2**31} -o faults.txt"
        tools.yosys(["read_rtlil good.il", listing], self._folder)
        listed = dict.fromkeys((self._folder / "faults.txt").read_text().splitlines())
        usable = [each for each in listed if _option(each, "port") not in _CLOCK_PINS]
        usable = [each for each in usable if _option(each, "mode") in _MODES]  # one pin at a time
        return random.Random(self._seed).sample(usable, min(count, len(usable)))

    def _build(self, name: str, command: str) -> Path:
        folder = self._folder / name
        folder.mkdir()
        script = ["read_rtlil ../good.il", command, "opt_clean -purge"]
        tools.yosys([*script, "write_verilog -noattr gates.v"], folder)
        return folder

    def _with_switch(self, command: str, folder: Path, *ending: str) -> None:
        script = ["read_rtlil ../good.il", f"{command} -ctrl {SWITCH} 1 1"]
        tools.yosys([*script, "setattr -unset keep_hierarchy", "flatten", *ending], folder, "both")

    def _is_equivalent(self, command: str, folder: Path) -> bool | None:
        self._with_switch(command, folder, "dffunmap", "techmap", "write_json gates.json")
        try:
            gates = netlist.Netlist(folder / "gates.json", self._design.module, self._interface)
            return equivalent(gates, folder)
        except netlist.NotProved:
            return None

    def _if_uncaught(self, command: str, folder: Path) -> Fault:
        """What holds of a fault if it passes the tests in Icarus."""
        place = _place(command, self._design.module)
        if not self._interface.corrects:
            same = self._is_equivalent(command, folder)
            return Fault(place, {True: EQUIVALENT, False: SURVIVED, None: UNDECIDED}[same])
        if not self._long_run:
            return Fault(place, UNDECIDED)
        self._with_switch(command, folder, "write_verilog -noattr both.v")
        program = self._long_run.build(folder, ["both.v"])
        good, faulty = (self._long_run.play(folder, program, switch=on) for on in (False, True))
        _require_pass(good.outcome)
        if not faulty.outcome.clocks:
            return Fault(place, UNDECIDED)
        if faulty.outcome.failure:
            return Fault(place, CAUGHT, long_run.TEST)
        return Fault(place, EXPLAINED, effect=UNSEEN if good.digest == faulty.digest else RETIMED)

    def _settings(self, tests: Sequence[str]) -> Settings:
        manifest = self._design.manifest
        return Settings(manifest, [*tests], self._seed, _CODEWORDS, stop_at_failure=True)

    def check_good(self) -> None:
        _require_pass(self._first_failure("good", self._tests))

    def _first_failure(self, name: str, tests: Sequence[str]) -> Outcome | None:
        if not tests:
            return None
        simulation = simulators.Simulation(self._folder / name, ("gates.v",), self._design.module)
        return next((each for each in simulation.run(self._settings(tests)) if each.failure), None)

    def _blamed(self, folder: Path, last_test: str) -> str | None:
        design, tests = self._design, self._tests[: self._tests.index(last_test) + 1]
        subject = Subject(design, {"gates.v": (folder / "gates.v").read_text()}, design.module)
        finding = first_finding(watch(subject, folder, self._settings(tests)))
        return finding.culprit if finding else None

    def judge(self, numbered: tuple[int, str]) -> Fault:
        """Most faults fall to the first tests. Looking for a silent one next spares a long run."""
        name, place = f"fault{numbered[0]}", _place(numbered[1], self._design.module)
        folder = self._build(name, numbered[1])
        failure = self._first_failure(name, self._tests[: 4 if self._interface.corrects else 1])
        if failure is None:
            fault = self._if_uncaught(numbered[1], folder)
            is_settled = fault.verdict in (EQUIVALENT, CAUGHT) or fault.effect == UNSEEN
            failure = None if is_settled else self._first_failure(name, self._tests)
            if failure is None:
                return fault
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
    apart = ("loopback", "reset_each_clock")  # neither is played by cocotb on the core alone
    return [test for case in cases for test in case.tests if test not in apart]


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
    if long_run.TEST in chosen:
        simulators.require("verilator")
    with folders.scratch() as folder:
        campaign = _Campaign(design, chosen, seed, folder, locate)
        campaign.check_good()
        commands = campaign.commands(count)
        if not commands:
            raise tools.ToolError("Yosys listed no fault to inject")
        yield from tools.in_parallel(campaign.judge, enumerate(commands), jobs)
