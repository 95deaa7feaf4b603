"""Frames through the plain bench, scored against the model."""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_hdl.decoder.sizes import MOST_BAYS
from hermitian_interface.episodes import Episode, trace_text
from hermitian_regress import plain_bench
from hermitian_regress.plain_bench import Frame
from hermitian_testbench.kinds.decoder import word_bins
from hermitian_testbench.records import Outcome

_WORD_FILE = "word.hex"
_MOST_IN_FLIGHT = MOST_BAYS + 8  # very short words also fit in the pipelines


class Run(NamedTuple):
    """Two runs with one `digest` had the same handshakes and beats on every clock."""

    outcome: Outcome
    digest: str


class Scored:
    """A test's frames, with the model's answers."""

    def __init__(self, test: str, design: Design, frames: Sequence[Frame]) -> None:
        self._test, self._design, self._frames = test, design, frames
        self._script, code = plain_bench.script(design, frames), design.code
        self._firsts = [0, *(at + 1 for at, f in enumerate(frames) if f.reset_at is not None)]
        self._words = words = np.zeros((len(frames), code.n), np.int64)
        for word, frame in zip(words, frames, strict=True):
            word[: len(frame.symbols)] = frame.symbols
        messages, self._counts = code.decode(words, errors=True)
        lasts = np.arange(code.k) == code.k - 1
        users = np.where(self._counts < 0, 1, self._counts << 1)
        self._beats = np.dstack(np.broadcast_arrays(np.asarray(messages), lasts, users[:, None]))

    def play(self, folder: Path, command: Sequence[str]) -> Run:
        start = time.monotonic()
        record = plain_bench.play(self._design, folder, command, self._script)
        if isinstance(record, str):
            return Run(Outcome(self._test, record), "")
        outcome = Outcome(self._test, clocks=record.clocks, seconds=time.monotonic() - start)
        checked, outcome.failure = self._score(record.stretches, folder)
        hits = Counter(" / ".join(each) for at in checked for each in self._bins(at))
        outcome.words, outcome.covered = len(checked), dict(hits)
        return Run(outcome, record.digest)

    def _follows_reset(self, at: int) -> bool:
        return at > 0 and self._frames[at - 1].reset_at is not None

    def _bins(self, at: int) -> list[tuple[str, str, str]]:
        traits, corrected = self._frames[at].traits, int(self._counts[at])
        return word_bins(self._design.interface, corrected, traits, self._follows_reset(at))

    def _score(
        self, stretches: list[NDArray[np.int64]], folder: Path
    ) -> tuple[list[int], str | None]:
        """The words that came out right, and the first failure. Between two resets the beats must
        be the model's, up to the words that the second reset dropped."""
        checked, k = list[int](), self._design.code.k
        ends = [*self._firsts[1:], len(self._frames)]
        for number, (first, end) in enumerate(zip(self._firsts, ends, strict=True)):
            seen, wanted = stretches[number], self._beats[first:end].reshape(-1, 3)
            wrong = np.flatnonzero((seen[: len(wanted)] != wanted[: len(seen)]).any(axis=1))
            words, beat = divmod(int(wrong[0]) if len(wrong) else min(len(seen), len(wanted)), k)
            checked += range(first, at := first + words)
            was_reset = number + 1 < len(stretches)
            if len(wrong):
                return checked, f"word {at} is wrong at beat {beat}{self._save(at, folder)}"
            if len(seen) > len(wanted):
                return checked, f"rule 1: a beat came when no word was due, after word {end - 1}"
            if at + _MOST_IN_FLIGHT * was_reset < end:
                return checked, f"hang: word {at} did not come out{self._save(at, folder)}"
            if not was_reset and number + 1 < len(ends):
                return checked, f"hang: the core took no more input after word {at - 1}"
        return checked, None

    def _save(self, at: int, folder: Path) -> str:
        """Write this word, and a trace. If a reset came shortly before, the trace starts there."""
        first = next((each for each in (at, at - 1) if self._follows_reset(each)), at)
        frames, before = self._frames[first : at + 1], self._frames[first - 1]
        episode = Episode([[*f.symbols] for f in frames], [f.is_marked for f in frames], [], [])
        if first and before.reset_at is not None:
            earlier = Episode([[*before.symbols]], [before.is_marked], [], [])
            # A core takes no beat on the first clock after a reset.
            episode = Episode(episode.frames, episode.marked, [], [], earlier, before.reset_at + 1)
        name = f"{self._test}.json"
        np.savetxt(folder / _WORD_FILE, self._words[None, at], "%x")
        (folder / name).write_text(trace_text(self._design.interface, episode))
        return f"{', just after a reset' * self._follows_reset(first)}; --replay can play {name}"
