"""The stimulus of a syndrome core."""

from collections.abc import Iterator, Sequence

from hermitian_testbench.kinds import base
from hermitian_testbench.kinds.base import Frame, added
from hermitian_testbench.records import CheckFailed


class Stimulus(base.Stimulus):
    def after_reset(self, number: int) -> Iterator[Frame]:
        """Only a clean word shows a flag that has outlived the reset."""
        yield Frame(self.codeword())

    def received(self, codeword: Sequence[int], errors: Sequence[int]) -> Frame:
        """Fewer than d errors must show in the syndromes."""
        word = added(codeword, errors)
        syndromes = self.reference.syndromes(word)
        if any(syndromes) != any(errors):
            raise CheckFailed("the model misjudges a word with fewer than d errors")
        return Frame(word, response=syndromes)
