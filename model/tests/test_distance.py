"""The order bound and the improved codes, against published values and exhaustive search."""

import itertools

import numpy as np
import pytest

from hermitian import HermitianCode

KNOWN = {
    4: {61: 3, 58: 4, 54: 5, 53: 8, 50: 9, 49: 10, 48: 12, 46: 13},
    8: {506: 4, 484: 8, 476: 9, 475: 16, 467: 18, 466: 24, 457: 32, 448: 40, 439: 48, 430: 56},
    16: {3584: 393},
}


def true_distance(code):
    basis = code.H.null_space()
    weights = code.field(list(itertools.product(range(4), repeat=len(basis)))[1:])
    return np.count_nonzero(np.asarray((weights[:, :, None] * basis).sum(axis=1)), axis=1).min()


@pytest.mark.parametrize("q", KNOWN)
def test_known_distances(q):
    assert {k: HermitianCode(q, k=k).d for k in KNOWN[q]} == KNOWN[q]


def test_known_row_checks():
    assert HermitianCode(4, m=15).row_checks == (4, 3, 2, 1)
    assert HermitianCode(8, m=91).row_checks == (12, 11, 10, 9, 7, 6, 5, 4)
    assert HermitianCode(16, k=3584).row_checks == (*range(40, 32, -1), *range(31, 23, -1))
    assert HermitianCode(16, k=3584).m == 631


@pytest.mark.parametrize("m", range(9))
def test_distance_of_c_m_by_exhaustive_search(m):
    code = HermitianCode(2, m=m)
    assert code.d == true_distance(code)


@pytest.mark.parametrize("distance", range(2, 9))
def test_improved_codes_by_exhaustive_search(distance):
    code = HermitianCode(2, distance=distance)
    assert distance <= code.d == true_distance(code)


def test_order_bound_is_a_bound_for_every_staircase():
    for first, second in itertools.combinations_with_replacement(range(4, -1, -1), 2):
        if 0 < first + second < 8:
            code = HermitianCode(2, row_checks=[first, second])
            assert code.d <= true_distance(code)


@pytest.mark.parametrize(
    ("q", "distance", "improved", "plain"), [(4, 5, 56, 54), (8, 8, 496, 484), (16, 16, 4051, 3976)]
)
def test_improved_codes_carry_more(q, distance, improved, plain):
    code = HermitianCode(q, distance=distance)
    assert (code.k, code.m) == (improved, None)
    assert HermitianCode(q, k=plain + 1).d < distance <= min(code.d, HermitianCode(q, k=plain).d)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8])
def test_every_distance_gives_a_staircase_that_reaches_it(q):
    for distance in range(2, q**3 + 1):
        code = HermitianCode(q, distance=distance)
        assert code == HermitianCode(q, row_checks=code.row_checks)
        assert code.d >= distance
