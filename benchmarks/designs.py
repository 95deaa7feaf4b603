"""Cores and baselines on one footing, and their synthesis results, which are kept between runs."""

import hashlib
import sys
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from benchmarks import baselines
from hermitian import HermitianCode
from hermitian_flow.synth import result, synthesize
from hermitian_hdl import Design
from hermitian_testbench.records import read_json, write_json
from hermitian_tools import folders, tools

GENERATOR_MATRIX, REED_SOLOMON = "generator matrix", "Reed-Solomon"
_SEEDS = 3


@dataclass(frozen=True)
class Entry:
    name: str
    n: int
    k: int
    top: str
    verilog: str
    clocks_per_word: int
    latency: int

    @property
    def code(self) -> str:
        return f"[{self.n}, {self.k}]"


def hermitian(name: str, code: HermitianCode) -> Entry:
    """A core, or the generator-matrix encoder."""
    if name == GENERATOR_MATRIX:
        top, verilog = baselines.GENERATOR_MATRIX, baselines.generator_matrix(code)
        return Entry(name, code.n, code.k, top, verilog, code.n, baselines.LATENCY)
    design = Design(code, name)
    timing = design.manifest["clocks_per_word"], design.manifest["latency"]
    return Entry(name, code.n, code.k, design.module, design.verilog, *timing)


def reed_solomon() -> Entry:
    n, k, top = baselines.RS_LENGTH, baselines.RS_DIMENSION, baselines.REED_SOLOMON
    return Entry(REED_SOLOMON, n, k, top, baselines.reed_solomon(), n, baselines.LATENCY)


def _measure(entry: Entry, target: str, cache: Path) -> result.Result:
    with folders.scratch() as work:
        flow = [
            path.read_text("utf-8") for path in sorted(Path(result.__file__).parent.glob("*.py"))
        ]
        key = repr((entry.verilog, target, flow, result.versions(work)))
        path = cache / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        if not path.exists():
            found = synthesize(entry.verilog, entry.top, target, work, seeds=_SEEDS, length=entry.n)
            write_json(path, asdict(found))
    print(f"{target}: {entry.name} {entry.code}", file=sys.stderr, flush=True)
    return result.Result(**read_json(path))


def measure(
    entries: Iterable[Entry], target: str, folder: Path, jobs: int
) -> list[tuple[Entry, result.Result]]:
    """A result is used again only for the same Verilog, flow and Yosys."""
    cache = folder / "cache"
    cache.mkdir(parents=True, exist_ok=True)
    return [*tools.in_parallel(lambda each: (each, _measure(each, target, cache)), entries, jobs)]
