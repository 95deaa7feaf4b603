"""The shape of a code's array, which needs no model to be loaded."""

from dataclasses import dataclass
from functools import cached_property

RowChecks = tuple[int, ...]


def _splittings(q: int, a: int, b: int) -> int:
    """ν of the monomial x^a·y^b."""
    return (a + 1) * (b + 1) + max(a - q, 0) * (q - 1 - b)


def improved(q: int, distance: int) -> RowChecks:
    """The checks of Feng and Rao's improved code: the monomials whose ν is below the distance.
    In each row, ν is the greater of two lines in a, so the nearer crossing counts."""
    return tuple(
        min((distance - 1) // (b + 1), (distance - b - 2) // q + q - b, q * q) for b in range(q)
    )


def order_bound(row_checks: RowChecks) -> int:
    """d, the least ν of a monomial that is not checked."""
    q = len(row_checks)
    return min(_splittings(q, a, b) for b, a in enumerate(row_checks) if a < q * q)


def shortest_length(row_checks: RowChecks) -> int:
    """A word has every column with parity, and a message symbol."""
    are_all_parity = row_checks[0] == row_checks[-1]
    return len(row_checks) * (row_checks[0] + 1 if are_all_parity else row_checks[0])


@dataclass(frozen=True)
class Shape:
    """A word is an array of q rows, sent column by column. Shortening has `dropped` columns."""

    q: int
    row_checks: RowChecks
    poly: int
    dropped: int

    @property
    def columns(self) -> int:
        return self.q**2 - self.dropped

    @property
    def n(self) -> int:
        return self.q * self.columns

    @property
    def k(self) -> int:
        return self.n - sum(self.row_checks)

    @property
    def width(self) -> int:
        """The bits of a symbol."""
        return 2 * (self.q.bit_length() - 1)

    @cached_property
    def distance(self) -> int:
        """d."""
        return order_bound(self.row_checks)

    @property
    def t(self) -> int:
        """The errors that the code corrects."""
        return (self.distance - 1) // 2

    @property
    def erased(self) -> int:
        """In a frame, this bit above a symbol marks it as erased."""
        return 1 << self.width

    @cached_property
    def parity_counts(self) -> list[int]:
        columns = self.columns
        return [sum(j >= columns - count for count in self.row_checks) for j in range(columns)]

    def is_parity(self, position: int) -> bool:
        column, row = divmod(position, self.q)
        return row >= self.q - self.parity_counts[column]

    @cached_property
    def message_positions(self) -> list[int]:
        return [at for at in range(self.n) if not self.is_parity(at)]
