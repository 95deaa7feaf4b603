"""A channel profile: the damage to each word of a long stream into a never-stall decoder.

The stream has these segments, in order:
    isolated: one word with t errors, among clean ones.
    bursts: runs of errors, up to one too long to correct.
    dropouts: runs of symbols that are noise, or that never arrive.
    storm: t errors in every word, which is more than the decoder has time for.
    recovery: a light load, during which words may still be late.
    steady: the same load, when none may be.
"""

from collections.abc import Collection, Iterator
from enum import Enum
from typing import NamedTuple

from hermitian_testbench.kinds.decoder import Stimulus
from hermitian_testbench.records import CheckFailed

Segment = Enum("Segment", "ISOLATED BURSTS DROPOUTS STORM RECOVERY STEADY")
_LEAST_YIELD = 0.5  # of the words that one engine has time for


class Damage(NamedTuple):
    """`errors` may have erasures. The symbols that are `lost` never arrive."""

    segment: Segment
    errors: list[int]
    lost: range = range(0)


class ChannelProfile:
    """The arguments are times, in units of the n clocks that a word takes to arrive.

    Args:
        depth: how long the decoder's buffer can hold a word.
        light, heavy: how long an empty decoder takes for a word with one error, and with t.
    """

    def __init__(self, words: Stimulus, depth: int, light: int, heavy: int) -> None:
        self._words, self._depth, self._light, self._heavy = words, depth, light, heavy
        self._most = max(words.interface.t, 1)
        self.damages = [*self._segments()]

    def _clean(self, segment: Segment, count: int) -> list[Damage]:
        return [Damage(segment, self._words.errors(0))] * count

    def _run(self, length: int) -> range:
        start = self._words.random.randint(0, self._words.interface.n - length)
        return range(start, start + length)

    def _dropouts(self) -> Iterator[Damage]:
        """A run that is noise, a lost tail, and a lost run after which the next word follows at
        once. The noise is marked as erased if the core takes that."""
        words, n, most = self._words, self._words.interface.n, self._words.interface.most_lost
        clean, few = words.errors(0), min(max(most, 1), n - 1)
        run = self._run(few)
        noise = words.erased(clean, run) if words.interface.with_erasures else words.errors_at(run)
        yield Damage(Segment.DROPOUTS, noise)
        yield Damage(Segment.DROPOUTS, clean, range(n - few, n))
        for length in (1, n - 1):
            start = words.random.randrange(n - length)
            yield Damage(Segment.DROPOUTS, clean, range(start, start + length))

    def _segments(self) -> Iterator[Damage]:
        words, depth, spacing = self._words, self._depth, self._light + self._light // 4 + 1
        yield Damage(Segment.ISOLATED, words.errors(self._most))
        yield from self._clean(Segment.ISOLATED, depth)
        for length in (1, self._most, self._most + 1):
            yield Damage(Segment.BURSTS, words.errors_at(self._run(min(length, words.interface.n))))
        for damage in self._dropouts():
            yield from (damage, *self._clean(Segment.DROPOUTS, 2))
        yield from (Damage(Segment.STORM, words.errors(self._most)) for _ in range(2 * depth))
        yield Damage(
            Segment.RECOVERY, words.errors(0), range(words.interface.n - 1)
        )  # into a full buffer
        for segment in (Segment.RECOVERY, Segment.STEADY):
            for _ in range(max(depth // spacing, 2)):
                yield Damage(segment, words.errors(1))
                yield from self._clean(segment, spacing - 1)

    def check(self, late_words: Collection[int]) -> None:
        """Raises `CheckFailed` unless the words with these numbers may be late."""
        segments = [self.damages[number].segment for number in late_words]
        if Segment.ISOLATED in segments:
            raise CheckFailed("a lone word with t errors was flagged as late")
        if Segment.STEADY in segments:
            raise CheckFailed(f"words are still late {self._depth} words after a storm")
        count = 2 * self._depth
        kept, least = count - segments.count(Segment.STORM), int(_LEAST_YIELD * count / self._heavy)
        if kept < least:
            raise CheckFailed(f"only {kept} of a storm's {count} words were decoded, not {least}")
