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
from hermitian_hdl.decoder.timing import engine, link
from hermitian_hdl.decoder.twin.field import field_of
from hermitian_hdl.decoder.twin.key_equation import Round, locate

_MARGIN, _RARE, _DOUBLE_ROOTS = 1.1, 1e-9, 8
_MOST_WORDS, _WORK = 64, 400  # a word costs about its errors


@lru_cache(maxsize=4)
def _worst_words(code: HermitianCode, with_erasures: bool) -> list[list[Round]]:
    sizes, rng = Sizes(code, with_erasures=with_erasures), np.random.default_rng(0)

    def words(errors: int, erasures: int) -> Iterator[list[Round]]:
        for _ in range(min(max(_WORK // max(errors + erasures, 1), 1), _MOST_WORDS)):
            word, spoiled = np.zeros(code.n, int), rng.permutation(code.n)[: errors + erasures]
            word[spoiled] = rng.integers(1, code.q**2, len(spoiled))
            yield locate(sizes, field_of(code).syndromes(word), sorted(spoiled[:erasures])).rounds

    return [*words(max(code.t, 1), 0), *(words(0, code.d - 1) if with_erasures else ())]


def _decoding(sizes: Sizes, rounds: list[Round]) -> int:
    """The clocks that an engine may need for a word like this."""
    tops, every = engine.tops(rounds), np.arange(sizes.columns)
    later = sum(sizes.most_lost / sizes.q ** (2 * count) > _RARE for count in range(1, sizes.q))
    scans = [(every, every), *[(every[-_DOUBLE_ROOTS:],) * 2] * later]
    locating = engine.locating(sizes, rounds) + engine.copying(sizes, tops)
    return round(_MARGIN * locating) + engine.finishing(sizes, tops, scans)


def sizes_for(code: HermitianCode, **options: Any) -> Sizes:
    sizes = Sizes(code, **options)
    if not sizes.never_stall:
        return sizes
    decoding = max(
        _decoding(each, rounds)
        for each in sizes.of_codes
        for rounds in _worst_words(each.code, sizes.with_erasures)
    )
    # The word's own time on the line counts, and the word before it may still be in the buffer.
    return replace(sizes, waiting_words=2 - (link.checking(sizes) + decoding) // -code.n)
