"""Words that are out of step with the sender's, and are corrected to other codewords.

The map (x, y) → (εx, γy) takes each codeword to another: its columns turn by one place, as in a
cyclic code. Only the last column, where x = 0, stays where it is, and its rows turn instead. So a
word that is read some columns late or early is close to a codeword that was never sent.

Turning that codeword back gives the word as it would be in the other alignment. The two explain the
same symbols in the same way, except in one column. The rule is to see which needs fewer corrections
there. A forgotten `--n` is a late start too, since the dropped columns are missing.
"""

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode
from hermitian_cli.files.formats import Words

# One column is all the evidence that a word gives, which at q = 4 is 16 bits.
FALSE_ALARM = 1e-4


class Alignment:
    def __init__(self, code: HermitianCode) -> None:
        self._code, self._words, self._trials = code, 0, 0
        self._hits = Counter[int]()  # by the number of corrections that were saved
        self._first: dict[int, int] = {}  # the first word that saved so many

    def see(self, received: Words, decoded: Words, good: NDArray[np.bool_]) -> None:
        """`good` marks the words that are now codewords."""
        q, columns = self._code.q, self._code.n // self._code.q
        changed = np.flatnonzero(good & (np.count_nonzero(received != decoded, axis=1) > q // 2))
        seen, own = (each[changed].reshape(-1, columns, q) for each in (received, decoded))
        corrections = np.count_nonzero(seen != own, axis=2)
        word, column = np.nonzero(corrections > q // 2)

        # After a late start, the sender's last column comes early. After an early start, our last
        # column is one that the turn has brought round to the front, over the wrong symbols.
        late = columns - 1 - column
        rows = np.insert(1 + (np.arange(q - 1) - late[:, None]) % (q - 1), 0, 0, axis=1)
        other = np.where(late[:, None], own[word[:, None], -1, rows], own[word, 0])
        is_possible = (late > 0) | (corrections[word, 0] > q // 2)
        saved = corrections[word, column] - np.count_nonzero(seen[word, column] != other, axis=1)

        for at in np.flatnonzero(is_possible & (saved > q // 2)):
            self._hits[int(saved[at])] += 1
            self._first.setdefault(int(saved[at]), self._words + int(changed[word[at]]))
        self._trials += len(word)
        self._words += len(received)

    def _log_chance(self, saved: int) -> float:
        """A bound on the chance that noise saves at least so many corrections, as often."""
        mean = self._trials * math.comb(self._code.q, saved) / self._code.field.order**saved
        count = sum(hits for each, hits in self._hits.items() if each >= saved)
        return count * math.log(mean) - math.lgamma(count + 1)

    def verdict(self) -> str | None:
        beyond = [x for x in self._hits if self._log_chance(x) < math.log(FALSE_ALARM)]
        if not beyond:
            return None
        return (
            f"word {min(map(self._first.__getitem__, beyond))} needs fewer corrections in another "
            "alignment, so the words are probably out of step and miscorrected; symbols were lost "
            "or gained, or the sender's --n is another"
        )
