"""What a regression is going to run."""

import shlex
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from hermitian import HermitianCode
from hermitian_hdl import Design


def code_arguments(code: HermitianCode) -> list[str]:
    """The command-line arguments that choose this code."""
    listed = ",".join(map(str, code.row_checks))
    checks = ["--row-checks", listed] if code.m is None else ["--m", str(code.m)]
    usual = code.field is HermitianCode(code.q, k=1).field
    poly = [] if usual else ["--poly", str(int(code.field.irreducible_poly))]
    return ["--q", str(code.q), *checks, *poly]


def design_arguments(design: Design, verilog: Sequence[str] = ()) -> list[str]:
    """The command-line arguments that choose this design, or the files that stand in for it."""
    words = [*code_arguments(design.code), "--core", design.core]
    words += ["--reset", design.reset] if design.reset != "sync" else []
    words += ["--name", design.name] if design.name else []
    return words + [word for path in verilog for word in ("--verilog", path)]


@dataclass(frozen=True)
class Case:
    """One design and its tests, which share a simulator."""

    core: str
    row_checks: list[int]
    poly: int
    reset: str
    name: str | None
    label: str
    tests: list[str]
    codewords: int

    @classmethod
    def of(cls, design: Design, tests: Sequence[str], codewords: int) -> Self:
        code, arguments = design.code, code_arguments(design.code)
        label = f"{code.n}-{code.k}"
        if "--row-checks" in arguments or "--poly" in arguments:
            label += f"-{zlib.crc32(' '.join(arguments).encode()) & 0xFFFF:04x}"
        if design.reset != "sync":
            label += "-async"
        checks, poly = list(code.row_checks), int(code.field.irreducible_poly)
        return cls(design.core, checks, poly, design.reset, design.name, label, [*tests], codewords)

    @property
    def q(self) -> int:
        return len(self.row_checks)

    @property
    def id(self) -> str:
        return f"{self.core}-{self.label}" + ("-loopback" if self.tests == ["loopback"] else "")

    def design(self) -> Design:
        code = HermitianCode(self.q, row_checks=self.row_checks, poly=self.poly)
        return Design(code, self.core, self.name, self.reset)


@dataclass(frozen=True)
class Plan:
    """`sources` holds the text of the user's `verilog` files, so that other hosts need no copy."""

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

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> Self:
        return replace(cls(**record), cases=[Case(**case) for case in record["cases"]])

    def sharded(self, index: int, count: int) -> Self:
        """Part `index` of `count`, from 1. Cases stay whole if there are enough to go round."""
        if len(self.cases) >= count:
            cases = self.cases[index - 1 :: count]
        else:
            mine = [(c.id, test) for c in self.cases for test in c.tests][index - 1 :: count]
            parts = (
                replace(c, tests=[t for t in c.tests if (c.id, t) in mine]) for c in self.cases
            )
            cases = [case for case in parts if case.tests]
        return replace(self, cases=cases, shard=[index, count])

    def replay_command(self, case: Case, test: str) -> str:
        words = ["hermitian", "regress", *design_arguments(case.design(), self.verilog)]
        words += ["--replay", self.trace_file] if self.trace_file else ["--test", test]
        words += ["--seed", str(self.seed), "--codewords", str(case.codewords)]
        words += ["--sim", self.simulator] if self.simulator != "icarus" else []
        words += ["--timeout", f"{self.timeout:g}"] if self.timeout else []
        return shlex.join([*words, "-o", f"{self.folder}/replay"])
