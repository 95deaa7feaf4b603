"""The user's Verilog: the files that it names, and its versions."""

import re
import shutil
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress import device, launching
from hermitian_tools import tools, versions

DESIGN = Design(HermitianCode(2, m=4), name="dut")


def put(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text + "\n", "utf-8")


@pytest.fixture
def project(sabotaged, tmp_path, monkeypatch):
    """Writes the core to rtl/dut.v, with more lines in it, in a working folder with an odd name."""
    home = tmp_path / "my $project; (é)"
    home.mkdir()
    monkeypatch.chdir(home)

    def write(extra):
        sabotaged(extra=extra)
        put({"rtl/dut.v": (tmp_path / "dut.v").read_text("utf-8")})
        return [Path("rtl/dut.v")]

    return write


def test_icarus_and_yosys_find_every_file_in_the_copy(project, tmp_path, monkeypatch):
    names = [
        '"beside.hex"',
        '"./tables/below.hex"',
        '"../data/above.hex"',
        '"working.hex"',
        "PARAMETER",
        "`MACRO",
        '{FOLDER, "joined", ".hex"}',
        '"é 1.hex"',
        f'"{tmp_path}/absolute.hex"',
    ]
    reads = "".join(
        f"reg [7:0] r{at} [0:0]; initial begin $readmemh({name}, r{at}); end\n"
        f"(* keep *) wire [7:0] w{at} = r{at}[0];\n"
        for at, name in enumerate(names)
    )
    paths = project(
        '`include "inc/outer.vh"\n'
        'parameter [8*9-1:0] PARAMETER = "exact.hex"; localparam FOLDER = "../data/";\n'
        f"{reads}`ifndef SYNTHESIS\n"
        f'initial #1 $display("%h", {{{", ".join(f"w{at}" for at in range(10))}}});\n`endif'
    )
    places = ["rtl/beside", "rtl/tables/below", "data/above", "working", "rtl/exact", "rtl/macro"]
    places += ["data/joined", "rtl/é 1", f"{tmp_path}/absolute", "common/beside"]
    put({f"{place}.hex": f"a{at}" for at, place in enumerate(places)})
    put(
        {
            "beside.hex": "ff",
            "rtl/inc/outer.vh": '`define NEXT "inner.vh"\n`include `NEXT\n',
            "rtl/inc/inner.vh": '`define MACRO "macro.hex"\n`include "../../common/last one.vh"',
            "common/last one.vh": 'reg [7:0] r9 [0:0]; initial $readmemh("beside.hex", r9);\n'
            "(* keep *) wire [7:0] w9 = r9[0];",
        }
    )
    sources, copy = device.load(paths, DESIGN), tmp_path / "copy"
    shutil.rmtree(project := Path.cwd())
    project.mkdir()
    monkeypatch.chdir(project)
    (tmp_path / "absolute.hex").unlink()
    (compiled,) = device.write(sources, copy)

    launching.compile_in_icarus(copy, [compiled], "dut")
    assert tools.check(["vvp", "sim.vvp"], copy, "log").split() == ["a0a1a2a3a4a5a6a7a8a9"]
    script = [f"read_verilog -sv {compiled}", "hierarchy -top dut", "proc", "memory", "opt"]
    tools.yosys([*script, "write_verilog -noattr out.v"], copy)
    values = re.findall(r"assign w(\d) = 8'h(\w+);", (copy / "out.v").read_text())
    assert dict(values) == {str(at): f"a{at}" for at in range(10)}


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ('initial $readmemh("../none.hex", rom);', r"^rtl/dut.v:\d+: cannot read ../none.hex"),
        ('initial $readmemb("bad.bin", rom);', r"^rtl/dut.v:\d+: cannot read bad.bin: Invalid"),
        ('`include "none.vh"', r"^rtl/dut.v:\d+: cannot read none.vh"),
        ('`include "bad.vh"', r" rtl/bad.vh:2: syntax error"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(project, extra, message):
    paths = project(f"reg rom [0:0];\n{extra}")
    put({"rtl/bad.bin": "7", "rtl/bad.vh": "\nwire wire;"})
    with pytest.raises(tools.ToolError, match=message):
        device.load(paths, DESIGN)


def test_the_version_for_synthesis_keeps_its_line_numbers():
    text = "a\n// synopsys translate_off\nb\n/* pragma translate_on */ c\n"
    assert versions.for_synthesis({"x.v": text})["x.v"] == "a\n\n\n c\n"
    assert versions.for_synthesis({"x.v": "`ifdef A\n`elsif SYNTHESIS\n`endif"})
    assert versions.for_synthesis({"x.v": '// `ifdef SYNTHESIS\n$display("SYNTHESIS");'}) is None


def test_the_version_for_simulation_loses_its_hints_and_keeps_its_names():
    names = 'module full_case; always @(*) $display("translate_off");'
    assert versions.for_simulation({"x.v": names}) is None
    hints = "(* full_case *) case (x) // synopsys parallel_case"
    assert "_case" not in versions.for_simulation({"x.v": hints})["x.v"]


def test_only_the_macros_that_tools_define_make_other_versions():
    tested = ["VERILATOR", "__ICARUS__", "SIMULATION", "SIMPLE", "DEBUG", "SIM_DEFS_VH"]
    text = "".join(f"`ifndef {name}\n`endif\n" for name in tested) + "`define SIM_DEFS_VH"
    assert versions.tool_macros({"x.v": text}) == ["SIMULATION", "VERILATOR", "__ICARUS__"]
