import pickle

import numpy as np
import pytest

from hermitian import HermitianCode, lemma2
from hermitian.algorithm1 import algorithm1
from hermitian.algorithm2 import algorithm2


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize(
    ("q", "m", "n"), [(2, 4, 6), (3, 9, 15), (4, 23, 24), (4, 23, 60), (8, 91, 256)]
)
def test_a_word_is_the_end_of_a_longer_one_that_starts_with_zeros(q, m, n, compiled, compiling):
    compiling(compiled)
    whole, code = HermitianCode(q, m=m), HermitianCode(q, m=m, n=n)
    dropped = whole.n - n
    assert (code.n, code.k, code.d, code.t) == (n, whole.k - dropped, whole.d, whole.t)
    assert np.array_equal(code.points, whole.points[dropped:])
    assert np.array_equal(code.H, whole.H[:, dropped:])
    assert np.array_equal(code.G, whole.G[dropped:, dropped:])
    assert np.array_equal(code.info_positions, whole.info_positions[dropped:] - dropped)

    message, noise = code.field.Random(code.k, seed=1), code.field.Random(n, seed=2)
    word = code.encode(message)
    assert np.array_equal(code.extract(word), message)
    assert np.array_equal(algorithm2(code, message).T.ravel(), word)
    syndromes = np.add.reduce(code.H * noise, axis=1)
    assert np.array_equal(code.syndromes(noise), syndromes)
    assert np.array_equal(lemma2.syndromes(code, noise.reshape(-1, q).T), syndromes)
    array = lemma2.encode_nonsystematic(code, message)
    assert not code.detect(array.T.ravel())
    assert np.array_equal(lemma2.extract_nonsystematic(code, array), message)


def test_algorithm_1():
    code = HermitianCode(4, row_checks=[3] * 4, n=32)
    message = code.field.Random(code.k, seed=1)
    assert np.array_equal(algorithm1(code, message).T.ravel(), code.encode(message))


def test_the_length_is_part_of_a_code():
    code = HermitianCode(16, n=4080, k=3840)
    assert code.row_checks == HermitianCode(16, k=3856).row_checks
    assert code != HermitianCode(16, k=3856) == HermitianCode(16, k=3856, n=4096)
    assert code == pickle.loads(pickle.dumps(code)) == eval(repr(code))


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"n": 62, "m": 23}, ValueError, "multiple of q = 4, not 62"),
        ({"n": 68, "m": 23}, ValueError, "n must be from 4 to 64"),
        ({"n": 0, "m": 23}, ValueError, "n must be from 4 to 64"),
        ({"n": 60.0, "m": 23}, TypeError, "n must be an integer"),
        ({"n": 20, "m": 23}, ValueError, "too short for 18 checks.* at least 24"),
        ({"n": 12, "row_checks": [3] * 4}, ValueError, "at least 16"),
        ({"n": 32, "k": 32}, ValueError, "k must be from 1 to 31 for q = 4 and n = 32"),
    ],
)
def test_bad_lengths_are_refused(arguments, error, text):
    with pytest.raises(error, match=text):
        HermitianCode(4, **arguments)
