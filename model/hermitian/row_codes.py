"""The extended cyclic codes E_b of Definition 1, which hold the rows of r̃."""

from functools import cached_property

import numpy as np
from galois import FieldArray

from hermitian import _matrices
from hermitian.curve import Curve


class RowCode:
    """E_b: the words r of length q² with, for each ξ_a = ε^(a + b(q+1)) and a < ρ_b,

        Σ_{j < q²−1} r_j·ξ_a^j  +  (r_(q²−1) if a = 0)  =  0

    The paper's â(b) is ρ_b − 1.
    """

    def __init__(self, curve: Curve, row: int, check_count: int) -> None:
        self.field = curve.field
        self.length = curve.q**2
        self.check_count = check_count
        self.dimension = self.length - check_count
        self.roots = curve.epsilon ** (np.arange(check_count) + row * (curve.q + 1))

    @cached_property
    def generator(self) -> FieldArray:
        """Π (1 − z/ξ_a) over 0 < a < ρ_b, constant term first."""
        return feedback_polynomial(self.roots[1:] ** -1)

    def syndromes(self, word: FieldArray) -> FieldArray:
        """The ρ_b sums above."""
        if not self.check_count:
            return self.field.Zeros(0)
        sums = _matrices.apply(_matrices.powers(self.roots, self.length - 1).T, word[:-1])
        sums[0] += word[-1]
        return sums

    def encode(self, message: FieldArray) -> FieldArray:
        """The paper's φ_b: the word of E_b that starts with `message`."""
        word = self.field.Zeros(self.length)
        word[: self.dimension] = message
        if self.check_count:
            remainder = word[:-1].copy()
            for column in range(self.dimension):
                remainder[column : column + self.check_count] -= remainder[column] * self.generator
            word[self.dimension : -1] = -remainder[self.dimension :]
            word[-1] = -np.add.reduce(word[:-1] * self.roots[0] ** np.arange(self.length - 1))
        return word


def feedback_polynomial(nodes: FieldArray) -> FieldArray:
    """Π (1 − t·z) over the nodes t, constant term first."""
    coefficients = type(nodes).Zeros(len(nodes) + 1)
    coefficients[0] = 1
    for node in nodes:
        coefficients[1:] -= node * coefficients[:-1]
    return coefficients
