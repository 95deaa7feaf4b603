"""What a regression is going to run."""

import hashlib
import json
import shlex
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from typing import Any, Self

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.arguments import code_arguments, design_arguments
from hermitian_interface.options import Options
from hermitian_regress import renaming
from hermitian_regress.testplan import TESTS
from hermitian_tools.include_files import ORIGINS_FILE

_MOST_LISTED = 6  # values of one option, in the name of a case
_SUFFIXES = {"core": "", "loopback": "-loopback", "plain": "-long_run"}


@dataclass(frozen=True, kw_only=True)
class Case(Options):
    """One design and its tests, which share a simulator.

    With `synthesis`, it runs the user's Verilog as a synthesizer would read it.
    """

    core: str
    row_checks: list[int]
    poly: int
    name: str | None
    label: str
    tests: list[str]
    codewords: int
    synthesis: bool = False
    n: int | None = None  # if the code is shortened
    simulator: str | None = None  # if Icarus would be too slow
    ports: Sequence[str] = ()  # the rules of --port

    @classmethod
    def of(cls, design: Design, tests: Sequence[str], codewords: int) -> Self:
        code, arguments = design.code, code_arguments(design.code)
        label = f"{code.n}-{code.k}"
        if "--row-checks" in arguments or "--poly" in arguments:
            label += f"-{zlib.crc32(' '.join(arguments).encode()) & 0xFFFF:04x}"
        for option, value in design.changed_options.items():
            if option.is_list and len(value) > _MOST_LISTED:
                value = [zlib.crc32(repr(value).encode()) & 0xFFFF]
            label += f"-{option.tag.format(option.text(value).replace(',', '_'))}"
        return cls(
            core=design.core,
            row_checks=list(code.row_checks),
            poly=int(code.field.irreducible_poly),
            n=code.n if code.dropped_columns else None,
            name=design.name,
            label=label,
            tests=[*tests],
            codewords=codewords,
            ports=renaming.rules_of(design),
            **design.options,
        )

    @property
    def q(self) -> int:
        return len(self.row_checks)

    @property
    def top(self) -> str:
        return TESTS[self.tests[0]].top

    @property
    def id(self) -> str:
        version = "-SYNTHESIS" if self.synthesis else ""
        return f"{self.core}-{self.label}{version}{_SUFFIXES[self.top]}"

    def design(self) -> Design:
        code = HermitianCode(self.q, row_checks=self.row_checks, n=self.n, poly=self.poly)
        return renaming.renamed(Design(code, self.core, self.name, **self.options), self.ports)


@dataclass
class Plan:
    """`sources` holds the text of the user's `verilog` files, so that other hosts need no copy.

    `omissions` names what the options leave out, and `shortfalls` what they ask for in vain.
    `fingerprint` is the same for the shards of one run. `shrink` is in seconds, for each cause.
    """

    cases: list[Case]
    folder: str
    suite: str = "smoke"
    seed: int = 1
    simulator: str = "icarus"
    timeout: float | None = None
    verilog: list[str] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    trace: dict[str, Any] | None = None
    trace_file: str | None = None
    shard: list[int] = field(default_factory=lambda: [1, 1])
    needs_full_coverage: bool = False
    omissions: list[str] = field(default_factory=list)
    shortfalls: list[str] = field(default_factory=list)
    fingerprint: str = ""
    shrink: float = 0

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return replace(cls(**record), cases=[Case(**case) for case in record["cases"]])

    def sharded(self, index: int, count: int) -> Self:
        """Part `index` of `count`, from 1."""
        cases = self.cases[index - 1 :: count]
        texts = self.sources | {f"./{ORIGINS_FILE}": ""}
        whole = json.dumps([version("hermitian"), asdict(replace(self, folder="", sources=texts))])
        fingerprint = hashlib.sha256(whole.encode()).hexdigest()
        return replace(self, cases=cases, shard=[index, count], fingerprint=fingerprint)

    def replay_command(self, case: Case, test: str) -> str:
        """The case's earlier tests run too, since a core may keep something from them."""
        names = case.tests[: case.tests.index(test) + 1]
        tests = [word for name in names for word in ("--test", name)]
        words = ["hermitian", "regress", *design_arguments(case.design(), self.verilog)]
        words += renaming.arguments(case.design())
        if self.trace_file:
            words += ["--replay", self.trace_file, "--seed", str(self.seed)]
        else:
            words += [*tests, "--seed", str(self.seed), "--codewords", str(case.codewords)]
        simulator = case.simulator or self.simulator
        if simulator != "icarus" and case.top != "plain":  # the plain bench finds its own
            words += ["--sim", simulator]
        if self.timeout:
            words += ["--timeout", f"{self.timeout:g}"]
        return shlex.join([*words, "-o", f"{self.folder}/replay"])
