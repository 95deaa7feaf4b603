"""The stage models: the decoder's stages in plain Python, each with the inputs and outputs of its
hardware.

A model is its stage's specification. The tests and the diagnosis compare the two, and the cycle
model times the work that the stage models report. A polynomial is an array of coefficients by pole
order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.twin.chien_search import roots, values
from hermitian_hdl.decoder.twin.evaluator import evaluator
from hermitian_hdl.decoder.twin.field import Array, field_of
from hermitian_hdl.decoder.twin.key_equation import Located, locate


class Pass(NamedTuple):
    """What one locator was used for. All but the `values` are positions in the word."""

    asked: Array
    roots: Array
    doubles: Array
    values: Array


class Decoding(NamedTuple):
    """`located` is None for a word that needs no engine. `corrected` is −1 for one that cannot be,
    which is `sent` on as it came."""

    syndromes: Array
    located: Located | None
    passes: list[Pass]
    sent: Array
    corrected: int
    received: Array
    code: HermitianCode

    @property
    def locators(self) -> list[Array]:
        return self.located.locators if self.located else []

    @property
    def by_order(self) -> Array:
        """The syndromes, with those that the solver has found."""
        return self.located.syndromes if self.located else np.zeros(0, np.intp)


def decode(sizes: Sizes, word: Array, lost: Sequence[int] = ()) -> Decoding:
    """One locator after another is asked about the points that those before it left open.

    `lost` has the positions that are missing or erased, in rising order.
    """
    field, errors = field_of(sizes.code), np.zeros(sizes.code.n, np.intp)
    syndromes = field.syndromes(word)
    if (is_uncorrectable := len(lost) > sizes.most_lost) or not syndromes.any():
        return Decoding(syndromes, None, [], word, -1 if is_uncorrectable else 0, word, sizes.code)
    erased = [*lost] if sizes.with_erasures else []
    located, passes, asked = locate(sizes, syndromes, erased), [], np.arange(len(errors))
    for locator in located.locators:
        omega, zeros = evaluator(sizes, locator, located.syndromes), roots(field, locator, asked)
        errors[zeros], is_double = values(field, locator, omega, zeros)
        passes.append(Pass(asked, zeros, zeros[is_double], errors[zeros]))
        if not len(asked := zeros[is_double]):
            break
    if not passes or np.count_nonzero(np.delete(errors, erased)) != located.found:
        return Decoding(syndromes, located, passes, word, -1, word, sizes.code)
    return Decoding(syndromes, located, passes, word ^ errors, located.found, word, sizes.code)
