"""A decoder's answers and clocks, when it is given words as fast as it takes them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_interface.kinds.decoder import FAILED, LATE
from hermitian_regress import plain_bench
from hermitian_tools import folders, tools

Words = NDArray[np.integer]


class Stream(NamedTuple):
    """`entries` and `starts` have the clock of each word's first beat in, and out.

    `counts` are as in a decoder's response. `refusals` counts the clocks on which the input waited.
    """

    messages: NDArray[np.int64]
    counts: NDArray[np.int64]
    entries: NDArray[np.int64]
    starts: NDArray[np.int64]
    refusals: int


def _play(design: Design, folder: Path, command: list[str], words: Words) -> Stream:
    listed = (np.asarray(word).tolist() for word in words)
    frames = [plain_bench.Frame(word, is_marked=len(word) < design.code.n) for word in listed]
    script, wanted = plain_bench.script(design, frames), len(words) * design.code.k
    record = plain_bench.play(design, folder, command, script)
    if isinstance(record, str):
        raise tools.ToolError(record)
    (beats,) = record.stretches
    if len(beats) != wanted:
        raise tools.ToolError(f"{design.module} gave {len(beats)} known beats of {wanted}")
    messages, _, users = beats.T.reshape(3, len(words), -1)
    user, first = users[:, 0], record.entries[0]
    is_late = np.array([*map(design.interface.is_late, user.tolist())])
    counts = np.select([is_late, user % 2 == 1], [LATE, FAILED], user >> 1)
    return Stream(messages, counts, record.entries - first, record.starts - first, record.refusals)


@contextmanager
def compiled(design: Design, simulator: str) -> Iterator[Callable[[Words], Stream]]:
    """A function that streams words. It raises `ToolError` if a beat is missing or unknown."""
    with folders.scratch() as folder:
        (folder / "core.v").write_text(design.verilog, "utf-8")
        command = plain_bench.build(design, folder, ["core.v"], simulator)
        yield partial(_play, design, folder, command)


def stream(design: Design, words: Words, simulator: str = "icarus") -> Stream:
    with compiled(design, simulator) as play:
        return play(words)
