import json

import numpy as np
import pytest

from hermitian import HermitianCode

CODE, OPTIONS = HermitianCode(4, m=23), "--q 4 --m 23 --channels 3"
MESSAGES = np.random.default_rng(0).integers(16, size=(2, 3 * CODE.k), dtype=np.uint8)


def by_channel(change, frames):
    """Symbol s of a frame belongs to word s mod 3."""
    parts = [np.asarray(change(frames[:, channel::3])) for channel in range(3)]
    return np.stack(parts, axis=2).reshape(len(frames), -1)


@pytest.fixture
def frames(tmp_path):
    MESSAGES.tofile(tmp_path / "m.bin")
    return by_channel(CODE.encode, MESSAGES)


def test_encode_extract_and_check(hermitian, tmp_path, frames):
    assert hermitian(f"encode {OPTIONS} m.bin -o w.bin").status == 0
    assert (tmp_path / "w.bin").read_bytes() == frames.tobytes()
    assert hermitian(f"extract {OPTIONS} w.bin -o back.bin").status == 0
    assert (tmp_path / "back.bin").read_bytes() == MESSAGES.tobytes()
    frames[1, 7] ^= 1
    frames.tofile(tmp_path / "w.bin")
    done = hermitian(f"check {OPTIONS} w.bin --syndromes")
    assert (done.status, done.err.splitlines()[0]) == (1, "word 4 (byte 192) is not a codeword")
    rows = [[int(each, 16) for each in line.split()] for line in done.out.splitlines()]
    assert rows == by_channel(CODE.syndromes, frames).tolist()


@pytest.mark.parametrize(("burst", "status"), [(3 * CODE.t, 0), (3 * CODE.t + 1, 1)])
def test_a_burst_of_three_times_t_is_corrected(hermitian, tmp_path, frames, burst, status):
    frames[1, 20 : 20 + burst] ^= 5
    frames.tofile(tmp_path / "w.bin")
    assert hermitian(f"decode {OPTIONS} w.bin -o back.bin").status == status
    assert ((tmp_path / "back.bin").read_bytes() == MESSAGES.tobytes()) == (not status)


def test_erasures_and_a_missing_end_count_by_their_place_in_the_file(hermitian, tmp_path, frames):
    lost = 3 * (CODE.d - 1)
    frames[0, 10 : 10 + lost] = 0
    (tmp_path / "erased.txt").write_text(f"10-{9 + lost}\n")
    frames.ravel()[:-lost].tofile(tmp_path / "w.bin")
    done = hermitian(f"decode {OPTIONS} w.bin --erasures erased.txt -o back.bin")
    assert f"the last frame is cut short: it has {192 - lost} symbols of 192" in done.err
    assert (tmp_path / "back.bin").read_bytes() == MESSAGES.tobytes()


def test_padding_fills_a_whole_frame(hermitian, tmp_path):
    (tmp_path / "m.hex").write_text("1 2 3 4 5\n")
    refusal = "the last frame of 3 messages is short: it has 5 symbols of 138"
    assert hermitian(f"encode {OPTIONS} m.hex").refused(refusal)
    assert hermitian(f"encode {OPTIONS} m.hex --pad -o w.hex").status == 0
    assert hermitian(f"decode {OPTIONS} w.hex --length 5").out == "1 2 3 4 5\n"


def test_fer_shows_what_interleaving_gains_and_costs(hermitian, tmp_path):
    """Runs of 9 put 3 errors into each of the words, so a frame bears two of its 22 runs."""
    done = hermitian(f"fer {OPTIONS} --burst 9 --ser 0.05 --words 600 --json -o plot")
    found, (p, kept) = json.loads(done.out), (0.05, 0.95)
    (point,) = found["points"]
    whole = kept**21 + 21 * p * kept**20
    assert point["formula"] == pytest.approx(1 - whole - 210 * p**2 * kept**20)
    assert point["low"] < point["formula"] < point["high"] < point["hermitian_word_by_word_low"]
    waits = found["latency_symbols"]
    assert (waits["hermitian"], waits["hermitian_word_by_word"]) == (190, 64)
    assert "t = 6, interleaved" in (tmp_path / "plot/fer.svg").read_text()


@pytest.mark.parametrize("command", ["encode m.bin", "fer"])
@pytest.mark.parametrize("count", [0, 17])
def test_the_channels_are_from_1_to_16(hermitian, command, count):
    assert hermitian(f"{command} --q 4 --m 23 --channels {count}").refused("from 1 to 16")
