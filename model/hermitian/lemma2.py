"""Lemma 2: r is a code array exactly when row b of r̃ lies in E_b, for every b.

That gives the syndromes, and an encoder that is not systematic.
"""

import numpy as np
from galois import FieldArray

from hermitian import staircase
from hermitian.code import HermitianCode
from hermitian.column_transform import transform


def syndromes(code: HermitianCode, array: FieldArray) -> FieldArray:
    """S(a,b) of a q × q² array, ordered by a, then b."""
    table = code.field.Zeros(array.shape)
    rows = transform(code.curve, array)
    for row, row_code in enumerate(code.row_codes):
        table[row, : row_code.check_count] = row_code.syndromes(rows[row])
    return table.T[staircase.checked(code.row_checks).T]


def encode_nonsystematic(code: HermitianCode, message: FieldArray) -> FieldArray:
    """The code array whose r̃ holds the k symbols of `message`, row after row."""
    rows = code.field.Zeros((code.q, code.q**2))
    start = 0
    for row, row_code in enumerate(code.row_codes):
        rows[row] = row_code.encode(message[start : start + row_code.dimension])
        start += row_code.dimension
    return transform(code.curve, rows, inverse=True)


def extract_nonsystematic(code: HermitianCode, array: FieldArray) -> FieldArray:
    """The inverse of `encode_nonsystematic`."""
    return transform(code.curve, array)[~np.fliplr(staircase.checked(code.row_checks))]
