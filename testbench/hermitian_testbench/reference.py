"""Expected results, from the model's literal Algorithm 2 and Lemma 2, and its decoder."""

import hashlib
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hermitian_interface import Interface
from hermitian_testbench.records import read_json, write_json

if TYPE_CHECKING:
    from hermitian import HermitianCode


class Reference:
    """The model of one code.

    Fault injection repeats one stimulus hundreds of times, and loading galois takes longer than
    most of those runs. So answers can be kept in a `memo` folder, and the model loads on a miss.
    """

    def __init__(self, interface: Interface, memo: Path | None = None) -> None:
        self._interface = interface
        self._memo = memo

    @cached_property
    def _code(self) -> "HermitianCode":
        from hermitian import HermitianCode

        interface = self._interface
        return HermitianCode(
            interface.q, row_checks=interface.row_checks, n=interface.n, poly=interface.poly
        )

    def codeword(self, message: Sequence[int]) -> list[int]:
        def compute() -> Any:
            from hermitian.algorithm2 import algorithm2

            return algorithm2(self._code, self._code.field(message)).T.ravel().tolist()

        return list(self._remembered(("codeword", *message), compute))

    def syndromes(self, word: Sequence[int]) -> list[int]:
        def compute() -> Any:
            import numpy as np

            from hermitian import lemma2

            array = self._code.field(np.reshape(word, (-1, self._interface.q)).T)
            return lemma2.syndromes(self._code, array).tolist()

        return list(self._remembered(("syndromes", *word), compute))

    def decoded(self, word: Sequence[int]) -> list[int]:
        """The message, and then the count of corrected symbols, or −1."""

        def compute() -> Any:
            message, count = self._code.decode(list(word), errors=True)
            return [*message.tolist(), int(count)]

        return list(self._remembered(("decoded", *word), compute))

    def structured_errors(self, seed: int) -> list[list[int]]:
        def compute() -> Any:
            from hermitian_testbench import patterns

            return patterns.structured(self._code, seed)

        return list(self._remembered(("structured", seed), compute))

    def response(self, frame: Sequence[int]) -> list[int]:
        """What the device must make of a frame, which may be short."""
        filled = [*frame, *[0] * (len(self._interface.input_positions) - len(frame))]
        return list(self._interface.response(self, filled))

    def word_with_syndrome(self, index: int, bit: int) -> list[int]:
        """A word whose syndromes are all zero but for one bit of one of them."""

        def compute() -> Any:
            word = self._code.field.Zeros(self._interface.n)
            word[self._parity_positions] = self._solver[:, index] * self._code.field(1 << bit)
            return word.tolist()

        return list(self._remembered(("single", index, bit), compute))

    @cached_property
    def _parity_positions(self) -> list[int]:
        return [at for at in range(self._interface.n) if self._interface.is_parity(at)]

    @cached_property
    def _solver(self) -> Any:
        import numpy as np

        return np.linalg.inv(self._code.H[:, self._parity_positions])

    def distance(self) -> int:
        return int(self._remembered(("distance",), lambda: self._code.d))

    def singular_words(self) -> list[list[int]]:
        def compute() -> Any:
            from hermitian_testbench import singular

            return singular.codewords(self._code)

        return list(self._remembered(("singular",), compute))

    def _remembered(self, question: tuple[object, ...], compute: Callable[[], Any]) -> Any:
        if self._memo is None:
            return compute()
        key = repr((self._interface.row_checks, self._interface.n, self._interface.poly, question))
        path = self._memo / hashlib.sha256(key.encode()).hexdigest()
        if not path.exists():
            write_json(path, compute())
        return read_json(path)
