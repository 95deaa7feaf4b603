"""Output that is whole or absent, pipes, and memory."""

import gc
import os
import resource
import tracemalloc
from pathlib import Path

import pytest

from hermitian._coder import SYNDROMES
from hermitian_cli.files import converting, memory, reading, text

pytestmark = pytest.mark.slow

ENCODE = "encode --q 2 --m 4"


@pytest.mark.parametrize("output", ["-o old.hex", "-o in.hex", ""])
def test_a_late_error_leaves_everything_as_it_was(hermitian, monkeypatch, output):
    monkeypatch.setattr(converting, "BATCH_SYMBOLS", 64)
    monkeypatch.setattr(reading, "BLOCK_BYTES", 64)
    monkeypatch.setattr(memory, "FIRST_ADDRESS_WITHIN", 64)  # so that output starts before the end
    files = {"in.hex": "1 2 3 0\n" * 140 + "1 2 9 0\n", "old.hex": "old"}
    for name, content in files.items():
        Path(name).write_text(content)
    done = hermitian(f"{ENCODE} in.hex {output}")
    assert done.refused("line 141")
    assert not done.out
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_a_file_can_be_encoded_in_place(hermitian):
    Path("in.hex").write_text("1 2 3 0")
    assert hermitian(f"{ENCODE} in.hex -o in.hex").status == 0
    assert Path("in.hex").read_text() == "1 2 3 0 0 3 3 0\n"


def test_a_full_disk_keeps_the_old_file(spawn, tmp_path):
    (tmp_path / "in.bin").write_bytes(bytes(400_000))
    (tmp_path / "out.bin").write_text("old")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    run = spawn(f"{ENCODE} in.bin -o out.bin", preexec_fn=limit)
    assert (run.communicate()[1], run.returncode) == (b"hermitian: out.bin: File too large\n", 2)
    assert sorted(os.listdir(tmp_path)) == ["in.bin", "out.bin"]
    assert (tmp_path / "out.bin").read_text() == "old"


def test_an_endless_input_and_a_closed_pipe_end_quietly(spawn):
    with open("/dev/zero", "rb") as zeros, spawn(f"{ENCODE} - --format bin", stdin=zeros) as run:
        assert run.stdout.read(16) == bytes(16)
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


@pytest.mark.parametrize("scale", [64, pytest.param(4, marks=pytest.mark.long)])
def test_memory_does_not_grow_with_a_file_on_one_line(hermitian, monkeypatch, scale):
    """Tracing is slow, so the files and every buffer are made that many times smaller."""
    for module, name in (
        (converting, "BATCH_SYMBOLS"),
        (reading, "BLOCK_BYTES"),
        (text, "LONGEST_LINE"),
        (memory, "CHUNK"),
        (memory, "FIRST_ADDRESS_WITHIN"),
        (memory, "_BYTES_IN_RAM"),
    ):
        monkeypatch.setattr(module, name, getattr(module, name) // scale)
    monkeypatch.setattr(SYNDROMES, "threshold", 1 << 60)  # a compiler's memory would count

    def peak(symbols):
        Path("in.hex").write_text("0 " * (symbols // scale))
        gc.collect()
        tracemalloc.start()
        try:
            assert "all codewords" in hermitian("check --q 2 --m 4 in.hex").out
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1 << 12)  # which loads what the command needs
    small = peak(1 << 21)
    assert peak(5 << 21) < small + (4 << 20) // scale
