"""The codes D_l of section IV: the images under A of the columns that hold parity alone."""

from galois import FieldArray

from hermitian import _matrices
from hermitian.column_transform import inverse_a, matrix_a
from hermitian.curve import Curve


class ColumnCode:
    """D_l: the vectors A·(0, …, 0, y), where y has l symbols."""

    def __init__(self, curve: Curve, parity_count: int, *, last_column: bool = False) -> None:
        self.curve = curve
        self.parity_count = parity_count
        self.last_column = last_column

    @property
    def parity_check(self) -> FieldArray:
        """The first q − l rows of A⁻¹."""
        inverse = inverse_a(self.curve, last_column=self.last_column)
        return inverse[: self.curve.q - self.parity_count]

    @property
    def matrix_d(self) -> FieldArray:
        """D(l), which continues the first l symbols of a vector to a word of D_l."""
        q, count = self.curve.q, self.parity_count
        matrix = self.curve.field.Zeros((q, q))
        if count:
            spanning = matrix_a(self.curve, last_column=self.last_column)[:, q - count :]
            matrix[:, :count] = _matrices.product(spanning, _matrices.inverse(spanning[:count]))
        return matrix
