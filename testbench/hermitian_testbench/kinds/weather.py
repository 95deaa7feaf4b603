"""What a line does to a stream of words, and what a decoder that never stalls must make of it.

The line goes through spells: a lone bad word, bursts, dropouts, a storm, and calm again.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from hermitian_testbench.kinds.decoder import Stimulus
from hermitian_testbench.records import CheckFailed

LONE, BURSTS, DROPOUTS, STORM, CLEARING, CALM = (
    "lone",
    "bursts",
    "dropouts",
    "storm",
    "clearing",
    "calm",
)
_LEAST_YIELD = 0.5  # of the words that one engine has time for


class Damage(NamedTuple):
    """`errors` may have erasures. The symbols that are `lost` never arrive."""

    spell: str
    errors: list[int]
    lost: range = range(0)


class Weather:
    """The buffer holds a word for so many words' time as its `depth`. A lone word takes the time of
    so many as `light` with one error, and as `heavy` with t."""

    def __init__(self, words: Stimulus, depth: int, light: int, heavy: int) -> None:
        self._words, self._depth, self._light, self._heavy = words, depth, light, heavy
        self._most = max(words.interface.t, 1)
        self.damages = [*self._spells()]

    def _clean(self, spell: str, count: int) -> list[Damage]:
        return [Damage(spell, self._words.errors(0))] * count

    def _run(self, length: int) -> range:
        start = self._words.random.randint(0, self._words.interface.n - length)
        return range(start, start + length)

    def _dropouts(self) -> Iterator[Damage]:
        """A run that is noise, a lost tail, and a lost run after which the next word follows at
        once. The noise is marked as erased if the core takes that."""
        words, n, most = self._words, self._words.interface.n, self._words.interface.most_lost
        clean, few = words.errors(0), min(max(most, 1), n - 1)
        run = self._run(few)
        noise = words.erased(clean, run) if words.interface.with_erasures else words.spoiled(run)
        yield Damage(DROPOUTS, noise)
        yield Damage(DROPOUTS, clean, range(n - few, n))
        for length in (1, n - 1):
            start = words.random.randrange(n - length)
            yield Damage(DROPOUTS, clean, range(start, start + length))

    def _spells(self) -> Iterator[Damage]:
        words, depth, spacing = self._words, self._depth, self._light + self._light // 4 + 1
        yield Damage(LONE, words.errors(self._most))
        yield from self._clean(LONE, depth)
        for length in (1, self._most, self._most + 1):
            yield Damage(BURSTS, words.spoiled(self._run(min(length, words.interface.n))))
        for damage in self._dropouts():
            yield from (damage, *self._clean(DROPOUTS, 2))
        yield from (Damage(STORM, words.errors(self._most)) for _ in range(2 * depth))
        yield Damage(CLEARING, words.errors(0), range(words.interface.n - 1))  # into a full buffer
        for spell in (CLEARING, CALM):
            for _ in range(max(depth // spacing, 2)):
                yield Damage(spell, words.errors(1))
                yield from self._clean(spell, spacing - 1)

    def judge(self, given_up: Collection[int]) -> None:
        """Raises `CheckFailed` unless it was right to give up the words with these numbers."""
        spells = [self.damages[number].spell for number in given_up]
        if LONE in spells:
            raise CheckFailed("a lone word with t errors was given up")
        if CALM in spells:
            raise CheckFailed(f"words are still given up {self._depth} words after a storm")
        count = 2 * self._depth
        kept, least = count - spells.count(STORM), int(_LEAST_YIELD * count / self._heavy)
        if kept < least:
            raise CheckFailed(f"only {kept} of a storm's {count} words were decoded, not {least}")
