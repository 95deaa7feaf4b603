"""Expected values come from a search of all codewords, or from the word that was sent."""

from itertools import cycle, islice, product

import numpy as np
import pytest

from hermitian import HermitianCode, koetter
from hermitian._arguments import FIELD_ROOTS
from hermitian._kernels import vectors
from hermitian_testbench.hard_words.patterns import PATTERNS

pytestmark = pytest.mark.usefixtures("compiling")

SMALL = [
    {"q": 2, "m": 4},
    {"q": 3, "k": 12},
    {"q": 3, "k": 7, "n": 18},
    {"q": 4, "m": 23},
    {"q": 4, "m": 23, "poly": 31},  # x is not primitive
    {"q": 4, "k": 2},
    {"q": 4, "distance": 9},
    {"q": 4, "row_checks": (16, 9, 9, 2)},
    {"q": 4, "k": 20, "n": 48},
    {"q": 5, "distance": 12},
]
LARGE = [
    {"q": 8, "k": 448},
    {"q": 8, "k": 100},
    {"q": 8, "row_checks": (30, 12, 12, 11, 5, 5, 4, 1)},
    {"q": 9, "k": 600},
    {"q": 16, "k": 3584},
    {"q": 16, "distance": 16},
    {"q": 16, "k": 3840, "n": 4080},
]


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def each(codes):
    return pytest.mark.parametrize("arguments", codes, ids=lambda given: str([*given.values()]))


def damaged(code, rng, errors, erasures, patterns=PATTERNS):
    """A word for each pattern. The errors of some are all equal, and some erasures are right."""
    order = code.field.order
    sent = code.encode(rng.integers(order, size=(len(patterns), code.k)))
    noise, erased = np.zeros(sent.shape, int), np.zeros(sent.shape, bool)
    for at, name in enumerate(patterns):
        places = rng.permutation(PATTERNS[name](code, rng)[: errors + erasures])
        wrong, lost = places[:errors], places[errors:]
        noise[at, wrong] = rng.integers(1, order, len(wrong) if rng.integers(3) else 1)
        noise[at, lost] = rng.integers(order, size=len(lost)) * rng.integers(2, size=len(lost))
        erased[at, lost] = True
    return sent, sent + code.field(noise), erased


def erasure_counts(code):
    return sorted({0, 1, code.d // 2, code.d - 2, code.d - 1} - {code.d})


def assert_corrected(code, sent, received, erased, errors):
    decoded, counts = code.decode(received, erased, "codeword", errors=True)
    assert counts.tolist() == [errors] * len(sent)
    assert np.array_equal(decoded, sent)


def searched(code, words, erased):
    """For q = 2. A word is packed two bits a symbol, and the codewords come from the checks."""
    shifts = 2 * np.arange(code.n)
    every = code.field(np.arange(4**code.n)[:, None] >> shifts & 3)
    codewords = np.flatnonzero(np.all([np.add.reduce(every * row, 1) == 0 for row in code.H], 0))
    packed, kept = ((each << shifts).sum(axis=1).astype(np.uint16) for each in (words, ~erased))
    nearest, counts = packed.astype(int), np.full(len(words), -1)
    for codeword in codewords.astype(np.uint16):
        apart = packed ^ codeword
        distances = np.bitwise_count((apart | apart >> 1) & kept)
        within = 2 * distances + code.n - np.bitwise_count(kept) < code.d
        nearest[within], counts[within] = codeword, distances[within]
    return nearest[:, None] >> shifts & 3, counts


@pytest.mark.parametrize(
    ("row_checks", "n"),
    [
        *((checks, 8) for checks in [(2, 1), (2, 2), (3, 0), (3, 1), (3, 2), (4, 1)]),
        *((checks, 6) for checks in [(1, 0), (1, 1), (2, 1), (3, 1)]),
        *(long(checks, 8) for checks in [(1, 0), (1, 1), (2, 0), (3, 3), (4, 0), (4, 2), (4, 3)]),
    ],
)
@pytest.mark.slow
def test_every_word_at_q_2(row_checks, n):
    """Every word with no erasure, and then every syndrome with every set of up to d erasures."""
    code = HermitianCode(2, row_checks=row_checks, n=n)
    words = np.array([*product(range(4), repeat=n)])
    masks = np.array([mask for mask in product((False, True), repeat=n) if sum(mask) <= code.d])
    cosets = words[~words[:, code.info_positions].any(axis=1)]
    cosets ^= np.asarray(code.encode(code.field.Random((len(cosets), code.k), seed=1)))
    erased = np.vstack([np.zeros(words.shape, bool), np.tile(masks, (len(cosets), 1))])
    words = np.vstack([words, cosets.repeat(len(masks), axis=0)])
    decoded, counts = code.decode(words, erased, "codeword", errors=True)
    nearest, distances = searched(code, words, erased)
    assert np.array_equal(counts, distances)
    assert np.array_equal(decoded, nearest)


@each(SMALL + LARGE)
@pytest.mark.slow
def test_every_pattern_at_the_bound_is_corrected(arguments):
    code, rng = HermitianCode(**arguments), np.random.default_rng(1)
    for erasures in erasure_counts(code):
        most = (code.d - 1 - erasures) // 2
        for errors in {most, most // 2, min(most, 1)}:
            assert_corrected(code, *damaged(code, rng, errors, erasures), errors)


@pytest.mark.parametrize(
    ("q", "compiled"),
    [
        *((q, True) if q in (2, 3, 4, 5, 7, 8, 9, 16, 32) else long(q, True) for q in FIELD_ROOTS),
        (17, False),
    ],
)
@pytest.mark.slow
def test_every_field(q, compiled, compiling):
    """A kernel is slow to compile, and an odd q above 16 needs a version of its own."""
    compiling(compiled)
    code, rng = HermitianCode(q, distance=q + 3), np.random.default_rng(q)
    order, erased = q * q, np.zeros((2, code.n), bool)
    sent = np.asarray(code.encode(rng.integers(order, size=(2, code.k))), int)
    received, errors = sent.copy(), (code.d - 3) // 2
    for at, places in enumerate((rng.permutation(code.n), np.arange(code.n)[::-1])):
        received[at, places[: errors + 2]] = (sent[at, places[: errors + 2]] + 1) % order
        erased[at, places[:2]] = True
    assert_corrected(code, sent, received, erased, errors)


@each(SMALL + LARGE)
@pytest.mark.slow
def test_past_the_bound_a_word_is_left_alone_or_is_within_reach(arguments):
    code, rng = HermitianCode(**arguments), np.random.default_rng(2)
    for erasures in erasure_counts(code):
        _, received, erased = damaged(code, rng, (code.d + 1 - erasures) // 2, erasures)
        decoded, counts = code.decode(received, erased, "codeword", errors=True)
        changed, failed = np.asarray(decoded) != np.asarray(received), counts < 0
        assert not changed[failed].any()
        assert not code.detect(decoded[~failed]).any()
        assert np.array_equal((changed & ~erased).sum(axis=1)[~failed], counts[~failed])
        assert (2 * counts + erasures < code.d).all()


@pytest.mark.parametrize(("q", "k", "lines"), [(4, 54, 1), (4, 46, 1), (8, 448, 0), (16, 3584, 9)])
def test_errors_on_a_lightest_codeword(q, k, lines):
    """Its support is some level lines and columns, and its values are those of 1/f′ there."""
    code = HermitianCode(q, k=k)
    x, y = code.points.T
    levels, alphas = y[:lines], code.curve.alphas
    columns = alphas[alphas ** (q + 1) != 1][: (code.d - lines * (q + 1)) // q]  # off those lines
    factors = [y - level for level in levels] + [x - column for column in columns]
    slopes = [x**q] * lines + [code.field.Ones(code.n)] * len(columns)
    derivative = code.field.Ones(code.n)
    for factor, slope in zip(factors, slopes, strict=True):
        derivative *= code.field(np.where(factor == 0, slope, factor))
    support = np.flatnonzero(np.any([factor == 0 for factor in factors], axis=0))
    lightest = code.field.Zeros(code.n)
    lightest[support] = derivative[support] ** -1
    assert (len(support), code.detect(lightest)) == (code.d, False)

    words = code.field(
        [
            lightest * np.isin(np.arange(code.n), support[:v]).astype(int)
            for v in (code.t, code.t + 1, code.d - code.t)
        ]
    )
    decoded, counts = code.decode(words, output="codeword", errors=True)
    assert counts.tolist() == [code.t, code.t if code.d % 2 else -1, code.t]
    assert not decoded[0].any()
    assert np.array_equal(decoded[2], lightest)


@pytest.mark.parametrize(
    ("arguments", "at_once"),
    [
        *((arguments, 1) for arguments in [*SMALL[:4], {"q": 3, "k": 2}, *SMALL[6:8]]),
        *(long(arguments, 3) for arguments in SMALL),
        long(LARGE[0], 1),
    ],
    ids=str,
)
@pytest.mark.slow
def test_the_literal_decoder_agrees_with_the_fast_one_compiled_or_not(
    arguments, at_once, compiling
):
    """Each mix of errors and erasures takes the next `at_once` patterns."""
    code, rng = HermitianCode(**arguments), np.random.default_rng(3)
    names = cycle(["lines", "random", "columns"])
    for excess, erasures in product((0, 1), (0, code.d // 2, code.d - 1)):
        errors, patterns = (code.d - 1 - erasures) // 2 + excess, [*islice(names, at_once)]
        _, received, erased = damaged(code, rng, errors, erasures, patterns)
        literal = [koetter.decode(code, *word) for word in zip(received, erased, strict=True)]
        for compiled in (True, False):
            compiling(compiled)
            decoded, counts = code.decode(received, erased, "codeword", errors=True)
            assert counts.tolist() == [count for _, count in literal]
            assert decoded.tolist() == [word.tolist() for word, _ in literal]


@pytest.mark.parametrize(("q", "k", "compiled"), [(4, 46, False), long(16, 3584, True)])
def test_a_processor_without_vectors(q, k, compiled, compiling, monkeypatch):
    """The loops that it compiles are those of q = 32, but for the size of a symbol."""
    monkeypatch.setattr(vectors, "are_available", lambda: False)
    compiling(compiled)
    code = HermitianCode(q, k=k)
    assert_corrected(code, *damaged(code, np.random.default_rng(4), code.t - 2, 4), code.t - 2)


def test_a_correction_in_a_dropped_column_is_a_failure():
    whole, short = HermitianCode(4, m=23), HermitianCode(4, m=23, n=60)
    word = whole.encode([0, 0, 7] + [0] * 43)[4:]
    for decoded, count in (short.decode(word, None, "codeword", True), koetter.decode(short, word)):
        assert (decoded.tolist(), count) == (word.tolist(), -1)


def test_d_erasures_are_too_many_even_for_a_codeword():
    code = HermitianCode(4, m=23)
    word, erased = code.encode([5] * code.k), np.arange(code.n) < code.d
    assert code.decode(word, erased, errors=True)[1] == -1
    assert koetter.decode(code, word, erased)[1] == -1


def test_one_step_and_one_erasure_raise_the_locators_orders():
    code = HermitianCode(2, m=4)
    tracks = [koetter.Track(code.field.Ones(1), order) for order in (0, 3)]
    syndromes = koetter.Syndromes(code, code.field([1, 0, 0, 0]))
    assert syndromes.discrepancy(tracks[0], m=0) == 1
    auxiliaries = [koetter.Auxiliary(code.field.Zeros(0), mark) for mark in (0, 3)]
    koetter.step(tracks, auxiliaries, syndromes, m=0)
    assert [track.order for track in tracks] == [2, 3]  # x and y
    koetter.erase(tracks, code.points[0])
    assert [track.order for track in tracks] == [4, 3]


def test_a_word_of_one_symbol_is_a_codeword_as_the_manual_says():
    """Over the whole curve, only x^(q²−1)·y^(q−1) has a sum that is not zero."""
    for code in (HermitianCode(3, k=12), HermitianCode(4, m=23), HermitianCode(16, k=3584)):
        words = np.arange(code.field.order)[:, None].repeat(code.n, axis=1)
        assert not code.detect(words).any()
    assert HermitianCode(4, m=23, n=60).detect([[0] * 60, [15] * 60]).tolist() == [False, True]


def test_shapes_and_types_are_those_of_galois():
    code, word = HermitianCode(2, m=4), [1, 2, 1, 0, 0, 3, 3, 0]
    message, count = code.decode(word, errors=True)
    assert (type(message), message.tolist(), type(count), count) == (
        code.field,
        [1, 2, 3, 0],
        int,
        1,
    )
    assert code.decode([word], output="codeword").tolist() == [[1, 2, 3, 0, 0, 3, 3, 0]]
    messages, counts = code.decode([], erasures=[], errors=True)
    assert (messages.shape, counts.shape) == ((0, 4), (0,))


def test_any_order_of_a_mixed_batch_and_any_number_of_threads():
    code, rng = HermitianCode(8, k=448), np.random.default_rng(5)
    weights = rng.choice([0, 3, 19, 60], 1000)
    messages = code.field.Random((len(weights), code.k), seed=5)
    hit = rng.permuted(np.arange(code.n) < weights[:, None], axis=1)
    received = np.asfortranarray(np.asarray(code.encode(messages)) ^ hit)
    received.flags.writeable = False
    expected = np.where((weights > code.t)[:, None], code.extract(received), messages)
    for jobs in (1, 3, None):
        decoded, counts = code.decode(
            received, np.zeros_like(received, bool), errors=True, jobs=jobs
        )
        assert np.array_equal(counts, np.where(weights > code.t, -1, weights))
        assert np.array_equal(decoded, expected)


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"word": [0] * 7}, ValueError, r"shape \(8,\)"),
        ({"word": [4] * 8}, ValueError, r"word\[0\] is 4"),
        ({"erasures": [2, 5]}, TypeError, "Boolean"),
        ({"erasures": [True] * 7}, ValueError, r"shape \(8,\), not \(7,\)"),
        ({"erasures": [[False] * 8]}, ValueError, r"shape \(8,\), not \(1, 8\)"),
        ({"output": "word"}, ValueError, "'message' or 'codeword', not 'word'"),
        ({"jobs": 0}, ValueError, "jobs must be at least 1"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, error, text):
    with pytest.raises(error, match=text):
        HermitianCode(2, m=4).decode(**{"word": [0] * 8} | arguments)
