"""A decoder takes a word, and gives its message and what it corrected."""

from collections.abc import Sequence
from functools import cached_property

from hermitian_interface.kinds.base import Interface, Model


class Kind(Interface):
    """A response is the message, and then the count of corrected symbols, or −1."""

    takes = "word"
    corrects = True

    @property
    def own_tests(self) -> tuple[str, ...]:
        common = ("most_errors", "error_counts", "structured_errors", "failures_in_turn", "phases")
        few_syndromes = self.q == 2 and sum(self.row_checks) <= 4
        return (*common, "loopback", "long_run", *["every_syndrome"] * few_syndromes)

    @property
    def meanings(self) -> dict[str, str]:
        return {
            "s_axis_tdata": "The received word",
            "m_axis_tdata": "The message, corrected, or else as it was received",
            "m_axis_tuser": "On every beat, bit 0 is set if the word cannot be corrected. "
            "The bits above count the corrected symbols.",
        }

    @property
    def user_width(self) -> int:
        return 1 + max(self.reach, 1).bit_length()

    @cached_property
    def input_positions(self) -> list[int]:
        return [*range(self.n)]

    @cached_property
    def output_cells(self) -> list[tuple[int, int]]:
        return [(at % self.q, at // self.q) for at in range(self.n) if not self.is_parity(at)]

    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        return model.decoded(frame)

    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        return [*(codeword[column * self.q + row] for row, column in self.output_cells), 0]

    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        *message, count = response
        return message, [1 if count < 0 else count << 1] * len(message)
