"""The code's definition, S(a,b) = Σ c_P·x(P)^a·y(P)^b, on symbols whose bits are affine forms."""

from collections.abc import Sequence

import numpy as np

from hermitian import HermitianCode

Symbol = Sequence[int]  # a form for each bit


def _sums(forms: Sequence[int]) -> list[int]:
    """The sum of each subset."""
    sums = [0]
    for form in forms:
        sums += [total ^ form for total in sums]
    return sums


class ParityChecks:
    """It uses only the points and the field, and that the q points of a column share their x."""

    def __init__(self, code: HermitianCode) -> None:
        self._q, self._width, self._row_checks = code.q, code.field.degree, code.row_checks
        x, y = code.points[:, 0], code.points[:, 1]
        assert np.array_equal(x, np.repeat(x[:: code.q], code.q))
        self._x_powers = (x[:: code.q, None] ** np.arange(code.row_checks[0])).tolist()
        self._y_powers = (y[:, None] ** np.arange(code.q)).tolist()
        places = np.arange(self._width)
        products = np.asarray(code.field.elements[:, None] * code.field(1 << places), np.int64)
        # For each constant and each bit of its product: the other factor's bits that add to it.
        taps = ((products[:, None, :] >> places[:, None] & 1) << places).sum(axis=2)
        self._taps = np.stack(np.divmod(taps, code.q), axis=2).tolist()

    def _add_multiples(
        self, totals: Sequence[list[int]], factors: Sequence[int], symbol: Symbol
    ) -> None:
        if any(symbol):
            lows, highs = _sums(symbol[: self._width // 2]), _sums(symbol[self._width // 2 :])
            for total, factor in zip(totals, factors, strict=False):
                for bit, (high, low) in enumerate(self._taps[factor]):
                    total[bit] ^= highs[high] ^ lows[low]

    def syndromes(self, word: Sequence[Symbol]) -> dict[tuple[int, int], Symbol]:
        """S(a,b) at (b, a)."""
        rows = [[[0] * self._width for _ in range(count)] for count in self._row_checks if count]
        for column, x_powers in enumerate(self._x_powers):
            moments = [[0] * self._width for _ in rows]
            for position in range(column * self._q, (column + 1) * self._q):
                self._add_multiples(moments, self._y_powers[position], word[position])
            for row, moment in zip(rows, moments, strict=True):
                self._add_multiples(row, x_powers, moment)
        return {(b, a): total for b, row in enumerate(rows) for a, total in enumerate(row)}
