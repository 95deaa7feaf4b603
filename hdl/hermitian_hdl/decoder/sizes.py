"""How large the decoder's numbers and memories can grow, whatever the input.

The orders that have no locator yet are closed under taking parts, for any sequence of syndromes,
and the decoder gives up when there are more than t of them. So none has a ν above t.
"""

from dataclasses import dataclass
from functools import cached_property

from hermitian import HermitianCode, staircase

_MOST_UNITS = 16  # the count of errors is added up in two clocks
_UNITS_AN_ENGINE = 4


def bits(largest: int) -> int:
    return max(largest, 1).bit_length()


def unrolls(q: int) -> tuple[int, ...]:
    return tuple(1 << power for power in range(min(q, _MOST_UNITS).bit_length()))


@dataclass(frozen=True)
class Sizes:
    """A *level* is a power of x, and a word of memory has a level's q coefficients."""

    code: HermitianCode
    units: int

    @property
    def q(self) -> int:
        return self.code.q

    @property
    def slots(self) -> int:
        """The tracks that each unit serves in turn."""
        return self.q // self.units

    @property
    def engines(self) -> int:
        """The tracks that the root search evaluates at once."""
        return max(1, self.units // _UNITS_AN_ENGINE)

    @property
    def columns(self) -> int:
        return self.code.n // self.q

    @property
    def bays(self) -> int:
        """A word in each of four stages, or enough short words to cover the pipeline's delay."""
        return 1 << (2 + (self.q + 16) // self.code.n).bit_length()

    @cached_property
    def _last_light_order(self) -> int:
        return int(staircase.last_orders(self.q)[self.code.t])

    @cached_property
    def last_check(self) -> int:
        """The largest order of a syndrome that the code checks."""
        return int(staircase.pole_orders(self.q)[staircase.checked(self.code.row_checks)].max())

    @property
    def largest_order(self) -> int:
        """Of a locator."""
        return max(self._last_light_order + self.q, self.q**2 - 1)

    @property
    def margin(self) -> int:
        """The levels by which the steps must pass a locator's order. By then it is final, and the
        syndromes that its evaluator reads are known."""
        return max(self._last_light_order, self.q**2 - self.q - 1) // self.q + 1

    @property
    def last_step(self) -> int:
        return max(self.largest_order + self.margin * self.q - 1, self.last_check)

    @property
    def degree(self) -> int:
        """The top level of a locator."""
        return self.largest_order // self.q

    @property
    def top_syndrome(self) -> int:
        """The top level of a syndrome that is read."""
        return (self.last_step + 1) // self.q

    def folded(self, a: int) -> int:
        """The level below q² that has the same syndromes, as x^(q²) = x at every point."""
        return a and (a - 1) % (self.q**2 - 1) + 1

    @property
    def degree_width(self) -> int:
        return bits(self.degree)

    @property
    def term_width(self) -> int:
        """For the levels of an evaluator, which has up to q more than its locator."""
        return bits(self.degree + self.q)

    @property
    def table_width(self) -> int:
        return bits(self.top_syndrome)

    @property
    def level_width(self) -> int:
        """For a shift or a difference of two, with its sign."""
        return bits(self.top_syndrome + 2 * self.q + self.degree + 2) + 1

    @property
    def count_width(self) -> int:
        return bits(self.code.t)
