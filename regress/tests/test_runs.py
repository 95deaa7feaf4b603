"""Runs that share a folder, reuse one, or are cut short."""

import os
import signal
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

LONG = "regress --q 2 --m 4 --core serial --test random_messages --codewords 1000000 -o out"
SHORT = "regress --core serial --test random_messages --shrink 0 -o out --q 2"


def processes_in(folder):
    def place(process):
        try:
            return Path(os.readlink(process / "cwd"))
        except OSError:
            return Path()

    return [each for each in Path("/proc").glob("[0-9]*") if place(each).is_relative_to(folder)]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_holds_its_folder_and_leaves_no_simulator(hermitian, spawn, tmp_path, number):
    with spawn(f"{LONG} --test loopback --jobs 2") as run:
        try:
            wait_for(lambda: len(list(tmp_path.glob("out/cases/*/heartbeat"))) == 2)
            assert hermitian(LONG).refused("another run is using")
            assert len(processes_in(tmp_path / "out")) >= 2
        finally:
            run.send_signal(number)
        _, errors = run.communicate()
    if number != signal.SIGKILL:
        assert (run.returncode, errors) == (130, b"hermitian: interrupted\n")
    wait_for(lambda: not processes_in(tmp_path / "out"))
    assert not (tmp_path / "out/results.xml").exists()


def test_an_old_folder_keeps_nothing_stale(hermitian, sabotaged):
    assert hermitian(f"{SHORT} {sabotaged(m_axis_tlast='0')}").status == 1
    Path("out/notes.txt").write_text("mine")
    assert hermitian(f"{SHORT} --m 3").status == 0
    assert os.listdir("out/cases") == ["serial-8-5"]
    assert "8-4" not in Path("out/results.xml").read_text()
    assert Path("out/notes.txt").read_text() == "mine"


def test_someone_elses_folder_is_left_alone(hermitian):
    Path("out/cases").mkdir(parents=True)
    assert hermitian(f"{SHORT} --m 4").refused("is not from a run")
    assert Path("out/cases").is_dir()
