"""How many engines a decoder has, and how large its numbers and memories can grow.

The *footprint* is the set of monomials below every locator's leading term. It has one for each
error found, and holds each factor of its members, whatever the syndromes are. The decoder gives
up when it has more than t members, so none has a ν above t.
"""

from dataclasses import dataclass
from functools import cached_property

from hermitian import HermitianCode, staircase

UNROLLS = (1, 2, 4, 6, 8, 9, 12, 16, 20, 24, 28, 32)
MOST_BAYS = 32
_WIDEST = 4  # a wider engine would spend most of its time waiting for its own results


def bits(largest: int) -> int:
    return max(largest, 1).bit_length()


@dataclass(frozen=True)
class Sizes:
    """A *level* is q orders in a row, from a multiple of q, and a *row* of memory has a
    polynomial's coefficients for one level. The decoder's locators sweep `unroll` rows a clock
    between them."""

    code: HermitianCode
    unroll: int

    @property
    def q(self) -> int:
        return self.code.q

    @property
    def columns(self) -> int:
        return self.code.n // self.q

    @property
    def engines(self) -> int:
        """A second engine gains more than a wider one, whose finisher is no faster."""
        return max(-(-self.unroll // _WIDEST), min(self.unroll, 2))

    @property
    def width(self) -> int:
        """The rows that one engine sweeps on each clock."""
        return self.unroll // self.engines

    @property
    def bays(self) -> int:
        """The words in flight: one coming in, one going out, and two in each engine. All but the
        smallest core have room for a queue too. Short words must also cover the pipelines."""
        queue = (self.engines + 1) * self.overlaps
        pipelines = (2 * self.q + 24) // self.code.n
        return min(1 << bits(1 + 2 * self.engines + queue + pipelines), MOST_BAYS)

    @property
    def queued(self) -> int:
        """The words whose syndromes one engine can hold."""
        return 1 << bits(-(-self.bays // self.engines) - 1)

    @property
    def overlaps(self) -> bool:
        """Whether a locator starts on a word while its finisher has the one before. That takes
        room for the syndromes of both, which the smallest core saves."""
        return self.unroll > 1

    @property
    def results(self) -> int:
        """The words whose errors one engine can hold."""
        return 1 + self.overlaps

    @cached_property
    def frontier(self) -> int:
        """The largest order in a footprint."""
        return max(int(staircase.last_orders(self.q)[self.code.t]), 0)

    @property
    def top(self) -> int:
        """The highest level of a locator, whose leading term is x or y times a member of the
        footprint."""
        return (self.frontier + self.q + 1) // self.q

    @cached_property
    def last_check(self) -> int:
        """The largest order of a syndrome that the code checks."""
        return int(staircase.pole_orders(self.q)[staircase.checked(self.code.row_checks)].max())

    def settling_step(self, frontier: int) -> int:
        """The last step that needs every track, if the footprint ends at this order."""
        return 2 * (frontier + self.q + 1)

    def curve_step(self, frontier: int) -> int:
        """The last step that can show that a common zero of the locators is off the curve."""
        return frontier + self.q * (self.q + 1)

    def final_step(self, frontier: int) -> int:
        return max(self.last_check, self.settling_step(frontier), self.curve_step(frontier))

    def evaluator_order(self, level: int) -> int:
        """The highest order in the evaluator of one level of a locator."""
        return self.q * (level + self.q) - 2

    def folded(self, a: int) -> int:
        """The power of x below q² that has the same syndromes, as x^(q²) = x at every point."""
        return a and (a - 1) % (self.q**2 - 1) + 1

    def is_unknown(self, order: int) -> bool:
        """Whether this is the order of a monomial whose syndrome the word does not give."""
        level, b = divmod(order, self.q)
        return level >= b and self.folded(level - b) >= self.code.row_checks[b]

    @property
    def order_width(self) -> int:
        """For a step. A word that is failing may take a few more, and the feed runs ahead."""
        return bits(self.final_step(self.frontier) + 4 * self.q + 16)

    @property
    def level_width(self) -> int:
        return self.order_width - bits(self.q - 1)

    @property
    def top_width(self) -> int:
        """For the top level of any track, born or not."""
        return bits(max(self.top, self.q - 1))

    @property
    def count_width(self) -> int:
        return bits(self.code.t)
