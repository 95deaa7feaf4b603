"""Status 1 means that a check failed, and nothing else."""

import os
import sys
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_cli.main import main


@pytest.mark.parametrize(
    ("error", "phrase"),
    [
        (MemoryError(), "out of memory"),
        (RuntimeError("can't start new thread"), "fewer --jobs"),
        (ImportError("failed to map\nsegment"), "ImportError in tests/test_status.py, line"),
        (SystemExit("a library gave up"), "a library gave up"),
        (BaseException("a panic"), "a panic"),
    ],
)
def test_any_other_end_gives_status_2_and_keeps_the_output(hermitian, monkeypatch, error, phrase):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(HermitianCode, "decode", fail)
    files = {"in.hex": "1 2 3 0 0 3 3 0\n", "out.hex": "old"}
    for name, text in files.items():
        Path(name).write_text(text)
    done = hermitian("decode --q 2 --m 4 in.hex -o out.hex")
    assert (done.refused(phrase), done.err.count("\n")) == (True, 1), done
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_a_message_that_cannot_be_written_does_not_change_the_status(monkeypatch):
    with open("/dev/full", "w", buffering=1) as full:
        monkeypatch.setattr(sys, "stderr", full)
        assert main(["info", "--q", "6", "--m", "4"]) == 2
        monkeypatch.undo()


def test_closed_streams_do_not_change_the_status(spawn):
    with spawn("info --q x", preexec_fn=lambda: os.closerange(0, 3)) as run:
        assert run.wait() == 2
