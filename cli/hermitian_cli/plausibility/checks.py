"""All the plausibility checks, which a command runs on the codewords that it reads."""

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode
from hermitian_cli.files.formats import Words
from hermitian_cli.files.reading import Source
from hermitian_cli.plausibility.alignment import Alignment
from hermitian_cli.plausibility.blank import Blanks
from hermitian_cli.plausibility.stronger import StrongerCode


class PlausibilityChecks:
    def __init__(self, code: HermitianCode, source: Source) -> None:
        self._source, self._blanks = source, Blanks(code, source)
        self._stronger, self._alignment = StrongerCode(code), Alignment(code)

    def see(self, received: Words, decoded: Words, good: NDArray[np.bool_]) -> None:
        """`good` marks the words that are now codewords."""
        self._blanks.see(received, decoded, good)
        self._stronger.see(decoded, good)
        self._alignment.see(received, decoded, good)

    def finish(self, *, however_likely: bool = False) -> None:
        self._blanks.finish(however_likely=however_likely)
        for verdict in filter(None, (self._stronger.verdict(), self._alignment.verdict())):
            self._source.warn(verdict)
