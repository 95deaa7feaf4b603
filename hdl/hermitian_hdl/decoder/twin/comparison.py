"""What each stage of a simulated decoder gave, beside what its model gives.

Each function takes a stage's wires and the words that it should have met, and yields a `Claim` for
each of its results.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Wire
from hermitian_hdl.decoder.chien_forney.chien_search import Errors, Narrowed, Scan
from hermitian_hdl.decoder.chien_forney.evaluator import Stock, Supply
from hermitian_hdl.decoder.corrector import Sent
from hermitian_hdl.decoder.dispatch import Delivery
from hermitian_hdl.decoder.key_equation import Copy, Feed, Handover
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Report
from hermitian_hdl.decoder.twin import Decoding
from hermitian_hdl.decoder.twin.evaluator import evaluator
from hermitian_hdl.decoder.twin.field import Array

Words = Sequence[tuple[int, Decoding]]  # each with its number since the reset


class Recording(Protocol):
    """A simulation, from a reset on."""

    def strobes(self, wire: Wire) -> list[int]:
        """The clocks on which it is high."""

    def at(self, wire: Wire, clock: int) -> int:
        """Its value, or −1 if that has an X."""


class Claim(NamedTuple):
    """With the claim that `is_last`, the stage is done with the word."""

    clock: int
    word: int
    subject: str
    seen: object
    wanted: object
    is_last: bool = False


def row_of(polynomial: Array, level: int, q: int) -> list[int]:
    terms = polynomial[level * q : (level + 1) * q].tolist()
    return [*terms, *[0] * (q - len(terms))]


def _nth(polynomials: Sequence[Array], track: int) -> Array:
    return polynomials[track] if 0 <= track < len(polynomials) else np.zeros(0, int)


class Comparison:
    def __init__(self, sizes: Sizes, recording: Recording) -> None:
        self._sizes, self._basis = sizes, TowerBasis(sizes.code.curve)
        self._strobes, self._at = recording.strobes, recording.at

    def symbols(self, wire: Wire, clock: int) -> list[int]:
        """As the model writes them."""
        bits = (self._at(each, clock) for each in wire.split(self._basis.width))
        return [self._basis.outer(each) if each >= 0 else each for each in bits]

    def _dropped(self, decoding: Decoding) -> int:
        """The core counts positions as its longest word does, and a model from its own start."""
        return self._sizes.code.n - decoding.code.n

    def _during(
        self, strobe: Wire, words: Words, ends: Sequence[int], lag: int = 0
    ) -> Iterator[tuple[int, int, Decoding]]:
        """Each strobe with its word. That changes after each of the `ends` but the first `lag`."""
        for clock in self._strobes(strobe):
            if 0 <= (at := bisect_left(ends, clock) - lag) < len(words):
                yield clock, *words[at]

    def damage(self, reports: Stream[Report], words: Words) -> Iterator[Claim]:
        for clock, (word, decoding) in zip(self._strobes(reports.valid), words, strict=False):
            seen = self._at(reports.payload.needs_engine, clock)
            wanted = int(decoding.located is not None)
            yield Claim(clock, word, "the flag of damage", seen, wanted, True)

    def syndromes(self, delivery: Delivery, words: Words) -> Iterator[Claim]:
        q = self._sizes.q
        due = ((*x, a, b) for x in words for a in range(x[1].code.row_checks[0]) for b in range(q))
        place = delivery.delivered_a, delivery.delivered_b
        for clock, (word, decoding, a, b) in zip(
            self._strobes(delivery.delivering), due, strict=False
        ):
            seen, checks = [self._at(each, clock) for each in place], decoding.code.row_checks
            is_last = (a, b) == (checks[0] - 1, q - 1)
            yield Claim(clock, word, "the place of a syndrome", seen, [a, b], is_last)
            if a < checks[b]:
                (syndrome,) = self.symbols(delivery.syndrome, clock)
                yield Claim(clock, word, f"S({a},{b})", syndrome, int(decoding.syndromes[a, b]))

    def key_equation(
        self, handover: Handover, copy: Copy, feed: Feed, words: Words
    ) -> Iterator[Claim]:
        """Once it has found too many errors, nothing else that it gives is used."""
        q, ends = self._sizes.q, self._strobes(handover.handed)
        for clock, word, decoding in self._during(feed.shown, words, ends):
            order, is_known = self._at(feed.order, clock), not self._at(feed.is_unknown, clock)
            if decoding.locators and is_known and 0 <= order < len(decoding.by_order):
                (seen,), wanted = self.symbols(feed.plain, clock), int(decoding.by_order[order])
                yield Claim(clock, word, f"the syndrome of order {order}", seen, wanted)
        copied = [*self._during(copy.copying, words, ends)]
        for clock, word, decoding in copied:
            track, level = self._at(copy.copied_track, clock), self._at(copy.copied_level, clock)
            if decoding.locators:
                locator, subject = _nth(decoding.locators, track), f"locator {track}"
                top = self._at(copy.copied_top, clock)
                yield Claim(
                    clock, word, f"the top level of {subject}", top, (len(locator) - 1) // q
                )
                row = self.symbols(copy.copied_row, clock)
                yield Claim(
                    clock, word, f"row {level} of {subject}", row, row_of(locator, level, q)
                )
        for clock, (word, decoding) in zip(ends, words, strict=False):
            too_many = self._at(handover.too_many, clock)
            yield Claim(clock, word, "too_many", too_many, int(not decoding.locators), True)
            if decoding.located and decoding.locators:
                found = self._at(handover.found, clock)
                yield Claim(clock, word, "the count of errors", found, decoding.located.found)
                rows = sum(each[1] == word for each in copied)
                wanted = sum(-(-len(locator) // q) for locator in decoding.locators)
                yield Claim(clock, word, "the number of rows", rows, wanted)

    def evaluator(
        self, handed: Wire, supply: Supply, stock: Stock, words: Words
    ) -> Iterator[Claim]:
        sizes, omegas = self._sizes, dict[tuple[int, int], Array]()
        level_width = supply.supplied_at.width - 2
        for clock, word, decoding in self._during(
            supply.supplying, words, self._strobes(handed), 1
        ):
            track, place = self._at(stock.evaluators, clock), self._at(supply.supplied_at, clock)
            level, is_omega = place % (1 << level_width), place >> level_width & 1
            polynomial, subject = _nth(decoding.locators, track), f"locator {track}"
            if is_omega and len(polynomial):
                if (word, track) not in omegas:
                    omegas[word, track] = evaluator(sizes, polynomial, decoding.by_order)
                polynomial, subject = omegas[word, track], f"Ω for {subject}"
            seen, wanted = (
                self.symbols(supply.supplied_row, clock),
                row_of(polynomial, level, sizes.q),
            )
            yield Claim(clock, word, f"row {level} of {subject}", seen, wanted)

    def search(
        self, handed: Wire, scan: Scan, narrowed: Narrowed, errors: Errors, words: Words
    ) -> Iterator[Claim]:
        q, starts = self._sizes.q, self._strobes(handed)
        for clock, word, decoding in self._during(narrowed.narrowing, words, starts, 1):
            track, column = self._at(scan.track, clock), self._at(narrowed.narrowed_column, clock)
            column -= self._dropped(decoding) // q
            is_second = self._at(scan.finds_values, clock)
            roots = _nth(
                [each.doubles if is_second else each.roots for each in decoding.passes], track
            )
            bits = self._at(narrowed.still_open, clock)
            seen = [row for row in range(q) if bits >> row & 1]
            subject = (
                f"the list of {'double ' * is_second}roots of locator {track} in column {column}"
            )
            yield Claim(clock, word, subject, seen, (roots[roots // q == column] % q).tolist())
        for clock, word, decoding in self._during(errors.valued, words, starts, 1):
            track, position = self._at(scan.track, clock), self._at(errors.position, clock)
            position -= self._dropped(decoding)
            roots = _nth([each.roots for each in decoding.passes], track)
            wanted = _nth([each.values for each in decoding.passes], track)[roots == position].sum()
            (error,) = self.symbols(errors.error, clock)
            yield Claim(clock, word, f"the error at position {position}", error, int(wanted))

    def verdict(self, concludes: Wire, outcome: Wire, words: Words) -> Iterator[Claim]:
        """The `outcome` has a bit that says the word is right, and above that its count."""
        for clock, (word, decoding) in zip(self._strobes(concludes), words, strict=False):
            seen = self._at(outcome.above(1), clock) if self._at(outcome.bits(0), clock) else "none"
            wanted = decoding.corrected if decoding.corrected >= 0 else "none"
            yield Claim(clock, word, "the count of corrected symbols", seen, wanted, True)

    def corrector(self, ready: Wire, beat: Sent, words: Words) -> Iterator[Claim]:
        """Whether a word is late is a matter of time, which the stage models do not keep."""
        late = 2 << self._sizes.count_width
        due = ((*word, at) for word in words for at in word[1].code.info_positions.tolist())
        clocks = (clock for clock in self._strobes(beat.valid) if self._at(ready, clock))
        for clock, (word, decoding, position) in zip(clocks, due, strict=False):
            sent, user = decoding.sent, 1 if decoding.corrected < 0 else decoding.corrected << 1
            if self._at(beat.user, clock) >= late:
                sent, user = decoding.received, late | 1
            (seen,), wanted = self.symbols(beat.message, clock), int(sent[position])
            yield Claim(clock, word, f"the symbol at position {position}", seen, wanted)
            is_last = position == decoding.code.info_positions[-1]
            yield Claim(clock, word, "tuser", self._at(beat.user, clock), user, is_last)
