"""Damage that `decode` must get past, and an input that it must not replace."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

from hermitian import HermitianCode
from hermitian_cli.files import converting

CODE = "--q 4 --m 23"  # [64, 46, 13]
MESSAGES = np.random.default_rng(1).integers(1, 16, (3, 46), np.uint8)


@pytest.fixture
def words(monkeypatch):
    """Three codewords, which are read in two batches."""
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 128)
    return np.array(HermitianCode(4, m=23).encode(MESSAGES))


def decode(hermitian, words, options=""):
    words.tofile("in.bin")
    return hermitian(f"decode {CODE} --jobs 1 in.bin -o out.bin {options}")


def came_back():
    return Path("out.bin").read_bytes() == MESSAGES.tobytes()


def test_a_symbol_outside_the_field_is_an_error(hermitian, words):
    words[0, 9] = 0xFF
    words[2, 3:8] ^= 0x23
    words[2, 40] ^= 1
    done = decode(hermitian, words)
    assert (done.status, came_back()) == (0, True)
    summary = "corrected 7 symbols in 2 of 3 words; the input has 6 symbols outside the field"
    assert done.err == f"hermitian: {summary}\n"


def test_an_erased_symbol_may_be_outside_the_field(hermitian, words):
    words[1, :12] = 0xFF
    Path("lost.txt").write_text("64-75")
    done = decode(hermitian, words, "--erasures lost.txt")
    assert (done.status, came_back()) == (0, True)
    assert "hermitian: corrected 0 symbols and filled 12 erasures" in done.err


def test_erased_flash_fails_and_the_other_words_come_back(hermitian, words):
    words[1] = 0xFF
    done = decode(hermitian, words)
    assert (done.status, "word 1 cannot be corrected" in done.err) == (1, True)
    assert np.array_equal(np.fromfile("out.bin", np.uint8).reshape(3, 46)[::2], MESSAGES[::2])


@pytest.mark.parametrize("missing", [1, 4, 12, 13, 63])
def test_a_missing_end_is_erased(hermitian, words, missing):
    done = decode(hermitian, words.ravel()[:-missing])
    assert f"byte 128: word 2 is cut short: it has {64 - missing} symbols of 64" in done.err
    if missing < 13:
        assert (done.status, came_back(), len(done.err.splitlines())) == (0, True, 2)
    else:
        assert (done.status, f"word 2, with {missing} erasures, cannot" in done.err) == (1, True)
        assert Path("out.bin").read_bytes()[:92] == MESSAGES[:2].tobytes()


@pytest.mark.parametrize("extension", ["hex", "csv", "coe", "mif"])
def test_a_text_file_may_be_cut_anywhere_near_its_end(hermitian, extension):
    code = "--q 4 --n 48 --distance 12"
    message = MESSAGES.ravel()[: 2 * HermitianCode(4, n=48, distance=12).k].tobytes()
    Path("in.bin").write_bytes(message)
    assert hermitian(f"encode {code} in.bin -o all.{extension}").status == 0
    for cut in (*range(1, 13), 18):
        Path(f"cut.{extension}").write_bytes(Path(f"all.{extension}").read_bytes()[:-cut])
        done = hermitian(f"decode {code} cut.{extension} -o out.bin")
        status = 3 if "ends with a comma" in done.err else 0  # whole words may have followed
        assert (done.status, Path("out.bin").read_bytes()) == (status, message), (cut, done)
    assert "word 1 is cut short" in done.err


@pytest.mark.slow
def test_half_a_symbol_is_erased_and_a_wide_one_may_be_outside_the_field(hermitian):
    code = HermitianCode(17, n=68, distance=3)
    word = np.array(code.encode(np.arange(code.k) ** 2 % 289), "<u2")
    stray = np.where(np.arange(68) == 5, 289, word).astype("<u2")
    line = "decode --q 17 --n 68 --distance 3 in.bin --output codeword -o out.bin"
    Path("in.bin").write_bytes(stray.tobytes() + word.tobytes()[:-3])
    done = hermitian(line)
    assert (done.status, Path("out.bin").read_bytes()) == (0, word.tobytes() * 2)
    assert "the input has 1 symbol outside" in done.err
    assert "66 symbols of 68" in done.err
    Path("in.bin").write_bytes(word.tobytes() + b"\n")
    assert "word 1 is cut short: it has 0 symbols of 68" in hermitian(line).err


@pytest.mark.parametrize("command", ["check", "extract"])
def test_commands_that_correct_nothing_refuse_damage(hermitian, words, command):
    words.ravel()[:-1].tofile("cut.bin")
    (words | 0x10).tofile("stray.bin")
    assert hermitian(f"{command} {CODE} cut.bin").refused("63 symbols of 64")
    assert hermitian(f"{command} {CODE} stray.bin").refused("outside the field")


@pytest.mark.parametrize(
    "line",
    [
        "decode in.bin -o in.bin",
        "decode in.bin -o in.bin --output codeword",
        "decode in.bin -o ./sub/../in.bin",
        "decode in.bin -o soft.bin",
        "decode soft.bin -o in.bin",
        "decode in.bin -o hard.bin",
        "decode - --format bin -o in.bin",
        "decode {pipe} --format bin -o in.bin",
        "extract in.bin -o in.bin",
    ],
)
def test_a_failure_does_not_replace_the_input(hermitian, monkeypatch, words, line):
    words[0, :12] ^= MESSAGES[0, :12]
    words.tofile("in.bin")
    os.mkdir("sub")
    os.symlink("in.bin", "soft.bin")
    os.link("in.bin", "hard.bin")
    reader, writer = os.pipe()
    os.write(writer, words.tobytes())
    os.close(writer)
    with open(reader), open("in.bin") as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        done = hermitian(f"{line.format(pipe=f'/dev/fd/{reader}')} {CODE}")
    assert (done.status, "nothing is written" in done.err) == (1, True), done
    assert {path.read_bytes() for path in Path().glob("*.bin")} == {words.tobytes()}
    assert sorted(os.listdir()) == ["hard.bin", "in.bin", "soft.bin", "sub"]


def test_a_failure_does_replace_another_file_of_that_size(hermitian, words):
    words.tofile("out.bin")
    words[0, :12] ^= MESSAGES[0, :12]
    reader, writer = os.pipe()
    os.write(writer, words.tobytes())
    os.close(writer)
    with open(reader):
        assert hermitian(f"decode {CODE} /dev/fd/{reader} --format bin -o out.bin").status == 1
    assert Path("out.bin").read_bytes()[46:] == MESSAGES[1:].tobytes()


@pytest.mark.parametrize("options", [f"{CODE} --length 50", "--q 4 --k 50"])
def test_a_doubtful_result_does_not_replace_the_input(hermitian, words, options):
    words.tofile("in.bin")
    done = hermitian(f"decode {options} in.bin -o in.bin")
    assert (done.status, Path("in.bin").read_bytes()) == (2, words.tobytes())


def test_a_word_that_is_wiped_by_its_correction_does_not_replace_the_input(hermitian, words):
    words[1, 5:] = 0
    words.tofile("in.bin")
    done = hermitian(f"decode {CODE} in.bin -o in.bin")
    assert (done.status, Path("in.bin").read_bytes()) == (2, words.tobytes())


def test_a_good_result_replaces_the_input(hermitian, words):
    words[0, :6] ^= 9
    words.tofile("out.bin")
    assert (hermitian(f"decode {CODE} out.bin -o out.bin").status, came_back()) == (0, True)


def test_a_mif_that_has_lost_a_whole_word_is_in_doubt(hermitian):
    Path("in.bin").write_bytes(MESSAGES.tobytes())
    assert hermitian(f"encode {CODE} in.bin -o all.mif").status == 0
    lines = Path("all.mif").read_text().splitlines(keepends=True)
    Path("cut.mif").write_text("".join(lines[: -1 - 64]))
    done = hermitian(f"decode {CODE} cut.mif -o out.bin")
    assert (done.status, "the file is cut short" in done.err.splitlines()[-1]) == (3, True)
    assert Path("out.bin").read_bytes() == MESSAGES[:-1].tobytes()
