"""The test `long_run`: thousands of words through a decoder, against the model.

Some of a decoder's logic matters in one word of a thousand. cocotb watches every clock and is too
slow to find those, so this test is a plain Verilog bench in Verilator.
"""

import re
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product, starmap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_interface import Interface
from hermitian_regress import verilator
from hermitian_testbench import patterns
from hermitian_testbench.records import Outcome
from hermitian_testbench.reference import Reference
from hermitian_tools import tools
from hermitian_tools.rendering import render

TEST = "long_run"
WORD_FILE = "word.hex"
_CLOCKS = 8_000_000  # if every word took its worst
_FEWEST_WORDS, _MOST_WORDS = 24, 6000
_RESETS, _SHORT_FRAMES, _MARKED = 0.04, 0.03, 0.7  # of the words
_MOST_IN_FLIGHT = 32
_LARGEST_Q_FOR_BITS = 8
_TOP = "hermitian_long_run"


class Run(NamedTuple):
    """Two runs with one `digest` had the same handshakes and beats on every clock."""

    outcome: Outcome
    digest: str


def _errors(code: HermitianCode, rng: np.random.Generator) -> Iterator[list[int]]:
    """Structured and random patterns, many of them at the edge of the reach."""
    while True:
        yield from patterns.structured(code, int(rng.integers(1 << 32)))
        for weight in (0, 0, code.t, code.t, code.t + 1, *rng.integers(code.t + 3, size=7)):
            values = rng.integers(1, code.field.order, code.n)
            yield (values * (rng.permutation(code.n) < weight)).tolist()


def _special_errors(interface: Interface) -> Iterable[Sequence[int]]:
    """Every syndrome if there are few. Otherwise each bit of each syndrome alone, since a decoder
    that overlooked one would take that word for clean."""
    if interface.q == 2:
        return interface.cosets()
    checks = sum(interface.row_checks) if interface.q <= _LARGEST_Q_FOR_BITS else 0
    return starmap(
        Reference(interface).word_with_syndrome, product(range(checks), range(interface.width))
    )


class LongRun:
    """The words and their answers. `switch` names an extra input of the core, for `play` to set."""

    def __init__(self, design: Design, seed: int, switch: str | None = None) -> None:
        code, interface, rng = design.code, design.interface, np.random.default_rng(abs(seed))
        fitting = _CLOCKS // design.manifest["clocks_per_word"]
        usual = islice(_errors(code, rng), min(max(fitting, _FEWEST_WORDS), _MOST_WORDS))
        special = [*_special_errors(interface)]
        errors = [*usual, *special]
        codewords = code.encode(code.field.Random((len(errors), code.k), seed=rng))
        self._words = np.asarray(codewords) ^ errors
        last, entries, self._firsts = 1 << interface.lane_width, list[int](), [0]
        for number, word in enumerate(self._words):
            may_spoil = number < len(errors) - len(special)
            if number and may_spoil and rng.random() < _RESETS:
                entries.append(2 * last)
                self._firsts.append(number)
            is_short = may_spoil and rng.random() < _SHORT_FRAMES
            length = int(rng.integers(1, code.n)) if is_short else code.n
            word[length:] = 0
            entries += word[:length].tolist()
            entries[-1] |= last * (length < code.n or rng.random() < _MARKED)
        messages, counts = code.decode(self._words, errors=True)
        users = np.where(counts < 0, 1, counts << 1).astype(np.int64)
        self._beats = np.asarray(messages) + 2 * last * users[:, None]
        self._beats[:, -1] += last
        self._entries, self._seed = "".join(f"{entry:x}\n" for entry in entries), seed
        self._bench = render(
            "hermitian_regress",
            "long_run.v",
            top=_TOP,
            core=design.module,
            switch=switch,
            interface=interface,
            entries=len(entries),
            most_beats=self._beats.size,
            thinking_time=design.manifest["empty_latency"],
        )

    def build(self, folder: Path, sources: Sequence[str]) -> list[str]:
        """Compile, and return the command for `play`."""
        (folder / "long_run.hex").write_text(self._entries)
        (folder / "long_run.v").write_text(self._bench)
        return verilator.build_bench(folder, ["long_run.v", *sources], _TOP, self._seed)

    def play(self, folder: Path, command: Sequence[str], *, switch: bool = False) -> Run:
        start = time.monotonic()
        status, log = tools.run([*command, *["+switch"] * switch], folder, "simulation.log")
        end = re.search(r"^@end (\d+) (\w+)", log, re.MULTILINE)
        if status or not end:
            return Run(Outcome(TEST, f"the simulator stopped: {tools.first_error(log)}"), "")
        outcome = Outcome(TEST, clocks=int(end[1]), seconds=time.monotonic() - start)
        stretches = [
            re.findall(r"^@(\d+)$", each, re.MULTILINE) for each in log.split("@reset")[1:]
        ]
        self._score(outcome, stretches, folder)
        return Run(outcome, end[2])

    def _score(self, outcome: Outcome, stretches: list[list[str]], folder: Path) -> None:
        """Between two resets the beats must be the model's, up to the words that were dropped."""
        count, k = self._beats.shape
        ends = [*self._firsts[1:], count]
        for number, (first, end) in enumerate(zip(self._firsts, ends, strict=True)):
            seen, wanted = np.array(stretches[number], np.int64), self._beats[first:end].ravel()
            wrong = np.flatnonzero(seen[: len(wanted)] != wanted[: len(seen)])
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
