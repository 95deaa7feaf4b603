"""The code's definition, S(a,b) = Σ c_P·x(P)^a·y(P)^b, on symbols whose bits are affine forms."""

from collections.abc import Sequence

import numpy as np

from hermitian import HermitianCode

Symbol = Sequence[int]  # a form for each bit


class ParityChecks:
    """It uses only the points and the field, and that the q points of a column share their x."""

    def __init__(self, code: HermitianCode) -> None:
        self._q, self._width, self._row_checks = code.q, code.field.degree, code.row_checks
        x, y = code.points[:, 0], code.points[:, 1]
        assert np.array_equal(x, np.repeat(x[:: code.q], code.q))
        self._x_powers = (x[:: code.q, None] ** np.arange(code.row_checks[0])).tolist()
        self._y_powers = (y[:, None] ** np.arange(code.q)).tolist()
        products = code.field.elements[:, None] * code.field(1 << np.arange(self._width))
        bits = np.asarray(products, np.int64)[:, :, None] >> np.arange(self._width) & 1
        # For each constant, the pairs of a bit of the other factor and a product bit that it flips
        self._taps = [np.argwhere(matrix).tolist() for matrix in bits]

    def _add_multiples(
        self, totals: Sequence[list[int]], factors: Sequence[int], symbol: Symbol
    ) -> None:
        for total, factor in zip(totals, factors, strict=False):
            for source, bit in self._taps[factor]:
                total[bit] ^= symbol[source]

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
