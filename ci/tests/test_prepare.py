import subprocess

import pytest

from ci import prepare


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A PATH with only these programs, each of which records how it was called."""

    def make(*programs, user):
        for program in programs:
            (tmp_path / program).write_text(f'#!/bin/sh\necho {program} "$@" >> "$CALLS"\n')
            (tmp_path / program).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("CALLS", str(tmp_path / "calls"))
        monkeypatch.setattr(prepare.os, "geteuid", lambda: user)
        monkeypatch.setattr(prepare, "install_project", lambda extra: None)
        monkeypatch.setattr(prepare, "_python_packages", list)
        return tmp_path / "calls"

    return make


def test_it_says_what_it_installs(machine, capsys):
    calls = machine("apt-get", "sudo", user=1000)
    prepare.main("regress")
    assert capsys.readouterr().out == "Installing with apt-get: iverilog\n"
    assert calls.read_text().endswith("apt-get install -y --no-install-recommends iverilog\n")


def test_without_the_right_it_prints_the_command(machine):
    calls = machine("apt-get", user=1000)
    with pytest.raises(
        SystemExit, match="sudo apt-get install -y --no-install-recommends iverilog"
    ):
        prepare.main("regress")
    assert not calls.exists()


def test_nothing_is_installed_twice(machine):
    calls = machine("apt-get", "iverilog", user=0)
    prepare.main("regress")
    assert not calls.exists()


def test_a_failed_install_stops_the_target(machine, monkeypatch):
    def fail(command, **options):
        raise subprocess.CalledProcessError(100, command)

    machine("apt-get", user=0)
    monkeypatch.setattr(prepare.subprocess, "run", fail)
    with pytest.raises(SystemExit, match="Set-up failed at: apt-get update"):
        prepare.main("regress")


def test_without_apt_only_a_missing_program_stops_the_target(machine, monkeypatch, capsys):
    monkeypatch.setattr(prepare, "_is_file", lambda sign: False)
    machine(
        "yosys",
        "nextpnr-ice40",
        "sta",
        "verilator",
        "g++",
        "ccache",
        "git",
        "chromium",
        "ghdl",
        user=1000,
    )
    with pytest.raises(SystemExit, match=r"retry: iverilog$"):
        prepare.main("test")
    machine("iverilog", user=1000)
    prepare.main("test")
    assert "Going on without Debian's qflow-tech-osu018 and qflow" in capsys.readouterr().out
