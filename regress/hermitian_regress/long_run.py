"""The test `long_run`: thousands of words through a decoder, against the model.

Some of a decoder's logic matters in one word of a thousand. cocotb watches every clock and is too
slow to find those, so this test runs the plain Verilog bench in Verilator.
"""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_regress import long_run_words
from hermitian_regress.plain_bench import Frame, PlainBench
from hermitian_testbench.records import Outcome
from hermitian_testbench.scenarios.decoding import is_decoder
from hermitian_testbench.scenarios.registry import Test

TEST = "long_run"
TESTS = {TEST: Test(("decoding",), is_decoder, top="plain")}
WORD_FILE = "word.hex"
_MOST_IN_FLIGHT = 32


class Run(NamedTuple):
    """Two runs with one `digest` had the same handshakes and beats on every clock."""

    outcome: Outcome
    digest: str


class LongRun:
    """It plays `frames`, or else the usual ones for this seed, and scores what comes out.

    `switch` names an extra input of the core, for `play` to set.
    """

    def __init__(
        self, design: Design, seed: int, switch: str | None = None, frames: Sequence[Frame] = ()
    ) -> None:
        code, frames = design.code, frames or [*long_run_words.frames(design, seed)]
        self._words = np.zeros((len(frames), code.n), np.int64)
        for word, frame in zip(self._words, frames, strict=True):
            word[: len(frame.symbols)] = frame.symbols
        self._firsts = [0, *(at for at, frame in enumerate(frames) if frame.follows_reset)]
        messages, counts = code.decode(self._words, errors=True)
        lasts, users = np.arange(code.k) == code.k - 1, np.where(counts < 0, 1, counts << 1)
        self._beats = np.dstack(np.broadcast_arrays(np.asarray(messages), lasts, users[:, None]))
        self._bench, self._seed = PlainBench(design, frames, stalls=True, switch=switch), seed

    def build(self, folder: Path, sources: Sequence[str]) -> list[str]:
        """Compile, and return the command for `play`."""
        return self._bench.build(folder, sources, seed=self._seed)

    def play(self, folder: Path, command: Sequence[str], *, switch: bool = False) -> Run:
        start = time.monotonic()
        record = self._bench.play(folder, [*command, *["+switch"] * switch])
        if isinstance(record, str):
            return Run(Outcome(TEST, record), "")
        outcome = Outcome(TEST, clocks=record.clocks, seconds=time.monotonic() - start)
        self._score(outcome, record.stretches, folder)
        return Run(outcome, record.digest)

    def _score(self, outcome: Outcome, stretches: list[NDArray[np.int64]], folder: Path) -> None:
        """Between two resets the beats must be the model's, up to the words that were dropped."""
        count, k, _ = self._beats.shape
        ends = [*self._firsts[1:], count]
        for number, (first, end) in enumerate(zip(self._firsts, ends, strict=True)):
            seen, wanted = stretches[number], self._beats[first:end].reshape(-1, 3)
            wrong = np.flatnonzero((seen[: len(wanted)] != wanted[: len(seen)]).any(axis=1))
            word, beat = divmod(int(wrong[0]) if len(wrong) else len(seen), k)
            dropped = _MOST_IN_FLIGHT * (number + 1 < len(stretches))
            outcome.words += word
            if len(wrong):
                outcome.failure = (
                    f"word {first + word} is wrong at beat {beat}; it is in {WORD_FILE}"
                )
                np.savetxt(folder / WORD_FILE, self._words[None, first + word], "%x")
            elif len(seen) > len(wanted):
                outcome.failure = f"rule 1: a beat came when no word was due, after word {end - 1}"
            elif first + word + dropped < end or (end < count and not dropped):
                outcome.failure = f"hang: word {first + word} did not come out"
            if outcome.failure:
                return
