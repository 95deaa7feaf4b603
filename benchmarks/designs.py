"""Cores and baselines on one footing, and their synthesis results, which are kept between runs."""

import hashlib
import sys
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from benchmarks.baselines import generator_matrix, groebner, reed_solomon
from hermitian import HermitianCode
from hermitian_flow.synth import result, synthesize
from hermitian_hdl import BARE_CORES, Design
from hermitian_testbench.records import read_json, write_json
from hermitian_tools import folders, tools

GENERATOR_MATRIX, GROEBNER, REED_SOLOMON = "generator matrix", "Gröbner basis", "Reed-Solomon"
LINEAR_CORES = [core for core in BARE_CORES if core != "decoder"]  # which has its own tables
_RIVALS = {GENERATOR_MATRIX: generator_matrix, GROEBNER: groebner}
_SEEDS, _SEEDS_IF_SLOW = 3, 2  # the large baselines take many minutes to route


@dataclass(frozen=True)
class Entry:
    name: str
    n: int
    k: int
    top: str
    verilog: str
    clocks_per_word: int
    seeds: int = _SEEDS

    @property
    def code(self) -> str:
        return f"[{self.n}, {self.k}]"


def hermitian(name: str, code: HermitianCode) -> Entry:
    """A core, or another encoder for the same code."""
    if rival := _RIVALS.get(name):
        return Entry(name, code.n, code.k, rival.NAME, rival.verilog(code), code.n, _SEEDS_IF_SLOW)
    return of_design(Design(code, name))


def of_design(design: Design, seeds: int = _SEEDS) -> Entry:
    code, clocks = design.code, design.outline["clocks_per_word"]
    return Entry(design.core, code.n, code.k, design.module, design.verilog, clocks, seeds)


def of_reed_solomon(code: reed_solomon.Code = reed_solomon.USUAL) -> Entry:
    name, verilog = f"{REED_SOLOMON}, {code.width} bits", reed_solomon.verilog(code)
    seeds = _SEEDS if code == reed_solomon.USUAL else _SEEDS_IF_SLOW
    return Entry(name, code.n, code.k, reed_solomon.NAME, verilog, code.n, seeds)


def _measure(entry: Entry, target: str, cache: Path) -> result.Result:
    with folders.scratch() as work:
        flow = [
            path.read_text("utf-8") for path in sorted(Path(result.__file__).parent.rglob("*.py"))
        ]
        key = repr((entry.verilog, entry.top, target, flow, result.versions(work)))
        path = cache / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        if not path.exists():
            found = synthesize(
                entry.verilog,
                entry.top,
                target,
                work,
                seeds=entry.seeds,
                length=entry.n,
            )
            write_json(path, asdict(found))
    found = result.Result(**read_json(path))
    assert found.check
    verdict = "; ".join(found.check["limits"]) or "proved"
    print(f"{target}: {entry.name} {entry.code}: {verdict}", file=sys.stderr, flush=True)
    return found


def measure(
    entries: Iterable[Entry], target: str, folder: Path, jobs: int
) -> list[tuple[Entry, result.Result]]:
    """A netlist that differs from its Verilog has no result, and stops the run.

    A result is used again only for the same Verilog, flow and Yosys.
    """
    cache = folder / "cache"
    cache.mkdir(parents=True, exist_ok=True)
    return [*tools.in_parallel(lambda each: (each, _measure(each, target, cache)), entries, jobs)]
