"""`Checker` in a user's bench. The runs share one simulation, since the model is slow to load."""

import json
import re
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

from hermitian import HermitianCode
from hermitian_hdl import BARE_CORES, Design
from hermitian_interface import from_manifest
from hermitian_regress import verilator
from hermitian_testbench import Checker
from hermitian_testbench.checker import read_manifest
from hermitian_tools import tools

CODE = HermitianCode(2, m=4)
DESIGNS = [
    *(
        Design(CODE, core, f"c_{core}".replace("-", "_"))
        for core in BARE_CORES
        if core != "decoder"
    ),
    Design(HermitianCode(2, k=3), "parallel", "ragged", reset="async-low"),
    Design(CODE, "compact", "framed", reset="async-low", distances=[2]),
    Design(CODE, "compact", "woven", channels=3),
    Design(CODE, "decoder", "line", never_stall=True, with_erasures=True, distances=[2]),
    Design(CODE, "decoder", "receiver", channels=2),
]
# What each value of `fault` makes of an output. `beats` counts those that have left.
FAULTS = {
    "m_axis_tdata": {1: "own ^ (beats == 13)", 2: "own ^ !o_tready", 3: "'bx"},
    "m_axis_tlast": {4: "0"},
    "m_axis_tuser": {5: "own ^ 2"},
    "m_axis_tvalid": {6: "own && beats < 16"},
    "event_short_frame": {7: "0"},
    "event_bad_control": {8: "0"},
}
PASSING = {design.module: {"core": design.module} for design in DESIGNS} | {
    "late": {"core": "c_serial", "is_late": True},
    "bare": {"core": "c_syndrome", "without": ["tuser", "tlast", "event_short_frame"], "fault": 7},
}
FAILING = {
    "symbol": (
        "c_serial",
        {"fault": 1},
        "c_serial: word 1, row 1, column 2: m_axis_tdata expected",
    ),
    "late_symbol": ("c_serial", {"fault": 1, "is_late": True}, "word 1, row 1, column 2"),
    "channel": ("woven", {"fault": 1}, "word 0, channel 1, row 0, column 2"),
    "unsteady": ("c_compact", {"fault": 2}, "rule 1: m_axis_tdata went from"),
    "unknown": ("c_parallel", {"fault": 3}, "rule 6: m_axis_tdata is X"),
    "tlast": ("c_syndrome", {"fault": 4}, "m_axis_tlast expected 0x1"),
    "count": ("receiver", {"fault": 5}, "m_axis_tuser expected"),
    "hang": ("c_syndrome_parallel", {"fault": 6, "is_cut": False}, "hang: no beat moved"),
    "event": (
        "c_compact",
        {"fault": 7, "is_cut": False},
        "rule 4: event_short_frame did not follow",
    ),
    "control": ("framed", {"fault": 8}, "rule 8: event_bad_control did not follow"),
    "half": ("c_syndrome", {"lone_beat": 0}, "a frame has stopped after 1 of its 8 symbols"),
    "junk": ("c_syndrome", {"lone_beat": "X" * 8}, "the stimulus offers XX as a symbol"),
}


def scope(design):
    """A module with no ports, whose signals have other names than the core's."""
    lines = [f"module in_{design.module}; reg aclk, nrst; reg [3:0] fault; integer beats;"]
    lines.append("always @(posedge aclk) beats <= nrst ? beats + (o_tvalid && o_tready) : 0;")
    links = [".clk(aclk)", ".rst(!nrst)" if design.reset == "sync" else ".rst_n(nrst)"]
    for port, (direction, width) in [*design.interface.ports.items()][2:]:
        name, size = port.replace("s_axis", "i").replace("m_axis", "o"), f"[{width - 1}:0]"
        if direction == "input":
            lines.insert(1, f"reg {size} {name} = 0;")
            links.append(f".{port}({name})")
            continue
        choices = "".join(f"fault == {at} ? {x} : " for at, x in FAULTS.get(port, {}).items())
        lines.insert(1, f"wire {size} own_{name}, {name};")
        lines.append(f"assign {name} = {(choices + 'own').replace('own', f'own_{name}')};")
        links.append(f".{port}(own_{name})")
    text = "\n".join([*lines, f"{design.module} core({', '.join(links)}); endmodule\n"])
    return text.replace("[0:0]", "")


@pytest.mark.slow
def test_every_core_passes_and_every_fault_is_named(tmp_path, monkeypatch):
    tools.find("iverilog")
    runs = PASSING | {name: {"core": core} | more for name, (core, more, _) in FAILING.items()}
    (tmp_path / "runs.json").write_text(json.dumps(runs))
    texts = [design.verilog + scope(design) for design in DESIGNS]
    instances = "".join(f"in_{design.module} {design.module}();" for design in DESIGNS)
    texts.append(f"module all; {instances} endmodule module top; all chip(); endmodule\n")
    (tmp_path / "top.v").write_text("".join(texts))
    for design in DESIGNS:
        (tmp_path / f"{design.module}.json").write_text(json.dumps(design.manifest))
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # or the runner would raise at the first failure
    runner = get_runner("icarus")
    runner.build(sources=[tmp_path / "top.v"], hdl_toplevel="top", build_dir=tmp_path)
    results = runner.test("users_bench", "top", build_dir=tmp_path, log_file=tmp_path / "log")

    failures = {
        case.get("name").rpartition("=")[2]: " ".join(
            " ".join([*each.attrib.values(), each.text or ""]) for each in case.iter("failure")
        )
        for case in ElementTree.parse(results).iter("testcase")
    }
    assert {name: failures[name] for name in PASSING} == dict.fromkeys(PASSING, "")
    assert {x: failures[x] for x, (*_, cause) in FAILING.items() if cause not in failures[x]} == {}


CHIP = """`timescale 1ns/1ps
module chip (input main_clk, rst_n, enable, fault);
    reg clk = 0, s_axis_tvalid = 0, m_axis_tready = 0;
    reg [7:0] s_axis_tdata = 0, count = 0;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, ready, valid, last;
    wire [7:0] m_axis_tdata, data;
    wire s_axis_tlast = s_axis_tdata[2];
    always @(posedge main_clk) clk <= !clk;
    always @(posedge clk) begin
        count <= count * 5 + 3;
        m_axis_tready <= count[6:5] != 0;
        if (s_axis_tready || !s_axis_tvalid) begin
            s_axis_tdata <= count >> 3;
            s_axis_tvalid <= enable || s_axis_tvalid && !s_axis_tlast;
        end
    end
    enc core (.clk(clk), .rst_n(rst_n), .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
        .s_axis_tready(ready), .s_axis_tlast(s_axis_tlast), .m_axis_tdata(data),
        .m_axis_tvalid(valid), .m_axis_tready(m_axis_tready), .m_axis_tlast(last));
    assign DELAY {s_axis_tready, m_axis_tvalid, m_axis_tlast, m_axis_tdata} =
        {ready, valid, last, data ^ fault};
endmodule
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("simulator", "delay"),
    [
        ("icarus", "#6"),
        *(pytest.param(x, "", marks=pytest.mark.long) for x in ("icarus", "verilator")),
    ],
)
def test_it_judges_only_at_the_edges(tmp_path, monkeypatch, simulator, delay):
    design = Design(CODE, "compact", "enc", reset="async-low")
    (tmp_path / "enc.json").write_text(json.dumps(design.outline))
    (tmp_path / "chip.v").write_text(CHIP.replace("DELAY", delay) + design.verilog)
    monkeypatch.syspath_prepend(Path(__file__).parent)
    flags = []
    if simulator == "verilator":
        root, flags = verilator.package_root(), ["-Wno-fatal", "-Wno-lint"]
        monkeypatch.setenv("VERILATOR_ROOT", str(root))
        monkeypatch.setenv("PATH", str(root / "bin"), prepend=":")
        monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
        monkeypatch.setenv("MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0 CFG_CXXFLAGS_PCH_I=-include")
    runner = get_runner(simulator)
    runner.build(
        sources=[tmp_path / "chip.v"], hdl_toplevel="chip", build_dir=tmp_path, build_args=flags
    )
    assert get_results(runner.test("ordinary_benches", "chip", build_dir=tmp_path)) == (12, 0)


def bus(width=8, **more):
    pins = {"tdata": "0" * width, "tvalid": "0"} | more
    return SimpleNamespace(**{x: SimpleNamespace(value=y, _path=x) for x, y in pins.items()})


@pytest.mark.parametrize(
    ("options", "changes", "error", "cause"),
    [
        ({}, {"manifest": {}}, ValueError, "not an export's NAME.json"),
        ({}, {"manifest": {"format": 2}}, ValueError, "NAME.json of format 1"),
        ({}, {"source": "in"}, ValueError, "needs a signal for this core's s_axis_t"),
        ({}, {"sink": bus(16)}, ValueError, "16 bits, but this core's m_axis_tdata has 8"),
        ({}, {"reset": None}, ValueError, "needs a signal for this core's rst"),
        ({}, {"control": bus(24)}, ValueError, "only for a core with --per-frame"),
        ({}, {"event_bad_control": bus().tvalid}, ValueError, "has no event_bad_control"),
        ({}, {"reset_active_level": "low"}, TypeError, "True or False, not 'low'"),
        ({"per_frame": True}, {}, ValueError, "needs a signal for this core's s_axis_ctrl_t"),
        ({"never_stall": True}, {}, ValueError, "needs a signal for this core's m_axis_tuser"),
    ],
)
def test_bad_arguments(options, changes, error, cause):
    manifest, pin = Design(CODE, "decoder", **options).outline, bus().tvalid
    usual = {"manifest": manifest, "source": bus(), "sink": bus(), "clock": pin, "reset": pin}
    with pytest.raises(error, match=re.escape(cause)):
        Checker(**usual | changes)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_that_an_editor_saved(tmp_path, encoding):
    text = json.dumps(DESIGNS[0].outline, indent=1).replace("\n", "\r\n")
    (tmp_path / "core.json").write_text(text, encoding)
    assert from_manifest(read_manifest(tmp_path / "core.json")) == DESIGNS[0].interface


def test_the_manifests_of_earlier_releases():
    stored = Path(__file__).parents[2].glob("*/tests/*/**/*.json")
    manifests = [path for path in stored if "symbol_order" in path.read_text()]
    assert {from_manifest(read_manifest(path)).kind for path in manifests} == {
        "syndrome",
        "decoder",
    }
