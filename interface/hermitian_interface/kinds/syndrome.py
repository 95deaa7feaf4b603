"""A syndrome core takes a word, and gives its n − k syndromes and a flag."""

from collections.abc import Sequence
from functools import cached_property

from hermitian_interface.kinds.base import Interface, Model


class SyndromeCore(Interface):
    kind = "syndrome"
    takes = "word"
    gives = "syndromes"

    @property
    def meanings(self) -> dict[str, str]:
        in_lanes = "S(a,b) in lane b of beat a, or zero where that is not a check"
        return {
            "s_axis_tdata": "The received word",
            "m_axis_tdata": "S(a,b), ordered by a, then b" if self.lanes == 1 else in_lanes,
            "m_axis_tuser": "Set on a word's last beat if any of its syndromes is not zero",
        }

    @property
    def period(self) -> int:
        """With several channels, no syndrome leaves until the last word's rows are all stored. That
        costs time only if the message is shorter than a column."""
        waiting = self.q * self.channels if self.channels > 1 else 0
        return max(self.clocks_per_word, self.beats_out + waiting)

    @cached_property
    def output_cells(self) -> list[tuple[int, int]]:
        """S(a,b) is in the row b and the column a."""
        cells = [(b, a) for a in range(self.row_checks[0]) for b in range(self.q)]
        return [(b, a) for b, a in cells if self.lanes > 1 or a < self.row_checks[b]]

    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        return model.syndromes(frame)

    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        return [0] * sum(self.row_checks)

    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        values = iter(response)
        symbols = [next(values) if a < self.row_checks[b] else 0 for b, a in self.output_cells]
        return symbols, [0] * (self.word.beats_out - 1) + [int(any(response))]


class Loopback(SyndromeCore):
    """The regression's own device: an encoder that feeds a syndrome core."""

    kind = "loopback"
    takes = "message"
