"""A channel profile: the damage to each word of a long stream into a never-stall decoder.

The stream has these segments, in order:
    isolated: one word with t errors, among clean ones.
    bursts: runs of errors, up to one too long to correct.
    dropouts: runs of symbols that are noise, or that never arrive.
    storm: t errors in every word, which is more than the decoder has time for.
    recovery: a light load, during which words may still be late.
    steady: the same load, when none may be.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hermitian_testbench.kinds.decoder import Stimulus
from hermitian_testbench.records import CheckFailed

_LEAST_YIELD = 0.5  # of the words that one engine has time for


class Damage(NamedTuple):
    """`errors` may have erasures. The symbols that are `lost` never arrive."""

    errors: list[int]
    lost: range = range(0)


def _run(words: Stimulus, length: int) -> range:
    start = words.random.randint(0, words.interface.n - length)
    return range(start, start + length)


def _dropouts(words: Stimulus) -> Iterator[Damage]:
    """A run that is noise, a lost tail, and a lost run after which the next word follows at once.
    The noise is marked as erased if the core takes that."""
    n, clean = words.interface.n, words.errors(0)
    few = min(max(words.interface.most_lost, 1), n - 1)
    run = _run(words, few)
    noise = words.erased(clean, run) if words.interface.with_erasures else words.errors_at(run)
    yield Damage(noise)
    yield Damage(clean, range(n - few, n))
    for length in (1, n - 1):
        start = words.random.randrange(n - length)
        yield Damage(clean, range(start, start + length))


def channel_profile(words: Stimulus, depth: int, light: int) -> dict[str, list[Damage]]:
    """The buffer can hold a word for the time of `depth` words, and an empty decoder takes that of
    `light` words for one error."""
    n, most, clean = words.interface.n, max(words.interface.t, 1), Damage(words.errors(0))
    spacing = light + light // 4 + 1

    def light_load() -> Iterator[Damage]:
        for _ in range(max(depth // spacing, 2)):
            yield from (Damage(words.errors(1)), *[clean] * (spacing - 1))

    return {
        "isolated": [Damage(words.errors(most)), *[clean] * depth],
        "bursts": [Damage(words.errors_at(_run(words, min(x, n)))) for x in (1, most, most + 1)],
        "dropouts": [each for damage in _dropouts(words) for each in (damage, clean, clean)],
        "storm": [Damage(words.errors(most)) for _ in range(2 * depth)],
        "recovery": [Damage(clean.errors, range(n - 1)), *light_load()],  # a stub, to a full buffer
        "steady": [*light_load()],
    }


def check_late(late: Sequence[str], depth: int, heavy: int) -> None:
    """`late` has each late word's segment. One with t errors takes the time of `heavy` words."""
    if "isolated" in late:
        raise CheckFailed("a lone word with t errors was flagged as late")
    if "steady" in late:
        raise CheckFailed(f"words are still late {depth} words after a storm")
    count = 2 * depth
    kept, least = count - late.count("storm"), int(_LEAST_YIELD * count / heavy)
    if kept < least:
        raise CheckFailed(f"only {kept} of a storm's {count} words were decoded, not {least}")
