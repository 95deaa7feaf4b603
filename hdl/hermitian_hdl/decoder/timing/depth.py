"""How deep the buffer of a decoder that never stalls must be.

The bound for any input would make it several times as deep as random damage needs. So it is sized
for the slowest of some seeded words with the most damage. Their solvers get a margin, and their
Chien searches take as many locators as one word in a billion needs.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import draws, engine, stream
from hermitian_hdl.decoder.twin.field import field_of
from hermitian_hdl.decoder.twin.key_equation import Located, locate

_MARGIN, _RARE, _DOUBLE_ROOTS = 1.1, 1e-9, 8
_MOST_WORDS, _WORK = 64, 400  # a word costs about its errors
_HANDSHAKES = 20  # the clocks between the stages


@lru_cache(maxsize=4)
def _worst_words(code: HermitianCode, with_erasures: bool) -> list[Located]:
    sizes = Sizes(code, with_erasures=with_erasures)

    def words(errors: int, erasures: int) -> Iterator[Located]:
        for seed in range(min(max(_WORK // (errors + erasures), 1), _MOST_WORDS)):
            word, spoiled = np.zeros(code.n, int), draws.distinct(code.n, errors + erasures, seed)
            word[spoiled] = 1 + draws.below(code.q**2 - 1, len(spoiled), "values", seed)
            yield locate(sizes, field_of(code).syndromes(word), sorted(spoiled[:erasures]))

    return [*words(max(code.t, 1), 0), *(words(0, code.d - 1) if with_erasures else ())]


def _decoding(sizes: Sizes, located: Located) -> int:
    """The clocks that the engines may need for a word like this."""
    every = np.arange(sizes.columns)
    later = sum(sizes.most_lost / sizes.q ** (2 * count) > _RARE for count in range(1, sizes.q))
    scans = [(every, every), *[(every[-_DOUBLE_ROOTS:],) * 2] * later]
    finishing, *_ = engine.finishing(sizes, located.tops, scans)
    return round(_MARGIN * engine.locating(sizes, located.rounds)) + finishing + _HANDSHAKES


def sizes_for(code: HermitianCode, **options: Any) -> Sizes:
    sizes = Sizes(code, **options)
    if not sizes.never_stall:
        return sizes
    decoding = max(
        _decoding(each, located)
        for each in sizes.of_codes
        for located in _worst_words(each.code, sizes.with_erasures)
    )
    # The word's own time on the line counts, and the word before it may still be in the buffer.
    return replace(sizes, waiting_words=2 - (stream.checking(sizes) + decoding) // -code.n)
