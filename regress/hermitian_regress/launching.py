"""The commands that build and run a simulation, from cocotb's own runner.

The runner only writes them down. `tools` runs them, so that they can be watched and stopped.
"""

import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import find_libpython
from cocotb_tools.runner import Verilog, get_runner

from hermitian_regress import transcript
from hermitian_testbench.records import SETTINGS_VARIABLE
from hermitian_tools import environment, tools
from hermitian_tools.include_files import own_names

VCD_FILE = "waves.vcd"
SETTINGS_FILE = "settings.json"
_ENVIRONMENT = {
    "COCOTB_LOG_LEVEL": "WARNING",
    "COCOTB_ANSI_OUTPUT": "0",
    "COCOTB_REWRITE_ASSERTION_FILES": "",
    SETTINGS_VARIABLE: SETTINGS_FILE,
    # The model's arrays are tiny, and a thread pool in each simulator only gets in the way.
    "NUMBA_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
}
_UNIT, _PRECISION = "1ns", "1ps"  # for files that set no timescale, such as netlists
_RUN_OPTIONS = {"icarus": ["-n"], "questa": ["-voptargs=+acc"]}


class CompileError(tools.ToolError):
    """The simulator refused the Verilog."""


class Launch(NamedTuple):
    """`steps` prepare for `command`, which is the simulation itself."""

    steps: list[list[str]]
    command: list[str]
    environment: dict[str, str]


class Follower(NamedTuple):
    """A second top module, whose `inputs` are tied to those of the instance `leader`."""

    module: str
    leader: str
    inputs: Sequence[str]


_find_libpython = cache(find_libpython.find_libpython)


def libpython() -> str:
    chosen = os.environ.get("LIBPYTHON_LOC", "")
    if "/" in chosen and not os.path.isfile(chosen):
        raise tools.ToolError(f"LIBPYTHON_LOC names {chosen}, which is not a file")
    path = os.path.abspath(chosen) if "/" in chosen else chosen or _find_libpython()
    if not path:
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        raise tools.ToolError(
            "cocotb needs Python's shared library; "
            f"install it with `sudo apt-get install libpython{version}`"
        )
    return str(path)


def _compilation(simulator: str, sources: Sequence[str]) -> tuple[list[str], Sequence[str]]:
    """The options that cocotb's runner leaves out, and the files for it to name after them.

    It gives VCS and Questa no timescale. It also gives Questa each file apart, so that one would
    not see the macros of those before it.
    """
    if simulator == "vcs":
        return [f"-timescale={_UNIT}/{_PRECISION}"], sources
    if simulator == "questa":
        return ["-timescale", f"{_UNIT}/{_PRECISION}", "-mfcu", *sources[:-1]], sources[-1:]
    return [], sources


def launch(
    simulator: str, folder: Path, sources: Sequence[str], top: str, options: Sequence[str] = ()
) -> Launch:
    """Paths are relative to `folder`, whose own path may hold anything."""
    commands: list[list[str]] = []
    inside = f"{folder.resolve()}{os.sep}"
    lacking, sources = _compilation(simulator, sources)

    def note(batch: Sequence[Sequence[str]], **_: object) -> None:
        commands.extend([word.removeprefix(inside) for word in each if word] for each in batch)

    with environment.shielded(LIBPYTHON_LOC=libpython()):
        runner = get_runner(simulator)
        runner._execute, runner.log.disabled = note, True  # type: ignore[assignment,method-assign]
        runner.build(
            sources=[Verilog(folder / name) for name in sources],
            build_args=[*options, *lacking],
            hdl_toplevel=top,
            build_dir=folder,
            always=True,
            timescale=(_UNIT, _PRECISION),
        )
        runner.test(
            "hermitian_testbench.entry",
            top,
            hdl_toplevel_lang="verilog",
            seed=1,
            test_args=_RUN_OPTIONS.get(simulator, []),
            results_xml="cocotb.xml",
        )
    paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    *steps, (program, *arguments) = commands
    command = [str(folder / program) if (program == "simv") else program, *arguments]
    return Launch(steps, command, runner.env | _ENVIRONMENT | paths)


def build(simulator: str, folder: Path, steps: Launch) -> None:
    """Run the steps. A failure raises `CompileError`."""
    for step in steps.steps:
        status, output = tools.run(step, folder, "compile.log", env=steps.environment)
        lacking = transcript.unreadable_files(output)
        # After a bad `include, Icarus drops the rest of that file and may still report success.
        if status or lacking or ": error: " in output:
            cause = own_names(str(lacking[0]) if lacking else tools.first_error(output), folder)
            raise CompileError(f"{simulator.capitalize()} cannot compile the Verilog: {cause}")


def compile_in_icarus(
    folder: Path,
    sources: Sequence[str],
    top: str,
    *,
    dump_from: int | None = None,
    stop_at: int | None = None,
    follower: Follower | None = None,
) -> Launch:
    """Compile to `sim.vvp`.

    `dump_from` asks for a VCD that starts at that many nanoseconds, and `stop_at` ends the run.
    """
    tools.find("iverilog")
    (folder / "sim.vvp").unlink(missing_ok=True)
    options, tops = [], [top, *([follower.module] if follower else [])]
    dump = f'$dumpfile("{VCD_FILE}"); $dumpvars(0, {", ".join(tops)});'  # cocotb asks only for FST
    timed = "".join(
        f"  initial #(64'd{time}) begin {action} end\n"
        for time, action in ((dump_from, dump), (stop_at, "$finish;"))
        if time is not None
    )
    if follower:
        module, leader, inputs = follower
        timed += "".join(f"  assign {module}.{port} = {leader}.{port};\n" for port in inputs)
        options = ["-s", module]
    if timed:  # no design has a $ in its name, or a - in its file's
        text = f"`timescale 1ns/1ps\nmodule hermitian_timer$;\n{timed}endmodule\n"
        (folder / "hermitian-timer.v").write_text(text)
        sources, options = [*sources, "hermitian-timer.v"], [*options, "-s", "hermitian_timer$"]
    steps = launch("icarus", folder, sources, top, options)
    build("icarus", folder, steps)
    if not (folder / "sim.vvp").exists():
        said = tools.first_error((folder / "compile.log").read_text("utf-8", "replace"))
        raise CompileError(f"Icarus wrote no program: {said}")
    return steps._replace(command=steps.command + ["-vcd"] * (dump_from is not None))
