"""Fixtures for all the test folders: the command line, outside tools, and broken cores."""

import gc
import shlex
import subprocess
import sys
from functools import cache
from typing import NamedTuple

import pytest

from hermitian import HermitianCode
from hermitian_cli.main import main
from hermitian_hdl import Design
from hermitian_tools import tools

_SLOW_FIXTURES = {"sabotaged", "spawn", "tool", "compiling"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")
    parser.addoption("--long", action="store_true", help="run the long tests, and no others")


def _is_wanted(item, config):
    """A test is slow if it is marked so, or if a fixture shows that it runs a tool or compiles."""
    is_slow = item.get_closest_marker("slow") or _SLOW_FIXTURES & {*item.fixturenames}
    is_long = item.get_closest_marker("long") is not None
    return is_long == config.getoption("long") and not (is_slow and config.getoption("quick"))


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _is_wanted(item, config)])
    items[:] = [item for item in items if _is_wanted(item, config)]


def pytest_collection_finish():
    """The modules and the tests stay to the end, so the garbage collector need not visit them."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_unconfigure():
    gc.unfreeze()  # or pyslang would report its objects as leaked


_SHARED = {name: property(cache(getattr(Design, name).func)) for name in ("files", "memories")}


@pytest.fixture(autouse=True)
def shared_conversions(request, monkeypatch):
    """Hundreds of tests use the same few designs, so each is converted once. The tests of `hdl`,
    and those that change the generator and are marked `converts`, always convert afresh."""
    if not (request.path.parts[-3] == "hdl" or request.node.get_closest_marker("converts")):
        for name, shared in _SHARED.items():
            monkeypatch.setattr(Design, name, shared)


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    def refused(self, *phrases):
        """Whether this is the short, clear error that bad input must get."""
        short = self.status == 2 and 1 <= len(self.err.splitlines()) <= 2
        return short and all(phrase in self.err for phrase in phrases)


@pytest.fixture
def hermitian(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        capsys.readouterr()
        status = main([*shlex.split(line), *map(str, more)])
        return Finished(status, *capsys.readouterr())

    return run


@pytest.fixture
def spawn(tmp_path):
    """Starts a command line as a process of its own."""

    def start(line, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": tmp_path} | options
        return subprocess.Popen(
            [sys.executable, "-m", "hermitian_cli", *shlex.split(line)], **options
        )

    return start


@pytest.fixture
def tool(tmp_path):
    """Runs an outside program. If it is missing, the test fails and says how to install it."""

    def run(line, folder="."):
        program, *arguments = shlex.split(line)
        command = [tools.find(program), *arguments]
        done = subprocess.run(command, cwd=tmp_path / folder, capture_output=True, text=True)
        return Finished(done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture
def sabotaged(tmp_path):
    """Writes dut.v: the [8, 4] code's core inside a module `dut`, with some ports rewired.

    An expression may read the core's own outputs as `own_PORT`, and `beat`, the number of beats
    that have left since the reset. A keyword that is no expression is an option of the core.
    """

    def write(core="serial", extra="", reset="sync", **rewired):
        options = {
            name: rewired.pop(name) for name in [*rewired] if not isinstance(rewired[name], str)
        }
        design = Design(HermitianCode(2, m=4), core, "inner", reset=reset, **options)
        ports = design.manifest["ports"]
        lines = [f"module dut({', '.join(ports)});"]
        for name, pin in ports.items():
            size = f"[{pin['width'] - 1}:0]" if pin["width"] > 1 else ""
            lines.append(f"{pin['direction']} {size} {name}; wire {size} own_{name};")
        active, option = ("rst", "") if reset == "sync" else ("!rst_n", f" --reset {reset}")
        lines += [
            "reg [7:0] beat; always @(posedge clk)",
            f"beat <= {active} ? 0 : beat + (m_axis_tvalid && m_axis_tready);",
            extra,
        ]
        for name, pin in ports.items():
            to, source = (f"own_{name}", name)[:: 1 if pin["direction"] == "input" else -1]
            if name != "clk":
                lines.append(f"assign {to} = {rewired.pop(name, source)};")
        assert not rewired
        links = ", ".join(f".{name}({'' if name == 'clk' else 'own_'}{name})" for name in ports)
        lines += [f"inner core({links});", "endmodule"]
        (tmp_path / "dut.v").write_text("\n".join([design.verilog, *lines, ""]))
        for name, value in options.items():
            option += f" --{name.replace('_', '-')}" + f" {value}" * (value is not True)
        return f"--q 2 --m 4 --core {core} --verilog dut.v --name dut{option}"

    return write
