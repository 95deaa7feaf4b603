"""A decoder's answers and clocks, from a plain Verilog bench that is far quicker than cocotb."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_regress import verilator
from hermitian_tools import folders, tools

_BENCH = Path(__file__).with_suffix(".v")


class Stream(NamedTuple):
    """`entries` and `starts` have the clock of each word's first beat in, and out."""

    messages: NDArray[np.int64]
    counts: NDArray[np.int64]
    entries: NDArray[np.int64]
    starts: NDArray[np.int64]


def _simulate(folder: Path, macros: dict[str, object], simulator: str) -> str:
    sources = [*(f"-D{name}={value}" for name, value in macros.items()), str(_BENCH), "core.v"]
    if simulator == "verilator":
        return tools.check(verilator.build_bench(folder, sources, "streaming"), folder, "run.log")
    tools.check(["iverilog", "-o", "sim", *sources], folder, "compile.log")
    return tools.check(["vvp", "sim"], folder, "run.log")


def stream(design: Design, words: NDArray[np.integer], simulator: str = "icarus") -> Stream:
    """Raises `ToolError` if a beat is missing or unknown."""
    interface, manifest, beats_out = design.interface, design.manifest, len(words) * design.code.k
    patience = manifest["empty_latency"] + (len(words) + 1) * manifest["clocks_per_word"]
    macros = {"CORE": design.module, "DATA": interface.lane_width, "USER": interface.user_width}
    macros |= {"BEATS_IN": words.size, "BEATS_OUT": beats_out, "LENGTH": interface.n}
    macros["PATIENCE"] = min(patience, 2**31 - 1)
    with folders.scratch() as folder:
        (folder / "core.v").write_text(design.verilog, "utf-8")
        np.savetxt(folder / "words.hex", np.asarray(words).ravel(), "%x")
        log = _simulate(folder, macros, simulator)
    beats = re.findall(r"^beat (\d+) (\d+) (\d+)$", log, re.MULTILINE)
    if len(beats) != beats_out:
        raise tools.ToolError(f"{design.module} gave {len(beats)} known beats of {beats_out}")
    clocks, messages, users = np.array(beats, np.int64).T.reshape(3, len(words), -1)
    entries = np.array(re.findall(r"^word (\d+)$", log, re.MULTILINE), np.int64)
    return Stream(messages, np.where(users[:, 0] & 1, -1, users[:, 0] >> 1), entries, clocks[:, 0])
