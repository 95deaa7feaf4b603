"""Small matrix operations, without the seconds that galois spends compiling its first `@`."""

import numpy as np
from galois import FieldArray


def apply(matrix: FieldArray, vectors: FieldArray) -> FieldArray:
    """matrix · v for each vector v along the last axis."""
    return np.add.reduce(matrix * vectors[..., None, :], axis=-1)


def product(left: FieldArray, right: FieldArray) -> FieldArray:
    return apply(right.T, left)


def inverse(matrix: FieldArray) -> FieldArray:
    return type(matrix)(np.linalg.inv(matrix))


def powers(bases: FieldArray, count: int) -> FieldArray:
    """The Vandermonde matrix with bases[i]^e at [e, i], for e below `count`."""
    return bases ** np.arange(count)[:, None]
