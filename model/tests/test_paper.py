"""Each lemma of the paper, and each erratum: the printed form fails and the corrected one holds."""

import numpy as np
import pytest

from hermitian import HermitianCode
from hermitian._matrices import apply, product
from hermitian.algorithm1 import algorithm1
from hermitian.algorithm3 import algorithm3
from hermitian.column_codes import ColumnCode
from hermitian.column_transform import inverse_a, matrix_a, transform
from hermitian.row_codes import RowCode

both_matrices = pytest.mark.parametrize("last", [False, True], ids=["A", "A'"])
small_fields = pytest.mark.parametrize("q", [2, 3, 4, 5, 8])


def curve_for(q):
    return HermitianCode(q, m=0).curve


def is_invertible(matrix):
    return np.linalg.matrix_rank(matrix) == len(matrix)


def random_array(code):
    return code.encode(code.field.Random(code.k, seed=5)).reshape(-1, code.q).T


@pytest.mark.parametrize(("q", "y0"), [(2, 2), (4, 2), (8, 14)])
def test_conventions(q, y0):
    curve = curve_for(q)
    assert (curve.epsilon, curve.y0) == (2, y0)


@small_fields
@both_matrices
def test_lemma1_minors_are_invertible(q, last):
    matrix = matrix_a(curve_for(q), last_column=last)
    assert all(is_invertible(matrix[:count, q - count :]) for count in range(1, q + 1))


@pytest.mark.parametrize(("q", "m"), [(2, 4), (3, 12), (4, 23)])
def test_lemma2_rows_lie_in_their_codes_only_for_codewords(q, m):
    code = HermitianCode(q, m=m)

    def rows_pass(array):
        rows = transform(code.curve, array)
        return not any(e.syndromes(row).any() for e, row in zip(code.row_codes, rows, strict=True))

    basis = code.H.null_space()
    assert len(basis) == code.k
    assert all(rows_pass(word.reshape(-1, q).T) for word in basis)
    assert not any(rows_pass(unit.reshape(-1, q).T) for unit in code.field.Identity(code.n))
    assert sum(row_code.dimension for row_code in code.row_codes) == code.k


@pytest.mark.parametrize("count", [0, 1, 2, 5, 9])
def test_definition1_row_encoder(count):
    curve = curve_for(3)
    message = curve.field.Random(9 - count, seed=count)
    word = RowCode(curve, 2, count).encode(message)
    assert np.array_equal(word[: 9 - count], message)
    for a in range(count):
        cyclic = (word[:-1] * (curve.epsilon ** (a + 2 * 4)) ** np.arange(8)).sum()
        assert cyclic == (-word[-1] if a == 0 else 0)


@small_fields
@both_matrices
def test_lemma3_closed_form_equals_elimination(q, last):
    curve = curve_for(q)
    expected = np.linalg.inv(matrix_a(curve, last_column=last))
    assert np.array_equal(inverse_a(curve, last_column=last), expected)


@small_fields
@both_matrices
def test_lemma5_algorithm3_solves_the_mixed_system(q, last):
    curve = curve_for(q)
    for count in range(q + 1):
        given = curve.field.Random(q, seed=count)
        column, image = algorithm3(curve, given[count:], given[:count], last_column=last)
        assert np.array_equal(column[: q - count], given[count:])
        assert np.array_equal(image[:count], given[:count])
        assert np.array_equal(apply(matrix_a(curve, last_column=last), column), image)


def test_erratum1_printed_points_leave_the_curve_for_odd_q():
    curve = curve_for(3)

    def on_curve(x, y):
        return int(np.count_nonzero(x**4 == y**3 + y))

    x = curve.alphas[:, None]
    subfield = curve.field([0, 1, 2])
    printed = x**4 * (curve.y0 + subfield)
    printed[-1] = subfield
    assert on_curve(x, printed) == 9
    assert on_curve(*curve.points.T) == 27


def test_erratum2_printed_a_hat_is_reversed():
    q, m = 4, 23
    code = HermitianCode(q, m=m)
    printed = [(m - (q - 1 - b) * (q + 1)) // q for b in range(q)]
    rows = transform(code.curve, random_array(code))

    def rows_pass(a_hat):
        return not any(
            RowCode(code.curve, b, a_hat[b] + 1).syndromes(rows[b]).any() for b in range(q)
        )

    assert not rows_pass(printed)
    assert rows_pass(printed[::-1])
    assert np.bincount(code.info_positions % q).tolist() == [q * q - a - 1 for a in printed]


@pytest.mark.parametrize(("q", "holds"), [(2, True), (4, True), (3, False), (5, False)])
def test_erratum3_printed_inverse_holds_for_even_q_only(q, holds):
    curve = curve_for(q)
    nodes = curve.nodes(last_column=False)
    printed = nodes[:, None] ** np.arange(q - 1, -1, -1)
    printed[:, 0] = curve.field(1) - printed[:, 0]
    identity = curve.field.Identity(q)
    assert np.array_equal(product(printed, matrix_a(curve)), identity) == holds
    assert np.array_equal(product(inverse_a(curve), matrix_a(curve)), identity)


def test_erratum4_printed_minor_can_be_singular():
    matrix = matrix_a(curve_for(4), last_column=True)
    assert not is_invertible(matrix[2:, :2])
    assert is_invertible(matrix[:2, 2:])


@both_matrices
def test_erratum5_d_l_has_q_minus_l_checks(last):
    curve = curve_for(4)
    column_code = ColumnCode(curve, 3, last_column=last)
    assert product(inverse_a(curve, last_column=last)[:3], column_code.matrix_d).any()
    assert len(column_code.parity_check) == 1
    assert not product(column_code.parity_check, column_code.matrix_d).any()
    assert np.array_equal(column_code.matrix_d[:3, :3], curve.field.Identity(3))


def test_erratum6_algorithm1_multiplies_d_not_its_transpose():
    code = HermitianCode(4, row_checks=[12] * 4)  # d is square, so both products exist
    message = code.field.Random(code.k, seed=6)
    information = message.reshape(4, 4).T
    printed = product(matrix_a(code.curve), information.T)
    assert not np.array_equal(product(inverse_a(code.curve), printed), information)
    assert np.array_equal(algorithm1(code, message)[:, :4], information)


def test_erratum7_module_b_makes_step_4_and_the_adder_step_5():
    curve = curve_for(4)
    padded = curve.field([3, 7, 0, 0])
    column, image = algorithm3(curve, padded[:2], curve.field([9, 1]))
    from_a = apply(matrix_a(curve), padded)
    from_d = apply(ColumnCode(curve, 2).matrix_d, curve.field([9, 1, 0, 0]) - from_a)
    adder, module_b = from_d + from_a, padded + apply(inverse_a(curve), from_d)
    assert not np.array_equal(adder, column)
    assert np.array_equal(adder, image)
    assert np.array_equal(module_b, column)


def test_erratum8_row_encoders_hold_q_cubed_symbols_at_a_fixed_rate():
    """The clock counts of this erratum are measured by the regression's `back_to_back` test."""

    def state(q, k):
        return sum(row_code.check_count for row_code in HermitianCode(q, k=k).row_codes)

    assert state(16, 3584) == 8 * state(8, 448)
    assert state(16, 16**3 - 2 * 16**2) == 4 * state(8, 8**3 - 2 * 8**2)
