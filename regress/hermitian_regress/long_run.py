"""The test `long_run`: thousands of words through a decoder, against the model.

Some of a decoder's logic matters in one word of a thousand. cocotb watches every clock and is too
slow to find those, so this test runs the plain Verilog bench.
"""

from collections.abc import Sequence
from pathlib import Path

from hermitian_hdl import Design
from hermitian_regress import long_run_words, plain_bench
from hermitian_regress.plain_scoring import Run, Scored
from hermitian_testbench.records import Outcome
from hermitian_testbench.sequences.decoding import is_decoder
from hermitian_testbench.sequences.registry import Test

TEST, FACTS = "long_run", Test(("decoding",), is_decoder, top="plain")


class LongRun:
    """`switch` names an extra input of the core, for `play` to set."""

    def __init__(
        self, design: Design, seed: int, switch: str | None = None, *, in_icarus: bool = False
    ) -> None:
        self._design, self._seed, self._switch = design, seed, switch
        self._scored = Scored(TEST, design, [*long_run_words.frames(design, seed, in_icarus)])

    def build(self, folder: Path, sources: Sequence[str]) -> list[str]:
        """Compile, and return the command for `play`."""
        return plain_bench.build(
            self._design, folder, sources, seed=self._seed, switch=self._switch
        )

    def play(self, folder: Path, command: Sequence[str], *, switch: bool = False) -> Run:
        plusargs = ["+stalls", "+switch"] if switch else ["+stalls"]
        return self._scored.play(folder, [*command, *plusargs])


def run(design: Design, seed: int, folder: Path, command: Sequence[str]) -> Outcome:
    test = LongRun(design, seed, in_icarus=plain_bench.is_icarus(command))
    return test.play(folder, command).outcome
