"""Codewords that are probably not what was sent give status 3, and honest ones status 0."""

from pathlib import Path

import numpy as np
import pytest

from hermitian import HermitianCode
from hermitian_cli.files import converting
from hermitian_cli.plausibility import stronger
from hermitian_cli.plausibility.alignment import Alignment

CODE = "--q 4 --m 23"  # [64, 46, 13]
COMMANDS = ["decode", "extract", "check"]


def sent(code, count, seed=1):
    messages = np.random.default_rng(seed).integers(0, code.field.order, (count, code.k))
    return np.array(code.encode(messages))


def notices(hermitian, line, words):
    words.tofile("in.bin")
    done = hermitian(f"{line} in.bin" + " -o out.bin" * (not line.startswith("check")))
    lines = [x for x in done.err.splitlines() if not x.startswith("hermitian: corrected")]
    warnings = [x for x in lines if "cut short" not in x]
    assert done.status == (3 if warnings else 0), done
    assert not warnings or done.err.splitlines()[-1] == warnings[-1]
    return lines


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("symbol", [0, 15])
def test_a_blank_word_is_named(hermitian, monkeypatch, command, symbol):
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 128)
    words = sent(HermitianCode(4, m=23), 4)
    words[3] = symbol
    (notice,) = notices(hermitian, f"{command} {CODE}", words)
    assert "fills 1 of 4 words, first word 3," in notice


def test_words_that_are_corrected_to_blank_are_counted(hermitian):
    words = sent(HermitianCode(4, n=32, distance=9), 10)
    words[1:, 4:] = 0
    (notice,) = notices(hermitian, "decode --q 4 --n 32 --distance 9", words)
    assert "fills 9 of 10 words, first word 1," in notice


def test_a_fill_pattern_that_is_corrected_is_named(hermitian):
    words = np.tile(np.uint8([0x15, 0x2A]), (1, 256))
    words[0, 100] = 0
    (notice,) = notices(hermitian, "decode --q 8 --m 78", words)
    assert "a short pattern fills 1 of 1 word," in notice


def test_a_small_code_has_blank_words_by_chance(hermitian):
    """Of the 256 codewords of [8, 4], 4 are all one symbol."""
    words = sent(HermitianCode(2, m=4), 2000)
    assert (words == words[:, :1]).all(axis=1).sum() > 20
    assert notices(hermitian, "decode --q 2 --m 4", words) == []
    words[:100] = 0
    assert "of 2000 words, first word 0," in notices(hermitian, "decode --q 2 --m 4", words)[0]
    (notice,) = notices(hermitian, "decode --q 2 --m 4", words[99:102])
    assert "1 honest word in 64" in notice


@pytest.mark.parametrize(
    ("code", "count", "given", "likely"),
    [
        ({"q": 4, "k": 46}, 1, "decode --q 4 --k 56", "--k 46"),
        ({"q": 4, "k": 46}, 9, "extract --q 4 --k 47", "--k 46"),
        ({"q": 4, "k": 46, "poly": 25}, 3, "check --q 4 --distance 5 --poly 25", "--k 46"),
        ({"q": 4, "distance": 5}, 3, "decode --q 4 --distance 3", "--distance 5"),
        ({"q": 4, "row_checks": [9, 4, 4, 0]}, 3, "decode --q 4 --k 61", "--row-checks 9,4,4,0"),
        ({"q": 4, "n": 32, "k": 14}, 3, "decode --q 4 --n 32 --k 20", "--k 14"),
        ({"q": 3, "k": 12}, 4, "decode --q 3 --k 16", "--k 12"),
        ({"q": 2, "k": 4}, 30, "decode --q 2 --k 6", "--k 4"),
        ({"q": 16, "k": 3584}, 1, "check --q 16 --k 3854", "--k 3584"),
    ],
)
def test_a_stronger_code_is_named(hermitian, code, count, given, likely):
    (notice,) = notices(hermitian, given, sent(HermitianCode(**code), count))
    assert notice.endswith(f"the likely code has {likely}")


def test_a_stronger_code_is_named_despite_a_counter_blanks_and_a_miscorrection(hermitian):
    code, weak = HermitianCode(4, k=46), HermitianCode(4, k=56)
    words = np.array(code.encode((np.arange(46) + np.arange(8)[:, None]) % 16))
    words[0], words[1] = 0, sent(weak, 1)
    words[:, 7] ^= 1
    assert notices(hermitian, "decode --q 4 --k 56", words)[-1].endswith("--k 46")


def verdict(code, words):
    judge = stronger.StrongerCode(code)
    judge.see(np.asarray(words), np.ones(len(words), bool))
    return judge.verdict()


@pytest.mark.parametrize(
    "code",
    [
        {"q": 4, "k": 46},
        {"q": 4, "k": 61},
        {"q": 4, "row_checks": [2, 2, 2, 2]},
        {"q": 4, "n": 24, "k": 6},
        {"q": 8, "k": 448},
    ],
    ids=str,
)
def test_orderly_messages_do_not_pass_for_a_stronger_code(code):
    code, rng = HermitianCode(**code), np.random.default_rng(1)
    word, at = np.indices((16, code.k))
    noise = rng.integers(0, 64, word.shape)
    kinds = {
        "a counter": at + word * code.k,
        "a padded counter": (7 * at + word) * (at < code.k // 2),
        "pairs": noise[word, at // 2],
        "runs": noise[word, at // code.q],
        "a cycle of 2": noise[word, at % 2],
        "a cycle of 3": noise[word, at % 3],
        "one word again": noise[0, at],
        "only an end": noise * (at >= code.k - 4),
        **{f"multiples at {place}": word * (at == place) for place in range(code.q)},
    }
    found = {
        kind: verdict(code, code.encode(each % code.field.order)) for kind, each in kinds.items()
    }
    assert found == dict.fromkeys(kinds)


@pytest.mark.slow
def test_false_alarms_are_as_rare_as_promised(monkeypatch):
    """One in a million cannot be counted here, so the promise is loosened to one in ten."""
    monkeypatch.setattr(stronger, "FALSE_ALARM", 0.1)
    code = HermitianCode(2, k=6)
    alarms = sum(bool(verdict(code, words)) for words in sent(code, 900).reshape(300, 3, 8))
    assert 0 < alarms < 30


def test_a_capture_that_starts_late_is_not_taken_for_one_that_ends_early(hermitian):
    words = sent(HermitianCode(8, k=448), 2).ravel()
    assert "out of step" in notices(hermitian, "decode --q 8 --k 448", words[8:])[-1]
    words[-16:-8] ^= 1
    (notice,) = notices(hermitian, "decode --q 8 --k 448", words[:-8])
    assert "cut short" in notice


def with_errors(words, count, order, rng):
    for word in words:
        word[rng.permutation(len(word))[:count]] ^= rng.integers(1, order, count, np.uint8)
    return words


@pytest.mark.parametrize(("q", "k", "noise"), [(4, 20, 0), (4, 20, 4), (8, 400, 9), (16, 3584, 99)])
def test_any_slip_by_whole_columns_is_doubted(hermitian, q, k, noise):
    code, rng = HermitianCode(q, k=k), np.random.default_rng(1)
    n, line = code.n, f"decode --q {q} --k {k}"
    stream = with_errors(sent(code, 6), noise, q * q, rng).ravel()
    slips = {
        "late": stream[q:][: 4 * n],
        "two columns late": stream[2 * q :][: 4 * n],
        "early": stream[n - q :][: 4 * n],
        "lost on the way": np.delete(stream, range(2 * n - q, 2 * n))[: 5 * n],
        "gained on the way": np.insert(stream, 2 * n, [1] * q)[: 5 * n],
    }
    for kind, words in slips.items():
        assert "another alignment" in notices(hermitian, line, words)[-1], kind
    frames = sent(code, 12).reshape(4, 3, n).swapaxes(1, 2).ravel()[3 * q :][: 9 * n]
    assert "another alignment" in notices(hermitian, f"{line} --channels 3", frames)[-1]


@pytest.mark.parametrize(("q", "m", "count"), [(4, 39, 1), (4, 39, 2), (16, 631, 1), (16, 631, 5)])
def test_a_forgotten_length_is_doubted(hermitian, q, m, count):
    words = sent(HermitianCode(q, m=m, n=q**3 - q), count)
    assert "--n" in notices(hermitian, f"decode --q {q} --m {m}", words)[-1]


@pytest.mark.parametrize(("q", "k", "count"), [(2, 2, 999), (4, 30, 3000), (8, 400, 200)])
def test_noise_and_bursts_are_no_slip(hermitian, q, k, count):
    """Half the messages start with zeros, and half the bursts are zeros too."""
    code, rng = HermitianCode(q, k=k), np.random.default_rng(1)
    messages = rng.integers(0, q * q, (count, k))
    messages[::2, : k // 2] = 0
    words = np.array(code.encode(messages))
    with_errors(words[: count // 3], code.t, q * q, rng)
    for at, word in enumerate(words[count // 3 :]):
        end = code.n - at % 3 * (q // 2)
        word[end - code.t : end] = rng.integers(0, q * q, code.t) * (at % 4 < 2)
    alignment = Alignment(code)
    alignment.see(words, np.asarray(code.decode(words, output="codeword")), np.ones(count, bool))
    assert alignment.verdict() is None


@pytest.mark.parametrize("command", ["decode", "extract"])
def test_a_length_that_drops_more_than_padding(hermitian, monkeypatch, command):
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 64)
    data = bytes(np.random.default_rng(1).integers(1, 16, 100, np.uint8))
    Path("data.bin").write_bytes(data + bytes(5))
    assert hermitian(f"encode {CODE} --pad data.bin -o all.bin").status == 0
    words = np.fromfile("all.bin", np.uint8)
    for length in (100, 105, 138):
        assert notices(hermitian, f"{command} {CODE} --length {length}", words) == []
    for length in (10, 99):
        (notice,) = notices(hermitian, f"{command} {CODE} --length {length}", words)
        assert "not padding, of 138 in all" in notice
        assert Path("out.bin").read_bytes() == data[:length]
    words[128:] = 0
    assert "not padding, of 138" in notices(hermitian, f"{command} {CODE} --length 92", words)[-1]
    words[64:128] = words[:64]
    assert (
        "not padding, of 92" in notices(hermitian, f"{command} {CODE} --length 91", words[:128])[-1]
    )
