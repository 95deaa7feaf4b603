"""How many engines a decoder has, and how large its numbers and memories can grow.

The *footprint* is the set of monomials below every locator's leading term. It has one for each
error found, and holds each factor of its members, whatever the syndromes are. The decoder
stops when it has more than t members, so none has a ν above t. Each erasure adds a member too, and
lowers t by a half.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from hermitian import HermitianCode, staircase
from hermitian_hdl.parameters import Parameters, bits
from hermitian_interface.ports import MOST_SAVED

_MOST_SLOTS = 32
_WIDEST = 4  # a wider engine would spend most of its time waiting for its own results
_SPARE_SLOTS = 6  # behind a word that is late: for its way out, and for short frames


@dataclass(frozen=True)
class Sizes(Parameters):
    """A *level* is q orders in a row, from a multiple of q, and a *row* of memory has a
    polynomial's coefficients for one level. The decoder's solvers sweep `unroll` rows a clock
    between them.

    A core that never stalls waits for an engine while at least so many `waiting_words` come in.
    """

    waiting_words: int = 0

    @cached_property
    def of_codes(self) -> "list[Sizes]":
        """Those of a core for each of the `codes` alone."""
        return [self.alone(code) for code in self.codes]

    def alone(self, code: HermitianCode) -> "Sizes":
        return replace(self, code=code, per_frame=False, distances=(), channels=1)

    @property
    def engines(self) -> int:
        """A second engine gains more than a wider one, whose Chien search is no faster."""
        return max(-(-self.unroll // _WIDEST), min(self.unroll, 2))

    @property
    def width(self) -> int:
        """The rows that one engine sweeps on each clock."""
        return self.unroll // self.engines

    @property
    def in_pipelines(self) -> int:
        """The words that fit into the fixed pipelines, which is none unless they are short."""
        return (2 * self.q + 24) // self.code.n

    @property
    def buffer_slots(self) -> int:
        """The words in flight: one coming in, one going out, and two in each engine. All but the
        smallest core have room for a queue too."""
        queue = self.engines + 1 if self.overlaps else 0
        usual = min(1 << bits(1 + 2 * self.engines + queue + self.in_pipelines), _MOST_SLOTS)
        waiting = self.waiting_words + _SPARE_SLOTS + self.in_pipelines
        return max(usual, 1 << bits(waiting - 1)) if self.never_stall else usual

    @property
    def has_ring(self) -> bool:
        """Whether a shorter word takes less of the buffer. Otherwise each has a slot."""
        return self.never_stall and self.per_frame

    @property
    def most_words(self) -> int:
        """In the buffer, rounded up to a power of two."""
        if not self.has_ring:
            return self.buffer_slots
        return 1 << bits(self.buffer_slots * self.code.n // min(self.least_lengths))

    @property
    def groups(self) -> int:
        """With several channels, the frames that wait to be taken apart: one coming in and one
        going on. A core that never stalls has room for those that short frames put ahead."""
        return 2 + MOST_SAVED if self.never_stall else 2

    @property
    def deadline(self) -> int:
        """With so many words in its buffer, a core that never stalls waits for no engine."""
        return self.buffer_slots - _SPARE_SLOTS - self.in_pipelines

    def longest_queue(self, took: int) -> int:
        """How many words may wait for an engine, if the latest solvers `took` so many words'
        time. The first of them must have time to wait for the Chien search, and to pass it."""
        margin = 3 + self.in_pipelines
        return max(self.deadline - 3 * took - margin, margin - 1)

    @property
    def queued(self) -> int:
        """The words whose syndromes one engine can hold. If the core never stalls, the others
        wait outside."""
        return 2 if self.never_stall else 1 << bits(-(-self.buffer_slots // self.engines) - 1)

    @property
    def overlaps(self) -> bool:
        """Whether a solver starts on a word while its Chien search has the one before. That takes
        room for the syndromes of both, which the smallest core saves."""
        return self.unroll > 1

    @property
    def results(self) -> int:
        """The words whose errors one engine can hold."""
        return 2 if self.overlaps or self.never_stall else 1

    @property
    def result_places(self) -> int:
        """How many the pointers to those must tell apart. The corrector may send two words as late
        that the engine still has, and so get ahead of it."""
        return self.results + 2 if self.never_stall else self.results

    @property
    def stores(self) -> int:
        """The words whose syndromes and erasures are kept until they go to an engine."""
        waiting, shortest = self.q + (11 if self.with_erasures else 3), min(self.least_lengths)
        if self.has_ring:  # short words may follow while a long one is delivered
            return max(
                self.buffer_slots, 1 << bits(self.deadline + (waiting + self.delivery) // shortest)
            )
        if self.never_stall:
            return self.buffer_slots
        # A short word starts in a late column, so its erasures may overtake those of the one
        # before.
        ahead = 2 if self.per_frame and self.with_erasures else 1
        return 1 << bits(ahead + waiting // shortest)

    @property
    def delivery(self) -> int:
        """The clocks that it takes to give an engine a word's syndromes, and its erasures."""
        return max(self.code.row_checks[0] * self.q, self.columns if self.with_erasures else 0)

    @cached_property
    def most_lost(self) -> int:
        """A word is flagged if more symbols than this are missing or erased."""
        return self.code.d - 1 if self.with_erasures else self.code.t

    def frontier(self, members: int) -> int:
        """The largest order in a footprint."""
        return max(int(staircase.last_orders(self.q)[members]), 0)

    @cached_property
    def top(self) -> int:
        """The highest level of a locator, whose leading term is x or y times a member of the
        footprint."""
        return (self.frontier(self.most_lost) + self.q + 1) // self.q

    @cached_property
    def last_check(self) -> int:
        """The largest order of a syndrome that the code checks."""
        return int(staircase.pole_orders(self.q)[staircase.checked(self.code.row_checks)].max())

    def settling_step(self, frontier: int, extent: int) -> int:
        """The last step that needs every track. The footprint of the errors alone ends at the
        order `frontier`, and with the erasures at `extent`."""
        return frontier + extent + 2 * (self.q + 1)

    def curve_step(self, frontier: int) -> int:
        """The last step that can show that a common zero of the locators is off the curve."""
        return frontier + self.q * (self.q + 1)

    def final_step(self, frontier: int, extent: int) -> int:
        return max(self.last_check, self.settling_step(frontier, extent), self.curve_step(extent))

    @cached_property
    def last_step(self) -> int:
        """Of any word."""
        mixes = (
            (v, self.most_lost - v if self.with_erasures else v) for v in range(self.code.t + 1)
        )
        return max(self.final_step(self.frontier(v), self.frontier(both)) for v, both in mixes)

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
        return bits(self.last_step + 4 * self.q + 16)

    @property
    def level_width(self) -> int:
        return self.order_width - bits(self.q - 1)

    @property
    def top_width(self) -> int:
        """For the top level of any track, active or not."""
        return bits(max(self.top, self.q - 1))

    @property
    def engine_bits(self) -> int:
        return bits(self.engines - 1)

    @property
    def store_bits(self) -> int:
        return bits(self.stores - 1)

    @property
    def count_width(self) -> int:
        return bits(self.code.t)
