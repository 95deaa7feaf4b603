from pathlib import Path

import numpy as np
import pytest

from hermitian_cli.files import converting

SMALL = "--q 2 --m 4"
CLEAN, ONE_ERROR, TWO_ERRORS = "1 2 3 0 0 3 3 0\n", "1 2 1 0 0 3 3 0\n", "0 0 3 0 0 3 3 0\n"


def decode(hermitian, words, options="", erasures=None):
    Path("in.hex").write_text(words)
    if erasures is not None:
        Path("lost.txt").write_bytes(erasures if isinstance(erasures, bytes) else erasures.encode())
        options += " --erasures lost.txt"
    return hermitian(f"decode {SMALL} in.hex {options}")


@pytest.mark.slow
def test_a_file_comes_back_byte_for_byte(hermitian):
    rng, code = np.random.default_rng(1), "--q 16 --k 3584"
    Path("photo.bin").write_bytes(original := rng.bytes(9000))
    assert hermitian(f"encode {code} --pad photo.bin -o safe.bin").status == 0
    words = np.fromfile("safe.bin", np.uint8).reshape(3, 4096)
    for word in words:
        word[rng.choice(4096, 196, replace=False)] ^= rng.integers(1, 256, 196, np.uint8)
    words.tofile("safe.bin")
    done = hermitian(f"decode {code} safe.bin --length 9000 -o back.bin")
    assert done == (0, "", "hermitian: corrected 588 symbols in 3 of 3 words\n")
    assert Path("back.bin").read_bytes() == original


def test_a_word_that_cannot_be_corrected_is_named_and_kept(hermitian):
    done = decode(hermitian, CLEAN + TWO_ERRORS + ONE_ERROR, "--output codeword")
    assert (done.status, done.out) == (1, CLEAN + TWO_ERRORS + CLEAN)
    assert done.err.splitlines() == [
        "hermitian: in.hex, line 2: word 1 cannot be corrected, and is written as received",
        "hermitian: corrected 1 symbol in 1 of 3 words; 1 word could not be corrected",
    ]


@pytest.mark.parametrize("extension", ["hex", "csv", "bin", "coe", "mif"])
def test_every_format_and_a_shortened_code(hermitian, extension):
    code = "--q 4 --n 24 --k 6"
    Path("in.hex").write_text("1 2 3 4 5 6\n7\n")
    assert hermitian(f"encode {code} --pad in.hex -o words.{extension}").status == 0
    assert hermitian(f"check {code} words.{extension}").out == "2 checked, all codewords\n"
    for command in ("decode", "extract"):
        assert hermitian(f"{command} {code} words.{extension} --length 7 -o out.hex").status == 0
        assert Path("out.hex").read_text() == "1 2 3 4 5 6\n7\n"


@pytest.mark.parametrize(
    "erasures",
    [
        "8\n9\n15-16\n",
        "15 - 16\r\n# from the receiver\r\n\r\n8-9\r\n9,\r\n",
        '"8-9"\n1.500000000000000000e+01\n16',
        "8-9\n15-16\n".encode("utf-16"),
    ],
)
def test_erasures_count_through_the_whole_input(hermitian, monkeypatch, erasures):
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 8)
    done = decode(hermitian, CLEAN + TWO_ERRORS + ONE_ERROR, "--jobs 1", erasures)
    assert (done.status, done.out) == (0, "1 2 3 0\n" * 3)
    assert "corrected 1 symbol and filled 4 erasures in 2 of 3 words" in done.err


def test_too_many_erasures_are_named(hermitian):
    done = decode(hermitian, CLEAN, erasures="0-3")
    assert done.status == 1
    assert "word 0, with 4 erasures, cannot be corrected" in done.err


@pytest.mark.parametrize(
    ("erasures", "phrases"),
    [
        ("1\nfive\n", ["line 2", "'five'"]),
        ("1\n\n-3\n", ["line 3", "'-3'"]),
        ("1 2\n", ["line 1", "one decimal number"]),
        ("0x3\n", ["line 1", "decimal"]),
        ("1.5\n", ["line 1", "'1.5'"]),
        ("5-2\n", ["line 1", "backwards"]),
        ("1\n7-8\n2\n", ["symbol 8 is past the end", "0 to 7"]),
        ("0-999999999999999999\n", ["past the end"]),
        pytest.param("1" * 300_000, ["line 1"], id="long"),
    ],
)
def test_a_bad_erasure_file_is_refused_with_its_line(hermitian, erasures, phrases):
    Path("out.hex").write_text("kept")
    assert decode(hermitian, ONE_ERROR, "-o out.hex", erasures).refused("lost.txt", *phrases)
    assert Path("out.hex").read_text() == "kept"


def test_bad_input_leaves_no_output(hermitian):
    assert decode(hermitian, CLEAN + "1 2 3\n" + CLEAN, "-o out.bin").refused("short line")
    assert decode(hermitian, CLEAN.replace("2", "7"), "-o out.bin").refused("outside the field")
    assert decode(hermitian, CLEAN, "--length 5 -o out.bin").refused("only 4 message symbols")
    assert decode(hermitian, CLEAN, "--length 2 --output codeword").refused("--output message")
    assert decode(hermitian, CLEAN, "--erasures none.txt").refused("none.txt")
    assert not Path("out.bin").exists()
