"""The user's variables and paths change no verdict, and a broken tool is never a broken core."""

import os
import sys
from pathlib import Path

import pytest

from hermitian_flow.synth import asic
from hermitian_tools import tools

pytestmark = pytest.mark.slow

ODD = "a b (c) [d] 'e' \"f\" $g; #h: é"
ANOTHER_PROJECT = {
    "COCOTB_TEST_FILTER": "mine",
    "COCOTB_TESTCASE": "mine",
    "COCOTB_RESOLVE_X": "ZEROS",
    "COCOTB_RANDOM_TEST_ORDER": "1",
    "PYGPI_USERS": "mine:start",
    "GPI_EXTRA": "libmine.so:start",
    "COVERAGE": "1",
    "RANDOM_SEED": "many",
    "IVERILOG_DUMPER": "lxt2",
    "PYTEST_ADDOPTS": "-k mine",
    "PYTEST_PLUGINS": "mine",
    "PYTEST_XDIST_WORKER": "gw9",
    "PYTHONOPTIMIZE": "1",
    "PYTHONWARNINGS": "error",
    "LC_ALL": "C",
}
ONE_TEST = "regress --q 2 --m 4 --core serial --test back_to_back"


@pytest.fixture
def elsewhere(spawn, tmp_path):
    """Runs a command in another project's folder, whose path is also that of all its files."""
    home = tmp_path / ODD
    home.mkdir()
    for name in ("conftest.py", "cocotb_bus.py", "galois.py"):
        (home / name).write_text("raise SystemExit('imported from the working folder')")
    (home / "pytest.ini").write_text("[pytest]\naddopts = -k mine")
    (home / "cells.lib").symlink_to(asic.OSU018)

    def run(line):
        env = os.environ | ANOTHER_PROJECT | dict.fromkeys(("TMPDIR", "TMP"), str(home))
        with spawn(line, cwd=home, env=env) as process:
            out, err = process.communicate()
        return process.returncode, (out + err).decode()

    return run


def test_regress_among_another_projects_things(elsewhere, sabotaged, tmp_path):
    chosen = sabotaged(m_axis_tvalid="event_short_frame ? 1'bx : own_m_axis_tvalid")
    (tmp_path / "dut.v").rename(tmp_path / ODD / "dut.v")
    status, said = elsewhere(
        f"regress {chosen} --test back_to_back --test framing --jobs 1 --shrink 0"
    )
    assert (status, said.splitlines()[-1]) == (1, "FAIL: 1 of 2 tests failed"), said
    assert "framing in serial-8-4, seed 1: rule 6: m_axis_tvalid is X" in said
    assert (tmp_path / ODD / "build/regress/cases/serial-8-4/waves.gtkw").exists()


@pytest.mark.parametrize(
    ("line", "file"),
    [("waves", "dump.svg"), ("synth --target asic --liberty cells.lib", "dump_netlist.v")],
)
def test_other_commands_among_them(elsewhere, tmp_path, line, file):
    status, said = elsewhere(f"{line} --q 2 --m 4 --name dump -o out")
    assert status == 0, said
    assert (tmp_path / ODD / "out" / file).exists()


@pytest.fixture
def broken(tmp_path, monkeypatch):
    """Puts a shell script first on the PATH."""

    def install(name, script):
        path = tmp_path / "bin" / name
        path.parent.mkdir()
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        monkeypatch.setenv("PATH", f"{path.parent}{os.pathsep}{os.environ['PATH']}")

    return install


@pytest.mark.parametrize(
    ("tool", "status", "line"),
    [
        ("vvp", 127, ONE_TEST),
        ("vvp", 0, "mutate --q 2 --m 4 --faults 1"),
        ("iverilog", 0, "waves --q 2 --m 4 -o out"),
        ("yosys", 0, "synth --q 2 --m 4 --target xc7"),
    ],
)
def test_a_tool_that_cannot_start_is_named(hermitian, broken, tool, status, line):
    broken(tool, f"echo 'libreadline.so.7 is missing' >&2; exit {status}")
    assert hermitian(line).refused("libreadline.so.7 is missing")


def test_a_testbench_that_cannot_import_is_named(hermitian, tmp_path, monkeypatch):
    (tmp_path / "cocotb_bus.py").write_text("raise ImportError('half installed')")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    assert hermitian("waves --q 2 --m 4 -o out").refused("testbench", "half installed")


def test_a_model_that_fails_is_named(hermitian, monkeypatch):
    monkeypatch.setattr("hermitian_testbench.reference.algorithm2", None)
    done = hermitian("waves --q 2 --m 4 --seed 8675309 -o out")
    assert done.refused("the testbench cannot run", "the model raised TypeError")


@pytest.mark.parametrize("content", [None, "not a library"])
def test_a_bad_libpython_is_named(hermitian, monkeypatch, content):
    if content:
        Path("libmine.so").write_text(content)
    monkeypatch.setenv("LIBPYTHON_LOC", "./libmine.so")
    assert hermitian("waves --q 2 --m 4 -o out").refused("libmine.so")


def test_a_memory_file_that_is_missed_late_is_named(hermitian, sabotaged):
    chosen = sabotaged(extra='reg rom [0:0]; initial #100 $readmemh("late.hex", rom);')
    done = hermitian(f"regress {chosen} --test back_to_back")
    assert done.refused("hermitian: dut.v:", "cannot read late.hex")


def test_yosys_is_heard_without_its_standard_output(broken, tmp_path):
    broken("yosys", f'exec "{tools.find("yosys")}" "$@" >/dev/null 2>&1')
    assert "\nstill here\n" in tools.yosys(["log still here"], tmp_path)
    with pytest.raises(tools.ToolError, match="No such command: nonsense"):
        tools.yosys(["nonsense"], tmp_path)


@pytest.mark.long
def test_verilator_builds_though_ccache_cannot_work(hermitian, broken):
    broken("ccache", "echo 'ccache: error: Failed to create directory' >&2; exit 1")
    assert hermitian(f"{ONE_TEST} --sim verilator").status == 0
