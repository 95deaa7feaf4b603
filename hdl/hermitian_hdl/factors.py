"""The factors of A = T·A′ = T·L·U, for even q."""

import numpy as np
from galois import FieldArray

from hermitian._matrices import inverse, product
from hermitian.column_transform import inverse_a, matrix_a
from hermitian.curve import Curve

__all__ = ["inverse", "lower", "taylor", "upper"]


def taylor(curve: Curve) -> FieldArray:
    """T: unit lower triangular, and sparse."""
    return product(matrix_a(curve), inverse_a(curve, last_column=True))


def upper(curve: Curve) -> FieldArray:
    """U: row i is Newton's polynomial on the last i nodes, so it ignores a column's last i rows."""
    matrix = curve.field.Ones((curve.q, curve.q))
    for row, node in enumerate(np.flip(curve.betas)[:-1]):
        matrix[row + 1] = matrix[row] * (curve.betas - node)
    return matrix


def lower(curve: Curve) -> FieldArray:
    """L: unit lower triangular. Like U, it lies in GF(q)."""
    return product(matrix_a(curve, last_column=True), inverse(upper(curve)))
