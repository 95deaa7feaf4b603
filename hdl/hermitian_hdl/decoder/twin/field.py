"""Arithmetic on plain integers, in characteristic 2. galois would spend most of these models' time
on checking its arguments."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode, staircase
from hermitian.koetter import exponents

Array = NDArray[Any]


class Field:
    def __init__(self, code: HermitianCode) -> None:
        self.code, self.q, self._period = code, code.q, code.field.order - 1
        self._powers = np.asarray(code.curve.alphas[:-1]).astype(np.intp)
        self._logs = np.zeros(self._period + 1, np.intp)
        self._logs[self._powers] = range(self._period)
        self._x, self._y = np.asarray(code.points).T
        every = np.arange(self._period + 1)
        self.products: Array = self._power(self._logs[:, None] + self._logs, every[:, None] * every)
        self.inverses: Array = self._power(-self._logs, every)

    def _power(self, logs: Array, nonzero: Array) -> Array:
        return self._powers[logs % self._period] * (nonzero != 0)

    def dot(self, left: Array, right: Array) -> Any:
        """The sum of the products along the last axis."""
        return np.bitwise_xor.reduce(self.products[left, right], axis=-1)

    def monomials(self, orders: Array, positions: Array) -> Array:
        """The value at [position, order]. A gap has no monomial, and gives 0."""
        (a, b), x, y = exponents(self.q, orders), self._x[positions, None], self._y[positions, None]
        nonzero = (a >= 0) & ((x != 0) | (a == 0)) & ((y != 0) | (b == 0))
        return self._power(self._logs[x] * a + self._logs[y] * b, nonzero)

    def at(self, polynomial: Array, positions: Array) -> Array:
        orders = np.flatnonzero(polynomial)
        return self.dot(self.monomials(orders, positions), polynomial[orders])

    def syndromes(self, word: Array) -> Array:
        """S(a,b) at [a, b], and 0 where the code does not check it."""
        checked = staircase.checked(self.code.row_checks).T[: self.code.row_checks[0]]
        table = np.zeros(checked.shape, np.intp)
        table[checked] = self.code.syndromes(word)
        return table


field_of = lru_cache(maxsize=4)(Field)
