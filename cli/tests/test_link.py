"""`encode --link` and `decode --link`, and what the other commands say of a link's cores."""

import json
import random
import shlex
import zlib
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_cli.files import converting
from hermitian_hdl import Design
from hermitian_hdl.arguments import design_arguments
from hermitian_interface.loss import frame_loss

CODE, MOST, PERIOD = "--q 16 --n 96 --distance 7", 74, 104
DATA = random.Random(1).randbytes(9 * MOST + 5)


@pytest.fixture
def line(hermitian, monkeypatch):
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 300)
    Path("data.bin").write_bytes(DATA)
    assert hermitian(f"encode {CODE} --link data.bin -o line.bin").status == 0
    return Path("line.bin").read_bytes()


def decoded(hermitian, capture, options=""):
    Path("capture.bin").write_bytes(capture)
    Path("out.bin").write_bytes(b"earlier")
    done = hermitian(f"decode {CODE} --link capture.bin -o out.bin {options}")
    return done.status, Path("out.bin").read_bytes(), done.err


def test_the_frame_is_that_of_format_1(hermitian):
    Path("hello.bin").write_bytes(b"hello")
    assert hermitian("encode --q 16 --k 3584 --link hello.bin -o line.bin").status == 0
    assert zlib.crc32(Path("line.bin").read_bytes()) == 2843330016


@pytest.mark.parametrize("form", ["hex", "csv", "coe", "mif"])
def test_a_file_comes_back_through_each_format(hermitian, line, form):
    assert len(line) == 10 * PERIOD
    assert hermitian(f"encode {CODE} --link data.bin -o line.{form}").status == 0
    done = hermitian(f"decode {CODE} --link line.{form} -o back.{form}")
    assert "10 packets, numbered 0 to 9, and 0 lost; 10 good frames and 0 bad" in done.err
    assert hermitian(f"encode {CODE} --link back.{form} -o again.bin").status == done.status == 0
    assert Path("again.bin").read_bytes() == line


def test_a_capture_may_begin_and_end_anywhere_and_be_inverted(hermitian, line):
    part = line[150:-50]
    capture = (~int.from_bytes(part) % (1 << 8 * len(part)) << 3).to_bytes(len(part) + 1)
    status, data, said = decoded(hermitian, capture)
    assert (status, data, "numbered 2 to 8" in said) == (0, DATA[2 * MOST : 9 * MOST], True)


def test_a_frame_that_is_bad_or_missing_gives_status_1(hermitian, line):
    rest = DATA[:MOST] + DATA[2 * MOST :]
    status, data, said = decoded(hermitian, line[:PERIOD] + line[2 * PERIOD :])
    assert (status, data, "1 lost; 9 good frames and 0 bad" in said) == (1, rest, True)
    damaged = line[:120] + bytes(6) + line[126:]
    assert decoded(hermitian, damaged)[:2] == (1, rest)
    assert decoded(hermitian, line[:-50] + bytes(50))[0] == 1
    Path("erased.txt").write_text("120-125\n")
    assert decoded(hermitian, damaged, "--erasures erased.txt")[:2] == (0, DATA)
    assert hermitian(f"decode {CODE} --link capture.bin -o capture.bin").status == 1
    assert Path("capture.bin").read_bytes() == damaged


def test_with_no_good_frame_nothing_is_written(hermitian, line):
    for capture, cause in ((DATA, "no whole frame"), (line[:8] + DATA, "3 bad frames")):
        status, data, said = decoded(hermitian, capture)
        assert (status, data, cause in said) == (1, b"earlier", True)


def test_what_may_hide_a_loss_gives_status_3(hermitian, line):
    status, data, said = decoded(hermitian, line + line)
    assert (status, data, "begin again" in said) == (3, DATA + DATA, True)
    status, data, said = decoded(hermitian, bytes(8) + line[8:])
    assert (status, data, "room for a whole frame" in said) == (3, DATA[MOST:], True)
    assert decoded(hermitian, bytes(3 * PERIOD) + line)[:2] == (0, DATA)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"encode {CODE} --link data.bin --pad", "--pad is for bare words"),
        (f"encode {CODE} --link data.bin --channels 2", "--channels is for bare words"),
        (f"decode {CODE} --link line.bin --length 5", "--length is for bare words"),
        (f"decode {CODE} --link line.bin --output codeword", "--output codeword is for"),
        ("encode --q 4 --m 23 --link data.bin", "q = 16 and k of at least 9"),
        ("export --q 16 --k 8 --core transmitter -o ip", "not q = 16 and k = 8"),
        ("export --q 8 --k 448 --core receiver -o ip", "not q = 8"),
        (f"export {CODE} --core receiver --never-stall -o ip", "not of receiver"),
        (f"export {CODE} --core receiver --channels 2 -o ip", "not of receiver"),
        (f"export {CODE} --core transmitter --ser 0.001 -o ip", "not of transmitter"),
        (f"prove {CODE} --core transmitter", "prove does not take the transmitter"),
        (f"mutate {CODE} --core receiver --unroll 1", "mutate does not take the receiver"),
        (f"waves {CODE} --core transmitter --messages data.bin -o w", "for the bare cores"),
    ],
)
def test_what_is_refused(hermitian, line, command, cause):
    assert hermitian(command).refused(cause)


@pytest.mark.slow
def test_a_receiver_is_sized_for_its_codes_strength_unless_it_is_told():
    code = HermitianCode(16, distance=3, n=256)
    usual, smallest = Design(code, "receiver"), Design(code, "receiver", unroll=1)
    assert frame_loss(256, 1, usual.ser) <= 1e-12 < frame_loss(256, 1, 1.01 * usual.ser)
    assert (smallest.ser, design_arguments(smallest)[-2:]) == (None, ["--unroll", "1"])


@pytest.mark.long
def test_a_code_too_short_for_its_strength_names_a_rate_that_works(hermitian):
    done = hermitian(f"export {CODE} --core receiver -o ip")
    assert done.refused("no decoder for", "keeps up to --ser")
    rate = done.err.split("keeps up to --ser ")[1].split(";")[0]
    assert hermitian(f"export {CODE} --core receiver --ser {rate} -o ip").status == 0


@pytest.mark.slow
def test_choose_prints_the_pair_first_with_room_for_the_header(hermitian):
    job = "choose --payload 1000 --ser 1e-6"
    commands = [shlex.split(x) for x in hermitian(job).out.splitlines() if "hermitian export" in x]
    cores = [words[words.index("--core") + 1] for words in commands]
    assert cores == ["transmitter", "receiver", "compact", "decoder"]
    found = json.loads(hermitian(f"{job} --json").out)
    assert found["link"]["k"] >= 1008 > found["k"] >= 1000
    assert commands[0][commands[0].index("--n") + 1] == str(found["link"]["n"])
    assert json.loads(hermitian("choose --payload 4094 --ser 0 --json").out)["link"] is None
