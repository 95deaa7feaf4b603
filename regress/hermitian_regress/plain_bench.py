"""A plain Verilog bench that plays frames into a decoder, and notes what comes out.

It judges nothing, and is far quicker than cocotb, which watches every clock.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_hdl.names import part_prefix
from hermitian_regress import verilator
from hermitian_tools import tools
from hermitian_tools.rendering import render

_FILE = "hermitian-bench"  # no design has a - in its file's name
_TOP = part_prefix("hermitian") + "bench"  # which no design may be called


class Frame(NamedTuple):
    """A word, or the start of one. A reset before it comes at a random time after the last frame.

    Attributes:
        is_marked: whether its last symbol has `tlast`, as that of a short frame must.
    """

    symbols: Sequence[int]
    is_marked: bool = True
    follows_reset: bool = False


class Record(NamedTuple):
    """What a decoder did.

    Attributes:
        stretches: the beats that left after each reset, as rows of tdata, tlast and tuser.
            A beat with an X in it is left out.
        digest: the same for two runs that had the same handshakes and beats on every clock.
        entries: in a run without stalls, the clock on which each word began to go in.
        starts: likewise, the clock on which each began to come out.
    """

    stretches: list[NDArray[np.int64]]
    clocks: int
    digest: str
    entries: NDArray[np.int64]
    starts: NDArray[np.int64]


def _lines(frames: Sequence[Frame], width: int) -> Iterator[str]:
    for (*others, last), is_marked, follows_reset in frames:
        for value in (*[2 << width] * follows_reset, *others, last | is_marked << width):
            yield f"{value:x}\n"


def _numbers(label: str, log: str) -> NDArray[np.int64]:
    return np.array(re.findall(rf"^@{label}(\d+)$", log, re.MULTILINE), np.int64)


class PlainBench:
    """With `stalls`, both sides pause at random. Without them, every frame must be a whole word.

    `switch` names an extra input of the core, which is high if the command ends with +switch.
    """

    def __init__(
        self, design: Design, frames: Sequence[Frame], *, stalls: bool, switch: str | None = None
    ) -> None:
        self._width = design.interface.lane_width
        lines = [*_lines(frames, self._width)]
        self._files = {
            f"{_FILE}.hex": "".join(lines),
            f"{_FILE}.v": render(
                "hermitian_regress",
                "plain_bench.v",
                top=_TOP,
                core=design.module,
                file=f"{_FILE}.hex",
                switch=switch,
                stalls=stalls,
                interface=design.interface,
                entries=len(lines),
                words=len(frames),
                thinking_time=design.manifest["empty_latency"],
            ),
        }

    def build(
        self, folder: Path, sources: Sequence[str], simulator: str = "verilator", seed: int = 1
    ) -> list[str]:
        """Compile in Verilator or in Icarus, and return the command for `play`."""
        for name, text in self._files.items():
            (folder / name).write_text(text)
        sources = [f"{_FILE}.v", *sources]
        if simulator == "verilator":
            return verilator.build_bench(folder, sources, _TOP, seed)
        tools.check(["iverilog", "-o", "sim.vvp", "-s", _TOP, *sources], folder, "compile.log")
        return ["vvp", "-n", "sim.vvp"]

    def play(self, folder: Path, command: Sequence[str]) -> Record | str:
        """The record, or else why the simulator stopped before the end."""
        status, log = tools.run(command, folder, "simulation.log")
        end = re.search(r"^@end (\d+) (\w+)", log, re.MULTILINE)
        if status or not end:
            return f"the simulator stopped: {tools.first_error(log)}"
        width = self._width
        stretches = [
            np.column_stack([beats % (1 << width), beats >> width & 1, beats >> width + 1])
            for beats in (_numbers("", part) for part in log.split("@reset")[1:])
        ]
        return Record(stretches, int(end[1]), end[2], _numbers("in ", log), _numbers("out ", log))
