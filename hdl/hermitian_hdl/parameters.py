"""What a core is built from: its code, its options, and the widths that follow from those."""

from dataclasses import dataclass
from functools import cached_property

from hermitian import HermitianCode, staircase
from hermitian_interface.options import Options


def bits(largest: int) -> int:
    """The width of a number that can be so large."""
    return max(largest, 1).bit_length()


@dataclass(frozen=True)
class Parameters(Options):
    """A frame has a word of the `code` for each of its `channels`. With `per_frame`, it may instead
    be shorter, and of the improved code for one of the `distances`.

    Such a code's checks are among those of `code`, and a shorter word only lacks its first columns.
    So all frames count their columns as the longest does, and start further on.
    """

    code: HermitianCode

    @property
    def q(self) -> int:
        return self.code.q

    @property
    def columns(self) -> int:
        return self.code.n // self.q

    @property
    def symbol_bits(self) -> int:
        return self.code.field.degree

    @property
    def row_bits(self) -> int:
        return bits(self.q - 1)

    @property
    def row_count_bits(self) -> int:
        return bits(self.q)

    @property
    def column_index_bits(self) -> int:
        return bits(self.columns - 1)

    @property
    def channel_bits(self) -> int:
        return bits(self.channels - 1)

    @property
    def code_bits(self) -> int:
        return bits(len(self.distances))

    @cached_property
    def codes(self) -> list[HermitianCode]:
        """By the number in a control beat, and at the full length."""
        n, poly = self.code.n, int(self.code.field.irreducible_poly)
        improved = (HermitianCode(self.q, distance=each, n=n, poly=poly) for each in self.distances)
        return [self.code, *improved]

    def code_of(self, number: int, first_column: int) -> HermitianCode:
        """That of one frame."""
        checks, poly = self.codes[number].row_checks, int(self.code.field.irreducible_poly)
        n = self.code.n - self.q * first_column
        return HermitianCode(self.q, row_checks=checks, n=n, poly=poly)

    @cached_property
    def least_lengths(self) -> list[int]:
        """For each code."""
        if not self.per_frame:
            return [self.code.n]
        return [staircase.shortest_length(code.row_checks) for code in self.codes]
