"""The test `reset_each_clock`: a reset on each clock of each kind of word, with each kind after it.

A register that lacks its reset may matter on only one clock, and only to one kind of word.
"""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from random import Random

from hermitian_hdl import Design
from hermitian_regress import plain_bench
from hermitian_regress.plain_bench import Frame
from hermitian_regress.plain_scoring import Scored
from hermitian_testbench.kinds.decoder import Stimulus
from hermitian_testbench.records import Outcome
from hermitian_testbench.reference import Reference
from hermitian_testbench.scenarios.decoding import is_decoder
from hermitian_testbench.scenarios.registry import Test

TEST, FACTS = "reset_each_clock", Test(("reset", "decoding"), is_decoder, top="plain")
_WORK = 320_000_000  # clocks times q², since a clock of a longer code costs more


def run(design: Design, seed: int, folder: Path, command: Sequence[str]) -> Outcome:
    interface, random = design.interface, Random(seed)
    stimulus = Stimulus(interface, Reference(interface), random, seed)
    words = [stimulus.of_kind(kind).symbols for kind in stimulus.word_kinds]

    # Anyone's Verilog has times of its own, so each word first goes through alone.
    alone = [Frame(word, is_awaited=True) for word in words]
    record = plain_bench.play(design, folder, command, plain_bench.script(design, alone))
    if isinstance(record, str) or len(record.starts) != len(words):
        return Scored(TEST, design, alone).play(folder, command).outcome
    lengths = (record.starts - record.entries + interface.n).tolist()

    resets = [
        Frame(word, reset_at=clock)
        for word, length in zip(words, lengths, strict=True)
        for clock in range(1, length + 1)
    ]
    cost = len(words) * max(lengths) // 2 + sum(
        lengths
    )  # of one of those, with every word after it
    count = min(max(_WORK // interface.q**2 // cost, len(words)), len(resets))
    chosen = [resets[at] for at in sorted(random.sample(range(len(resets)), count))]
    frames = [frame for pair in product(chosen, alone) for frame in pair]
    outcome = Scored(TEST, design, frames).play(folder, command).outcome
    if count < len(resets):
        outcome.left_out = f"a reset on {len(resets) - count:,} of {len(resets):,} clocks"
    return outcome
