import json
import os
import re
from pathlib import Path

import pytest

from hermitian_flow.synth import TARGETS, asic, lattice, synthesize
from hermitian_tools import tools

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("target", TARGETS)
def test_each_target_reports_area_clock_and_path(hermitian, target):
    """The design has the name of one of the cells that it is made of."""
    name = {"xc7": "FDRE", "ice40": "SB_LUT4", "ecp5": "LUT4", "asic": "DFFPOSX1"}[target]
    done = hermitian(f"synth --q 2 --m 4 --name {name} --target {target} --seeds 1 --json")
    assert done.status == 0, done.err
    report = json.loads(done.out)
    assert 30 < report["area"]["flip_flops"] < 300
    assert 20 < report["area"].get("luts", report["area"].get("cells")) < 1500
    assert 20 < report["clock_mhz"] < 3000
    assert report["throughput_mbps"] == pytest.approx(report["clock_mhz"] * 4 * 2 / 8)
    assert report["critical_path"]
    assert re.match(r"\d+\.\d+", report["tools"]["yosys"])
    assert name in report["notes"][-1]


@pytest.mark.parametrize("length", [4096, 32768])
def test_xc7_counts_a_shift_register_cell_as_a_lut(tmp_path, length):
    verilog = """module Line(input clk, input [4:0] a, output [4:0] y); part p(clk, a, y); endmodule
        module part(input clk, input [4:0] a, output [4:0] y);
        reg [79:0] stages; always @(posedge clk) stages <= {stages, a}; assign y = stages[79:75];
        endmodule"""
    result = synthesize(verilog, "Line", "xc7", tmp_path, length=length)
    assert (result.area["luts"], result.area["flip_flops"]) == (5, 0)
    assert ("passes were skipped" in result.notes[-1]) == (length > 4096)
    assert "Line" in json.loads((tmp_path / "netlist.json").read_text())["modules"]


def test_asic_buffers_a_flip_flop_that_drives_many_gates(tmp_path):
    verilog = """module fan(input clk, e, input [499:0] a, output reg [499:0] y);
        reg enable; always @(posedge clk) begin enable <= e; if (enable) y <= a; end endmodule"""
    assert synthesize(verilog, "fan", "asic", tmp_path).clock_mhz > 400


def test_a_seed_that_never_routes_is_stopped_and_named(tmp_path, monkeypatch):
    router = tmp_path / "nextpnr-ice40"
    real = tools.find(router.name)
    router.write_text(f'#!/bin/sh\ncase "$*" in *"--seed 1"*) sleep 600;; esac\nexec {real} "$@"\n')
    router.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(lattice, "_LEAST_PATIENCE_S", 0)
    verilog = """module count(input clk, output reg [7:0] y);
        always @(posedge clk) y <= y + 1; endmodule"""
    result = synthesize(verilog, "count", "ice40", tmp_path, seeds=2)
    assert result.clock_mhz > 100
    assert result.notes == ("seed 1 was stopped, since it took over 3 times as long as another",)


def test_a_design_that_does_not_fit_says_so(tmp_path):
    verilog = """module wide(input clk, input [299:0] a, output reg [299:0] y);
        always @(posedge clk) y <= a; endmodule"""
    result = synthesize(verilog, "wide", "ice40", tmp_path)
    assert result.problem == "does not fit the iCE40 HX8K, ct256: it needs 601 SB_IO of 256"
    assert result.clock_mhz is None


@pytest.mark.parametrize(
    "design",
    [
        "--core serial",
        "--core compact --reset async-low",
        "--core parallel",
        "--core syndrome --reset async-low",
        "--core syndrome-parallel",
    ],
)
def test_the_standard_cell_netlist_passes_the_regression(hermitian, tool, design):
    chosen = f"--q 4 --m 23 --name enc {design}"
    Path("my cells.lib").symlink_to(asic.OSU018)
    assert hermitian(f"synth {chosen} --target asic --liberty 'my cells.lib' -o .").status == 0
    assert "always" not in Path("enc_netlist.v").read_text()
    tests = (
        "--test unknown_junk --test framing --test reset_storm --test back_to_back --codewords 1"
    )
    done = hermitian(f"regress {chosen} --verilog enc_netlist.v --verilog enc_cells.v {tests}")
    assert done.status == 0, done.out

    hermitian(f"export {chosen} -o .")
    steps = [f"read_liberty {asic.OSU018}", "read_verilog enc_netlist.v", "link_design enc"]
    steps += [
        "read_sdc enc.sdc",
        "check_setup -no_clock -no_input_delay -no_output_delay -loops",
        "report_wns",
        "exit",
    ]
    Path("check.tcl").write_text("\n".join(steps))
    assert tool("sta -no_splash check.tcl").out.startswith("wns 0.00\n")


def test_a_bad_library_is_refused(hermitian):
    Path("notes.lib").write_text("notes")
    synth = "synth --q 2 --m 4 --liberty"
    assert hermitian(f"{synth} notes.lib --target asic").refused("notes.lib is not a Liberty file")
    assert hermitian(f"{synth} none.lib --target asic").refused("none.lib", "No such file")
    assert hermitian(f"{synth} notes.lib --target xc7").refused("for the asic target")
    Path("bare.lib").write_text(re.sub(r"\barea : [\d.]+;", "", asic.OSU018.read_text()))
    assert hermitian(f"{synth} bare.lib --target asic").refused("bare.lib gives no area")
