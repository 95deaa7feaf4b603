"""The encoders against what they did not compute: the curve's parity checks, and Singular."""

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hermitian import HermitianCode, lemma2
from hermitian._arguments import FIELD_ROOTS
from hermitian.algorithm1 import algorithm1
from hermitian.algorithm2 import algorithm2
from hermitian_testbench import singular

PRIME_POWERS = [q for q in range(2, 33) if galois.is_prime_power(q)]


def syndromes_by_definition(code, word, is_check):
    x, y = code.points.T
    pairs = [(a, b) for a in range(code.q**2) for b in range(code.q) if is_check(a, b)]
    a, b = np.array(pairs).T[:, :, None]
    return (word * x**a * y**b).sum(axis=1).tolist()


def long(value):
    return pytest.param(value, marks=pytest.mark.long)


def flat(array):
    return array.T.ravel()


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.slow
def test_every_m_encodes_systematically_into_the_code(q):
    dimensions = set()
    for m in range(q**3 + q**2 - q - 1):
        code = HermitianCode(q, m=m)
        message = code.field.Random(code.k, seed=m)
        word = flat(algorithm2(code, message))
        checks = syndromes_by_definition(code, word, lambda a, b, m=m: a * q + b * (q + 1) <= m)
        assert checks == [0] * (code.n - code.k)
        assert np.array_equal(word[code.info_positions], message)
        assert np.array_equal(code.encode(message), word)
        dimensions.add(code.k)
    assert dimensions == set(range(1, q**3))


def test_every_prime_power_is_allowed():
    assert list(FIELD_ROOTS) == PRIME_POWERS


@pytest.mark.parametrize(
    "q", [long(q) if q in (11, 13, 19, 23, 25, 29, 31) else q for q in PRIME_POWERS]
)
@pytest.mark.slow
def test_every_field_has_distinct_curve_points_and_encodes(q):
    code = HermitianCode(q, m=q * q + 1)
    x, y = code.points.T
    assert np.array_equal(x ** (q + 1), y**q + y)
    assert len({tuple(point) for point in code.points.tolist()}) == q**3
    word = code.encode(code.field.Random(code.k, seed=q))
    for b, count in enumerate(code.row_checks):
        for a in {0, count - 1} if count else ():
            assert (word * x**a * y**b).sum() == 0
    assert not code.detect(word)


@pytest.mark.parametrize("q", singular.FIELD_ROOTS)
def test_singular_codewords_come_back(q):
    for m, k in singular.stored_codes(q):
        code = HermitianCode(q, m=m)
        assert code.k == k
        words = code.field(singular.codewords(code))
        assert len(words) >= 3
        assert np.array_equal(code.encode(code.extract(words)), words)
        assert np.array_equal(flat(algorithm2(code, code.extract(words[0]))), words[0])


def test_worked_example():
    code = HermitianCode(q=2, m=4)
    assert code.row_checks == (3, 1)
    assert code.points.tolist() == [[1, 2], [1, 3], [2, 2], [2, 3], [3, 2], [3, 3], [0, 0], [0, 1]]
    assert code.info_positions.tolist() == [0, 1, 2, 4]
    assert code.encode([1, 2, 3, 0]).tolist() == [1, 2, 3, 0, 0, 3, 3, 0]


@st.composite
def staircases(draw):
    q = draw(st.sampled_from([2, 3, 4, 5]))
    counts = st.lists(st.integers(0, q * q), min_size=q, max_size=q)
    return sorted(draw(counts.filter(lambda checks: 0 < sum(checks) < q**3)), reverse=True)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(staircases(), st.integers(0, 2**32))
@pytest.mark.slow
def test_any_staircase_encodes_and_gives_the_defined_syndromes(row_checks, seed):
    code = HermitianCode(len(row_checks), row_checks=row_checks)
    message = code.field.Random(code.k, seed=seed)
    word = code.encode(message)
    assert np.array_equal(flat(algorithm2(code, message)), word)
    assert not any(syndromes_by_definition(code, word, lambda a, b: a < row_checks[b]))

    noise = code.field.Random(code.n, seed=seed + 1)
    expected = syndromes_by_definition(code, noise, lambda a, b: a < row_checks[b])
    assert code.syndromes(noise).tolist() == expected
    assert lemma2.syndromes(code, noise.reshape(-1, code.q).T).tolist() == expected
    assert (code.H * noise).sum(axis=1).tolist() == expected


@pytest.mark.parametrize(
    "arguments",
    [
        {"q": 8, "k": 448},
        {"q": 9, "k": 600},
        {"q": 16, "k": 3584},
        {"q": 8, "distance": 8, "poly": 0x49},
        long({"q": 16, "distance": 16, "poly": 0x11B}),
        long({"q": 32, "k": 28672}),
    ],
    ids=str,
)
@pytest.mark.slow
def test_fast_path_matches_the_literal_algorithms_on_large_codes(arguments):
    code = HermitianCode(**arguments)
    message = code.field.Random(code.k, seed=1)
    assert np.array_equal(code.encode(message), flat(algorithm2(code, message)))
    noise = code.field.Random(code.n, seed=2)
    expected = lemma2.syndromes(code, noise.reshape(-1, code.q).T)
    assert np.array_equal(code.syndromes(noise), expected)


def test_a_batch_larger_than_one_group_matches_the_matrices():
    code = HermitianCode(4, m=60)
    messages = code.field.Random((9000, code.k), seed=3)
    assert np.array_equal(code.encode(messages), (messages[:, :, None] * code.G).sum(axis=1))
    noise = code.field.Random((9000, code.n), seed=4)
    sample = slice(None, None, 97)
    assert np.array_equal(code.syndromes(noise)[sample], (noise[sample, None] * code.H).sum(axis=2))


@pytest.mark.parametrize(("q", "count"), [(2, 1), (3, 4), (4, 5), (4, 15)])
def test_algorithm1_encodes_the_code_with_equal_rows(q, count):
    code = HermitianCode(q, row_checks=[count] * q)
    message = code.field.Random(code.k, seed=count)
    word = flat(algorithm1(code, message))
    assert np.array_equal(word[: code.k], message)
    assert not any(syndromes_by_definition(code, word, lambda a, b: a < count))


def test_algorithm1_refuses_unequal_rows():
    code = HermitianCode(4, m=23)
    with pytest.raises(ValueError, match="equal row_checks"):
        algorithm1(code, code.field.Zeros(code.k))


@pytest.mark.parametrize(("q", "m"), [(2, 4), (3, 2), (3, 29), (4, 23)])
def test_nonsystematic_encoder_and_its_inverse(q, m):
    code = HermitianCode(q, m=m)
    message = code.field.Random(code.k, seed=m)
    array = lemma2.encode_nonsystematic(code, message)
    assert not (code.H * flat(array)).sum(axis=1).any()
    assert np.array_equal(lemma2.extract_nonsystematic(code, array), message)
