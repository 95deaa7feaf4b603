"""Frames through the plain bench, scored against the model."""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_interface.episodes import Episode, trace_text
from hermitian_interface.kinds.decoder import FAILED, GIVEN_UP, Kind
from hermitian_regress import plain_bench
from hermitian_regress.plain_bench import Frame
from hermitian_testbench.kinds.base import given_up_bin
from hermitian_testbench.kinds.decoder import word_bins
from hermitian_testbench.records import Outcome

_WORD_FILE = "word.hex"
_ANYONES_BUFFER, _IN_PIPELINES = 32, 8  # in words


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
        assert isinstance(design.interface, Kind)
        self._kind = kind = design.interface
        erased, self._words = np.divmod([kind.completed(f.symbols) for f in frames], kind.erased)
        messages, self._counts = code.decode(self._words, erasures=erased > 0, errors=True)
        self._messages, self._received = np.asarray(messages), self._words[:, code.info_positions]
        is_hopeless = np.array([kind.is_hopeless(frame.symbols) for frame in frames])
        self._messages[is_hopeless], self._counts[is_hopeless] = self._received[is_hopeless], FAILED

    def _is_given_up(self, at: int, user: int) -> bool:
        """Whether a word says so, and may be. One that is awaited has none behind it."""
        frame, kind = self._frames[at], self._kind
        says_so = kind.is_given_up(user) and not frame.is_awaited
        return says_so and kind.given_up(frame.symbols, [self._counts[at]]) is not None

    def _wanted(self, words: slice, seen: NDArray[np.int64]) -> NDArray[np.int64]:
        """The beats of these words. It notes those that the beats `seen` rightly give up."""
        k, numbers = self._design.code.k, range(len(self._frames))[words]
        for at, user in zip(numbers, seen[::k, 2].tolist(), strict=False):
            self._late[at] = self._is_given_up(at, user)
        late = self._late[words]
        messages = np.where(late[:, None], self._received[words], self._messages[words])
        counts = np.where(late, GIVEN_UP, self._counts[words]).tolist()
        users = np.array([*map(self._kind.user, counts)], np.int64)[:, None]
        return np.dstack(np.broadcast_arrays(messages, np.arange(k) == k - 1, users)).reshape(-1, 3)

    def play(self, folder: Path, command: Sequence[str]) -> Run:
        start = time.monotonic()
        record = plain_bench.play(self._design, folder, command, self._script)
        if isinstance(record, str):
            return Run(Outcome(self._test, record), "")
        outcome = Outcome(self._test, clocks=record.clocks, seconds=time.monotonic() - start)
        self._late = np.zeros(len(self._frames), bool)
        checked, outcome.failure = self._score(record.stretches, folder)
        hits = Counter(" / ".join(each) for at in checked for each in self._bins(at))
        outcome.words, outcome.covered = len(checked), dict(hits)
        return Run(outcome, record.digest)

    def _follows_reset(self, at: int) -> bool:
        return at > 0 and self._frames[at - 1].reset_at is not None

    def _bins(self, at: int) -> list[tuple[str, str, str]]:
        frame, kind, corrected = self._frames[at], self._kind, int(self._counts[at])
        if self._late[at]:
            return [given_up_bin(is_short=len(frame.symbols) < kind.n)]
        return word_bins(kind, frame.symbols, corrected, frame.traits, self._follows_reset(at))

    def _score(
        self, stretches: list[NDArray[np.int64]], folder: Path
    ) -> tuple[list[int], str | None]:
        """The words that came out right, and the first failure. Between two resets the beats must
        be the model's, up to the words that the second reset dropped."""
        checked, k = list[int](), self._design.code.k
        most_in_flight = max(self._design.plan.bays, _ANYONES_BUFFER) + _IN_PIPELINES
        ends = [*self._firsts[1:], len(self._frames)]
        for number, (first, end) in enumerate(zip(self._firsts, ends, strict=True)):
            wanted = self._wanted(slice(first, end), seen := stretches[number])
            wrong = np.flatnonzero((seen[: len(wanted)] != wanted[: len(seen)]).any(axis=1))
            words, beat = divmod(int(wrong[0]) if len(wrong) else min(len(seen), len(wanted)), k)
            checked += range(first, at := first + words)
            was_reset = number + 1 < len(stretches)
            if len(wrong):
                return checked, f"word {at} is wrong at beat {beat}{self._save(at, folder)}"
            if len(seen) > len(wanted):
                return checked, f"rule 1: a beat came when no word was due, after word {end - 1}"
            if at + most_in_flight * was_reset < end:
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
