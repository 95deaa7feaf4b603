"""Commercial simulators, by stand-ins that take their commands and hand the work to Icarus."""

import os
import sys
from pathlib import Path

import pytest
from cocotb_tools import config

pytestmark = pytest.mark.slow

STAND_IN = f"""#!{sys.executable}
import os, shutil, subprocess, sys
program, words = os.path.basename(sys.argv[0]), " ".join(sys.argv[1:]).split()
files = [word for word in words if word.endswith(".v")]
if files:
    if ("-timescale=1ns/1ps" if program == "vcs" else "-timescale 1ns/1ps") in " ".join(words):
        open("timescale.v", "w").write("`timescale 1ns/1ps\\n")
        files.insert(0, "timescale.v")
    if program == "vlog" and "-mfcu" not in words:
        sys.exit("a macro would end with its file")
    top = os.environ["COCOTB_TOPLEVEL"]
    if subprocess.call(["iverilog", "-o", "stand-in.vvp", "-s", top, *files]):
        sys.exit(1)
    if program == "vcs":
        shutil.copy(sys.argv[0], words[words.index("-o") + 1])
elif program != "vlib":
    os.environ.pop("GPI_EXTRA", None)
    os.execvp("vvp", ["vvp", "-m", {config.lib_entry("vpi", "icarus")!r}, "stand-in.vvp"])
"""


@pytest.mark.parametrize("simulator", ["questa", "xcelium", "vcs"])
def test_a_vendor_simulator(hermitian, sabotaged, tmp_path, monkeypatch, simulator):
    line = f"--sim {simulator} --test back_to_back --shrink 0"
    (tmp_path / "bin").mkdir()
    for program in ("vlib", "vlog", "vsim", "xrun", "vcs"):
        (tmp_path / "bin" / program).write_text(STAND_IN)
        (tmp_path / "bin" / program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    chosen = sabotaged(m_axis_tlast="`LAST")
    Path("dut.v").write_text(Path("dut.v").read_text().replace("`timescale", "//"))  # as a netlist
    Path("macros.v").write_text("`define LAST own_m_axis_tlast\n")
    good = hermitian(f"regress --verilog macros.v {chosen} {line}")
    assert good.status == 0, good
    assert "left out: the Verilog's own assertions" in good.out
    if simulator == "xcelium":
        assert hermitian(f"regress {sabotaged(m_axis_tlast='0')} {line}").status == 1


def test_a_missing_one_is_named(hermitian, monkeypatch):
    monkeypatch.setattr(
        "hermitian_tools.tools._which", lambda name: None if name == "xrun" else name
    )
    assert hermitian("regress --q 2 --m 4 --sim xcelium").refused("xrun", "Xcelium")
