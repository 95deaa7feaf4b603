"""`HermitianCode` on awkward and on wrong input."""

import array
import copy
import doctest
import inspect
import mmap
import pickle

import galois
import numpy as np
import pytest

from hermitian import HermitianCode

MESSAGE, WORD = [1, 2, 3, 0], [1, 2, 3, 0, 0, 3, 3, 0]


@pytest.fixture
def code():
    return HermitianCode(q=2, m=4)


METHODS = [name for name, member in vars(HermitianCode).items() if inspect.isfunction(member)]


@pytest.mark.parametrize("name", ["", "G", "H", *(name for name in METHODS if name[0] != "_")])
def test_each_method_has_examples_that_run(name):
    text = (getattr(HermitianCode, name) if name else HermitianCode).__doc__
    names = {"HermitianCode": HermitianCode}
    examples = doctest.DocTestParser().get_doctest(text, names, name, "code.py", 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 < attempted
    assert any(name in example.source for example in examples.examples)


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory.write(data)
    return memory


@pytest.mark.parametrize(
    "kind",
    [
        bytes,
        bytearray,
        memoryview,
        np.bytes_,
        mapped,
        lambda data: array.array("H", list(data)),
    ],
)
def test_bytes_and_their_kin_hold_a_symbol_each(code, kind):
    message, word = kind(bytes(MESSAGE)), kind(bytes(WORD))
    assert code.encode(message).tolist() == WORD
    assert code.extract(word).tolist() == MESSAGE
    assert code.detect(word) is False
    assert code.decode([word, kind(bytes([0, *WORD[1:]]))]).tolist() == [MESSAGE] * 2


def test_a_memoryview_may_be_a_batch(code):
    assert code.decode(memoryview(bytes(WORD * 3)).cast("B", (3, 8))).tolist() == [MESSAGE] * 3


def test_a_result_is_an_ordinary_field_array(code):
    for word in (code.encode(MESSAGE), code.decode(bytes(WORD), output="codeword")):
        word[0] += code.field(1)
        assert pickle.loads(pickle.dumps(word)).tolist() == [0, *WORD[1:]]
        with pytest.raises(ValueError, match="0 <= x < 4"):
            word[0] = 4


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", ">u2", "i4", "u4", "i8", "u8"])
def test_any_integer_dtype(code, dtype):
    word = code.encode(np.array(MESSAGE, dtype))
    assert type(word) is code.field
    assert word.tolist() == WORD


def test_read_only_and_strided_input_is_left_alone(code):
    backing = np.zeros((16, 6), np.uint8)
    backing[::2, ::3] = np.array([WORD, WORD]).T
    backing.flags.writeable = False
    words = backing[::2, ::3].T
    assert code.extract(words).tolist() == [MESSAGE] * 2
    assert code.detect(words).tolist() == [False, False]
    assert code.encode(words[:, :4]).tolist() == [WORD] * 2
    assert not np.shares_memory(code.extract(words), backing)


@pytest.mark.parametrize("empty", [[], b"", np.zeros((0, 4), int)])
def test_empty_batch(code, empty):
    words = code.encode(empty)
    assert words.shape == (0, 8)
    assert code.extract(words).shape == code.syndromes(words).shape == (0, 4)
    assert code.detect(words).shape == (0,)


def test_detect(code):
    assert code.detect(WORD) is False
    assert code.detect([0, *WORD[1:]]) is True


@pytest.mark.parametrize(
    ("message", "error", "text"),
    [
        ([1.0, 2, 3, 0], TypeError, "message must hold integers.*float64"),
        ([True] * 4, TypeError, "message must hold integers.*bool"),
        ("1230", TypeError, "message must hold integers"),
        (b"1230", ValueError, r"message\[0\] is 49"),
        (bytes(8), ValueError, r"message must have shape .* not \(8,\)"),
        ([bytes(4), bytes(3)], ValueError, "inhomogeneous shape"),
        (None, TypeError, "message must hold integers"),
        ([1, 2, 3], ValueError, r"message must have shape \(4,\) or \(N, 4\), not \(3,\)"),
        ([[MESSAGE]], ValueError, "message must have shape"),
        ([MESSAGE, [1]], ValueError, "inhomogeneous shape"),
        ([1, 2, 4, 0], ValueError, r"message\[2\] is 4.*0 to 3"),
        ([1, 2, 256, 0], ValueError, r"message\[2\] is 256"),
        ([MESSAGE, [0, -1, 0, 0]], ValueError, r"message\[1, 1\] is -1"),
        ([1, 2, 3, 2**70], TypeError, "message must hold integers.*object"),
    ],
)
def test_bad_messages_are_refused_by_name(code, message, error, text):
    with pytest.raises(error, match=text):
        code.encode(message)


def test_arrays_from_another_field_are_refused():
    code = HermitianCode(4, m=23)
    other = HermitianCode(4, m=23, poly="x^4 + x^3 + 1").field.Zeros(64)
    for word in (other, [other], galois.GF(4).Zeros(64)):
        with pytest.raises(TypeError, match=r"word must be over GF\(2\^4\) with x\^4 \+ x \+ 1"):
            code.syndromes(word)


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"q": 6, "m": 3}, ValueError, "q must be a prime power.*not 6;"),
        ({"q": 64, "m": 3}, ValueError, "from 2 to 32, not 64; the field is GF"),
        ({"q": 4.0, "m": 3}, TypeError, "q must be an integer, not 4.0"),
        ({"q": 4}, TypeError, "exactly one.*none"),
        ({"q": 4, "m": 3, "k": 5}, TypeError, "m and k"),
        ({"q": 4, "m": 75}, ValueError, "m must be from 0 to 74 for q = 4, not 75"),
        ({"q": 4, "m": True}, TypeError, "m must be an integer"),
        ({"q": 4, "k": 64}, ValueError, "k must be from 1 to 63"),
        ({"q": 4, "distance": 1}, ValueError, "distance must be from 2 to 64"),
        ({"q": 2, "row_checks": [1, 2]}, ValueError, "never increase"),
        ({"q": 2, "row_checks": [1]}, ValueError, "q = 2 entries"),
        ({"q": 2, "row_checks": [5, 0]}, ValueError, r"row_checks\[0\] must be from 0 to 4"),
        ({"q": 2, "row_checks": [0, 0]}, ValueError, "add up"),
        ({"q": 2, "row_checks": [4, 4]}, ValueError, "add up"),
        ({"q": 2, "row_checks": "31"}, TypeError, "list of 2 integers"),
        ({"q": 4, "m": 9, "poly": "x^4 + 1"}, ValueError, r"irreducible.*but x\^4 \+ 1 is not"),
        ({"q": 4, "m": 9, "poly": 7}, ValueError, "has degree 2"),
        ({"q": 4, "m": 9, "poly": "x^99999999999 + 1"}, ValueError, "has degree 99999999999"),
        ({"q": 4, "m": 9, "poly": -19}, ValueError, "poly must be a polynomial"),
        ({"q": 4, "m": 9, "poly": "no such"}, ValueError, "poly must be"),
        ({"q": 4, "m": 9, "poly": 1.5}, TypeError, "poly must be"),
        ({"q": 3, "m": 9, "poly": "2x^2 + 2"}, ValueError, r"monic.*but 2x\^2 \+ 2 is not"),
    ],
)
def test_bad_parameters_are_refused_by_name(arguments, error, text):
    with pytest.raises(error, match=text):
        HermitianCode(**arguments)


@pytest.mark.slow
def test_an_irreducible_polynomial_that_is_not_primitive():
    code = HermitianCode(4, m=23, poly="x^4 + x^3 + x^2 + x + 1")
    orders = code.field.elements[1:].multiplicative_order()
    assert code.curve.epsilon == 1 + orders.tolist().index(15) == 3
    assert not (code.H * code.encode(code.field.Random(code.k, seed=1))).sum(axis=1).any()


def test_codes_compare_pickle_and_print():
    code = HermitianCode(4, m=23, poly=25)
    assert code == HermitianCode(4, k=46, poly="x^4 + x^3 + 1") != HermitianCode(4, m=23)
    assert len({code, copy.deepcopy(code), pickle.loads(pickle.dumps(code))}) == 1
    assert code != "code"
    assert str(code) == "[64, 46, 13] Hermitian code over GF(2^4)"
    for each in (code, HermitianCode(4, distance=5)):
        assert eval(repr(each)) == each


def test_the_polynomial_ignores_the_print_settings_and_leaves_them():
    code = HermitianCode(3, m=9)
    with galois.printoptions(coeffs="asc"), code.field.prime_subfield.repr("power"):
        assert code.polynomial == "x^2 + 2x + 2"
        assert str(code.field.irreducible_poly) == "α + (α)x + x^2"


def test_cached_arrays_cannot_be_changed(code):
    for kept in (code.G, code.H, code.points, code.info_positions):
        with pytest.raises(ValueError, match="read-only"):
            kept[0] = 0


@pytest.mark.parametrize("name", ["G", "H"])
def test_huge_matrices_are_refused(name):
    with pytest.raises(ValueError, match=f"{name} would have .* the limit is 67,108,864"):
        getattr(HermitianCode(32, k=28672), name)
