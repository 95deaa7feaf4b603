"""Lemma 2: r is a code array exactly when row b of r̃ lies in E_b, for every b.

That gives the syndromes, and an encoder that is not systematic.
"""

import numpy as np
from galois import FieldArray
from numpy.typing import NDArray

from hermitian import staircase
from hermitian._fields import uncompiled_if_small
from hermitian.code import HermitianCode
from hermitian.column_transform import transform


@uncompiled_if_small
def syndromes(code: HermitianCode, array: FieldArray) -> FieldArray:
    """S(a,b) of a code array, ordered by a, then b."""
    table, rows = (code.field.Zeros((code.q, code.q**2)) for _ in range(2))
    rows[:, code.dropped_columns :] = transform(code.curve, array)
    for row, row_code in enumerate(code.row_codes):
        table[row, : row_code.check_count] = row_code.syndromes(rows[row])
    return table.T[staircase.checked(code.row_checks).T]


def encode_nonsystematic(code: HermitianCode, message: FieldArray) -> FieldArray:
    """The code array whose r̃ holds the k symbols of `message`, row after row."""
    rows = code.field.Zeros((code.q, code.q**2))
    kept = rows[:, code.dropped_columns :]
    kept[_free_cells(code)] = message
    for row, row_code in enumerate(code.row_codes):
        rows[row] = row_code.encode(rows[row, : row_code.dimension])
    return transform(code.curve, kept, inverse=True)


def extract_nonsystematic(code: HermitianCode, array: FieldArray) -> FieldArray:
    """The inverse of `encode_nonsystematic`."""
    return transform(code.curve, array)[_free_cells(code)]


def _free_cells(code: HermitianCode) -> NDArray[np.bool_]:
    return ~np.fliplr(staircase.checked(code.row_checks))[:, code.dropped_columns :]
