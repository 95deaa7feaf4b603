"""The export folder, in the tools of a chip flow."""

import json
import os
import re
from pathlib import Path

import pyslang
import pytest

from hermitian_hdl import BARE_CORES

# With the cores that each code is always tried on: every core meets both resets. The rest are long.
CODES = {
    "--q 2 --k 1": ["parallel", "syndrome"],
    "--q 2 --k 7 --reset async-low": ["compact", "syndrome-parallel", "decoder"],
    "--q 4 --m 23 --n 24": ["serial", "syndrome-parallel", "decoder"],
    "--q 4 --row-checks 16,9,1,0 --reset async-low": ["serial", "parallel", "syndrome"],
    "--q 8 --distance 8": ["compact"],
}
SMALL = "export --q 2 --m 4 -o ."


def slang_findings(*files, standard="1800-2017"):
    driver = pyslang.driver.Driver()
    driver.addStandardArgs()
    assert driver.parseCommandLine(f"slang --std {standard} {' '.join(map(str, files))}")
    assert driver.processOptions()
    assert driver.parseAllSources()
    return [str(each.code) for each in driver.createCompilation().getAllDiagnostics()]


@pytest.mark.parametrize(
    ("code", "core"),
    [
        pytest.param(code, core, marks=[pytest.mark.long] * (core not in usual))
        for code, usual in CODES.items()
        for core in BARE_CORES
    ],
)
def test_lint_is_silent(hermitian, tool, core, code):
    assert hermitian(f"export {code} --core {core} --name core -o .").status == 0
    assert tool("verilator --lint-only -Wall core.v")[::2] == (0, "")
    assert slang_findings("core.v") == []
    script = "read_verilog core.v; proc; check -assert; select -assert-none t:*latch* a:init"
    assert tool(f"yosys -q -p '{script}'") == (0, "", "")
    assert not re.search(r"\binitial\b|#|lint_off(?! DECLFILENAME\n)", Path("core.v").read_text())

    assert tool("iverilog -g2005 -Wall -o sim core_tb.v core.v") == (0, "", "")
    assert tool("vvp sim").out.splitlines()[0] == "PASS"


def test_the_linters_can_object(tool, tmp_path):
    text = (
        "module bad(input a, input [1:0] b, output reg y); always @* if (a) y = b[2]; endmodule\n"
    )
    (tmp_path / "bad.v").write_text(text)
    assert tool("verilator --lint-only -Wall bad.v").status
    assert slang_findings(tmp_path / "bad.v")
    assert tool("yosys -q -p 'read_verilog bad.v; proc; select -assert-none t:*latch*'").status


@pytest.mark.parametrize("name", ["timescale", "b0", "TOP", "_", "n" * 100])
def test_awkward_names(hermitian, tool, name):
    assert hermitian(f"{SMALL} --name {name}").status == 0
    lint = tool(f"verilator --lint-only -Wall {name}.v")
    assert lint[::2] == (0, "") or "cannot be named 'TOP'" in lint.err  # as newer versions rule
    assert tool(f"iverilog -o sim {name}_tb.v {name}.v").status == 0
    assert "PASS" in tool("vvp sim").out


@pytest.mark.parametrize(
    "sabotage",
    [
        {"m_axis_tdata": "own_m_axis_tdata ^ (beat == 20)"},
        {"m_axis_tvalid": "own_m_axis_tvalid && beat < 9"},
        {"m_axis_tuser": "1'bx"},
        {"event_short_frame": "0"},
    ],
    ids=lambda sabotage: next(iter(sabotage)),
)
def test_the_bench_fails_on_a_broken_core(hermitian, tool, sabotaged, sabotage):
    hermitian(f"{SMALL} --name dut")
    sabotaged(**sabotage)
    assert tool("iverilog -o sim dut_tb.v dut.v").status == 0
    done = tool("vvp sim")
    assert done.status
    assert "FAIL" in done.out
    assert "PASS" not in done.out


def test_the_bench_is_verilog_2005(hermitian, tool):
    hermitian(f"{SMALL} --name enc")
    assert slang_findings("enc.v", "enc_tb.v", standard="1364-2005") == []
    elsewhere = re.sub(r"(?s)`ifdef __ICARUS__.*?`else|//[^\n]*", "", Path("enc_tb.v").read_text())
    assert set(re.findall(r"\$(\w+)", elsewhere)) <= {
        "display",
        "finish",
        "readmemh",
        "stop",
        "time",
    }
    assert tool("iverilog -g2005 -o sim enc_tb.v enc.v").status == 0
    Path("enc_in.hex").unlink()
    done = tool("vvp sim")
    assert (done.status, "cannot read the vectors" in done.out) == (1, True)


@pytest.mark.slow
def test_the_datasheet_calls_a_bound_a_bound(hermitian):
    for code, is_bound in (("--m 23", False), ("--row-checks 16,9,1,0", True)):
        hermitian(f"export --q 4 {code} -o .")
        assert ("lower bound" in Path("README.md").read_text()) == is_bound


@pytest.mark.parametrize("reset", [pytest.param("sync", marks=pytest.mark.long), "async-low"])
def test_fusesoc_runs_sim_and_lint(hermitian, tool, tmp_path, monkeypatch, reset):
    for variable in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    hermitian(f"export --q 2 --m 4 --core parallel --reset {reset} --name enc -o ip")
    simulated = tool("fusesoc --cores-root . run --target sim enc", "ip")
    assert simulated.status == 0, simulated
    assert "PASS" in simulated.out
    assert tool("fusesoc --cores-root . run --target lint enc", "ip").status == 0
    Path("ip/enc_out.hex").write_text(Path("ip/enc_out.hex").read_text().replace("\n0_", "\n1_"))
    broken = tool("fusesoc --cores-root . run --build-root again --target sim enc", "ip")
    assert broken.status
    assert "FAIL: beat 0" in broken.out


def test_fusesoc_gives_a_bench_the_c_model_through_dpi(hermitian, tool, tmp_path, monkeypatch):
    for variable in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    hermitian("export --q 2 --m 4 --name enc -o ip")
    Path("mine.sv").write_text("`timescale 1ns/1ps\nmodule mine; import enc_dpi::*; endmodule\n")
    Path("mine.core").write_text("""CAPI=2:
name: "::mine:0"
filesets:
  own: {files: [mine.sv], file_type: systemVerilogSource, depend: [enc]}
targets:
  default: {filesets: [own], toplevel: mine, flow: lint, flow_options: {tool: verilator}}
""")
    assert tool("fusesoc --cores-root . run --flag enc_dpi mine").status == 0
    assert {"enc_model.c", "enc_model.h"} <= {path.name for path in Path("build").rglob("*")}
    assert tool("fusesoc --cores-root . run --build-root plain mine").status


def test_two_exports_compile_in_one_design(hermitian, tool):
    assert hermitian(f"{SMALL} --name one").status == 0
    assert hermitian("export --q 2 --k 3 --core compact --name two -o .").status == 0
    assert tool("iverilog -Wall -o sim -f one.f -f two.f one_tb.v two_tb.v") == (0, "", "")
    assert slang_findings("one.v", "two.v", "one_assertions.sv", "two_assertions.sv") == []


@pytest.mark.slow
def test_the_manifest_describes_the_verilog(hermitian):
    hermitian("export --q 4 --m 23 --core parallel --reset async-low --name enc -o .")
    manifest = json.loads(Path("enc.json").read_text())
    assert [manifest["code"][key] for key in "nkd"] == [64, 46, 13]
    pattern = r"^ +(input|output) (?:\[(\d+):0\] )?(\w+);"
    declared = re.findall(pattern, Path("enc.v").read_text().split("endmodule")[0], re.MULTILINE)
    ports = {name: {"direction": way, "width": int(top or 0) + 1} for way, top, name in declared}
    assert ports == manifest["ports"]
    assert all(f"`{name}`" in Path("README.md").read_text() for name in ports)


def test_only_its_own_files_are_replaced(hermitian):
    Path("README.md").write_text("mine")
    assert hermitian(f"{SMALL} --name enc").refused("README.md was not written by hermitian")
    assert [name for name in os.listdir() if not name.startswith(".")] == ["README.md"]
    assert Path("README.md").read_text() == "mine"

    Path("README.md").unlink()
    assert hermitian(f"{SMALL} --name enc").status == 0
    assert hermitian(f"{SMALL} --name enc --core compact").status == 0
    assert "compact" in Path("enc.v").read_text()
    Path("enc.sdc").write_text("edited")
    assert hermitian(f"{SMALL} --name enc").refused("enc.sdc has been edited")
    assert "compact" in Path("enc.v").read_text()


def test_constraints_that_the_user_wrote_do_not_stop_an_export(hermitian):
    Path("enc.xdc").write_text("mine")
    done = hermitian(f"{SMALL} --name enc")
    assert (done.status, "enc.xdc is your own file" in done.err) == (0, True)
    assert (Path("enc.xdc").read_text(), "enc.xdc" in done.out) == ("mine", False)


OPTIONS = "--q 2 --m 4 --core decoder --never-stall --with-erasures --name dut"


def test_a_decoder_with_its_options(hermitian, tool):
    assert hermitian(f"export {OPTIONS} --check -o .").status == 0
    assert slang_findings("dut.v", "dut_tb.v", "dut_assertions.sv") == []
    assert all("s_axis_tuser" in Path(f"dut{end}").read_text() for end in (".sdc", ".xdc", ".xml"))
    sheet = Path("README.md").read_text()
    for phrase in (
        "| `--never-stall` | yes |",
        "7. From two clocks",
        "Bit 2 is not part",
        "2v + e < 4",
    ):
        assert phrase in sheet
    assert "--with-erasures --never-stall --name dut" in sheet


@pytest.mark.parametrize(
    ("sabotage", "message"),
    [
        ({"s_axis_tuser": "0"}, "FAIL: beat"),
        ({"m_axis_tuser": "own_m_axis_tuser & 3"}, "FAIL: beat"),
        ({"s_axis_tready": "own_s_axis_tready && !own_event_short_frame"}, "s_axis_tready fell"),
    ],
)
def test_its_bench_fails_without_them(hermitian, tool, sabotaged, sabotage, message):
    assert hermitian(f"export {OPTIONS} -o .").status == 0
    sabotaged("decoder", never_stall=True, with_erasures=True, **sabotage)
    assert tool("iverilog -o sim dut_tb.v dut.v").status == 0
    done = tool("vvp -n sim")
    assert (done.status, message in done.out) == (1, True), done.out
