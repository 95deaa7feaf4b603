"""The stimulus of a syndrome core."""

from collections.abc import Iterator, Sequence

from hermitian_testbench.kinds import base
from hermitian_testbench.kinds.base import Frame, Transmission, added
from hermitian_testbench.records import CheckFailed


class Stimulus(base.Stimulus):
    def after_reset(self, number: int) -> Iterator[Frame]:
        """Only a clean word shows a flag that has outlived the reset."""
        yield Frame(self.codeword())

    def weights(self, count: int) -> Iterator[int]:
        """None, one, the most that must be detected, random numbers below d, and none again."""
        most = self.reference.distance() - 1
        yield from (0, 1, most)
        yield from (self.random.randint(1, most) for _ in range(count))
        yield 0

    def syndromes(self, word: Sequence[int], weight: int) -> list[int]:
        """Of a word with fewer than d errors."""
        syndromes = self.reference.syndromes(word)
        if any(syndromes) != bool(weight):
            raise CheckFailed(f"the model misjudges {weight} errors")
        return syndromes

    def transmissions(self, count: int) -> Iterator[Transmission]:
        for weight in self.weights(count):
            message, errors = self.symbols(), self.errors(weight)
            codeword = self.reference.codeword(message)
            syndromes = self.syndromes(added(codeword, errors), weight)
            yield Transmission(Frame(message, response=syndromes), codeword, errors)
