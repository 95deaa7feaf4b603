"""All the doubts that a command has about the codewords that it reads."""

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode
from hermitian_cli.doubts.blank import Blanks
from hermitian_cli.doubts.stronger import StrongerCode
from hermitian_cli.files.formats import Integers, Words
from hermitian_cli.files.reading import Source


class Watch:
    def __init__(self, code: HermitianCode, source: Source) -> None:
        self._q, self._source = code.q, source
        self._blanks, self._stronger = Blanks(code, source), StrongerCode(code)

    def see(self, received: Words, decoded: Words, good: NDArray[np.bool_], at: Integers) -> None:
        """`good` marks the words that are now codewords, and `at` is where each one starts."""
        self._blanks.see(received, decoded, good, at)
        self._stronger.see(decoded, good)
        if good[-1] and self._starts_late(received[-1], decoded[-1]):
            self._source.doubt(
                f"the {self._source.missing} missing symbols seem to have been lost earlier than "
                "at the end, so the words after that place are out of step, and are miscorrected"
            )

    def _starts_late(self, received: Words, decoded: Words) -> bool:
        """A word that slips by whole columns is near another codeword, as in a cyclic code.

        Only the last column, where x = 0, does not turn with the others. Its symbols come back at
        the word's end in another order, and the column in which they arrived is replaced.
        """
        q, missing = self._q, self._source.missing
        if not missing or missing % q or self._source.expected.channels > 1:
            return False
        column = slice(-missing - q, -missing)
        moved = (received[column] != decoded[column]) & np.isin(received[column], decoded[-q:])
        return 2 * int(moved.sum()) > q

    def finish(self, *, however_likely: bool = False) -> None:
        self._blanks.finish(however_likely=however_likely)
        if verdict := self._stronger.verdict():
            self._source.doubt(verdict)
