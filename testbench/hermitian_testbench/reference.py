"""Expected results, from the model's literal Algorithm 2 and Lemma 2, and its decoder."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from hermitian import HermitianCode, lemma2
from hermitian.algorithm2 import algorithm2
from hermitian_interface import Interface
from hermitian_testbench import singular
from hermitian_testbench.hard_words import patterns, search
from hermitian_testbench.hard_words.algebra import Array


def code_of(interface: Interface) -> HermitianCode:
    checks = interface.row_checks
    return HermitianCode(interface.q, row_checks=checks, n=interface.n, poly=interface.poly)


class Reference:
    """The model of one core. Arguments and results are plain lists, which JSON can carry."""

    def __init__(self, interface: Interface) -> None:
        self._interface, self._code = interface, code_of(interface)
        self._parity_positions = [*filter(interface.is_parity, range(interface.n))]

    def codeword(self, message: Sequence[int]) -> list[int]:
        return algorithm2(self._code, self._code.field(message)).T.ravel().tolist()

    def syndromes(self, word: Sequence[int]) -> list[int]:
        array = self._code.field(np.reshape(word, (-1, self._code.q)).T)
        return lemma2.syndromes(self._code, array).tolist()

    def decoded(self, word: Sequence[int]) -> list[int]:
        """The message, and then the count of corrected symbols, or −1."""
        erased, symbols = np.divmod(word, self._interface.erased)
        message, count = self._code.decode(symbols, erasures=erased > 0, errors=True)
        return [*message.tolist(), int(count)]

    def for_control(self, control: int | None) -> "Reference":
        """The model of the code and length that a control beat chooses."""
        return self if control is None else of_shape(self._interface.framed(control))

    def structured_errors(self, seed: int) -> list[list[int]]:
        return patterns.structured(self._code, seed)

    def structured_erasures(self, seed: int) -> list[list[int]]:
        return patterns.with_erasures(self._code, seed)

    def hard_errors(self, seed: int) -> Sequence[tuple[list[int], list[str]]]:
        return search.hard_errors(self._code, seed, effort=1)

    def word_with_syndrome(self, index: int, bit: int) -> list[int]:
        """A word whose syndromes are all zero but for one bit of one of them."""
        word = self._code.field.Zeros(self._code.n)
        word[self._parity_positions] = self._solver[:, index] * self._code.field(1 << bit)
        return word.tolist()

    @cached_property
    def _solver(self) -> Array:
        return self._code.field(np.linalg.inv(self._code.H[:, self._parity_positions]))

    def singular_words(self) -> list[list[int]]:
        return singular.codewords(self._code)


of_shape = lru_cache(maxsize=64)(Reference)
