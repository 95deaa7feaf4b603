"""The decoder's area, clock rate, and clocks against the number of errors."""

from pathlib import Path

import numpy as np

from benchmarks import designs, tables
from benchmarks.streaming import stream
from hermitian import HermitianCode
from hermitian_hdl import CORES, Design
from hermitian_tools import tools

_WORDS = 4  # with each number of errors
_WEIGHTS = (0, 1, 8, 60, 120, 196, 197)
_CHIP_ERRORS = 60


def periods(design: Design, weights: tuple[int, ...], simulator: str = "verilator") -> list[int]:
    """The most clocks between two of several words in a row that have so many random errors."""
    code, rng = design.code, np.random.default_rng(1)
    counts = np.repeat(weights, _WORDS)
    places = rng.permuted(np.arange(code.n) < counts[:, None], axis=1)
    errors = places * rng.integers(1, code.field.order, places.shape)
    messages = code.field.Random((len(counts), code.k), seed=rng)
    words = np.asarray(code.encode(messages)) ^ errors
    found, within = stream(design, words, simulator), counts <= code.t
    if (found.messages != np.asarray(messages))[within].any():
        raise tools.ToolError(f"{design.module} gave a wrong message")
    return np.diff(found.starts.reshape(-1, _WORDS))[:, 1:].max(axis=1).tolist()


def _areas(decoders: list[Design], folder: Path, jobs: int) -> str:
    measured = designs.measure(map(designs.of_design, decoders), "xc7", folder, jobs)
    rows = [
        [
            *(design.unroll, found.area["luts"], found.area["flip_flops"]),
            found.cells.get("RAMB18E1", 0) + 2 * found.cells.get("RAMB36E1", 0),
            *(found.clock_mhz, entry.clocks_per_word, design.manifest["empty_latency"]),
        ]
        for design, (entry, found) in zip(decoders, measured, strict=True)
    ]
    heading = ["`--unroll`", "LUTs", "Flip-flops", "Block RAMs of 18 kbit", "MHz, cells only"]
    return tables.table([*heading, "Clocks a word, at most", "Latency if empty, at most"], rows)


def _clocks(decoders: list[Design], jobs: int) -> str:
    assert all(design.verilog for design in decoders)  # MyHDL cannot convert in two threads
    found = tools.in_parallel(lambda design: periods(design, _WEIGHTS), decoders, jobs)
    rows = [[design.unroll, *row] for design, row in zip(decoders, found, strict=True)]
    return tables.table(["`--unroll`", "No errors", *map(str, _WEIGHTS[1:])], rows)


def report(folder: Path, jobs: int) -> str:
    code = HermitianCode(16, k=3584)
    unrolls = CORES["decoder"].choices["unroll"](code)
    decoders = [Design(code, "decoder", unroll=unroll) for unroll in unrolls]
    chip = Design(HermitianCode(16, k=3840, n=4080), "decoder", unroll=unrolls[-1])
    (period,) = periods(chip, (_CHIP_ERRORS,))
    small = designs.hermitian("decoder", HermitianCode(8, k=448))
    ((_, ice40),) = designs.measure([small], "ice40", folder, jobs)
    return (
        f"## The decoder\n\n{_areas(decoders, folder, jobs)}\n{_clocks(decoders, jobs)}\n"
        f"[4080, 3840] with {_CHIP_ERRORS} errors and `--unroll {chip.unroll}`: {period:,} clocks\n"
        f"{small.code} on the iCE40: {ice40.area}, {ice40.clock_mhz or 0:.0f} MHz\n"
    )
