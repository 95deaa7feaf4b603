"""Place and route. The long tests route the smallest core, and the benchmarks a large one."""

import json
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from matplotlib.image import imread

from hermitian_cli.commands import synth
from hermitian_flow import layout
from hermitian_flow.layout import Defects, qflow, reports
from hermitian_flow.layout.qflow import bridged
from hermitian_flow.synth import Result, asic
from hermitian_tools import tools

pytestmark = pytest.mark.slow

SMALLEST = "--q 2 --k 7 --core parallel --name enc"
ROUTE = f"synth {SMALLEST} --target asic --route --json -o 'a folder'"


@pytest.mark.long
def test_the_smallest_core_is_routed_and_its_netlist_is_right(hermitian, monkeypatch):
    monkeypatch.setenv("QFLOW_PROJECT_ROOT", "/nowhere")
    done = hermitian(ROUTE)
    assert done.status == 0, done.err
    report = json.loads(done.out)
    figures = report["layout"]
    assert (report["routed"], report["check"]["proved"]) == (True, True)
    assert (figures["failed_routes"], figures["lvs_errors"], figures["hold_met"]) == (0, 0, True)
    assert (
        f"drc = {figures['drc_errors']}\n" in Path("a folder/enc_routed_qflow_drc.log").read_text()
    )
    assert report["area"]["cell_area"] < figures["die_area_um2"] < 2 * report["area"]["cell_area"]
    before = float(re.search(r"before layout .* ([\d.]+) MHz", report["notes"][0])[1])
    assert before / 2 < report["clock_mhz"] < before
    period = sum(step["delay_ns"] for step in report["path"])
    assert period == pytest.approx(1e3 / report["clock_mhz"], rel=0.001)

    shapes, netlist = (Path(f"a folder/enc{end}").read_text() for end in (".def", "_routed.v"))
    assert "DESIGN enc ;" in shapes
    placed = {name for name in re.findall(r"- (\w+) \w+ \+ PLACED", shapes) if "FILL" not in name}
    assert placed == set(re.findall(r"(?m)^[A-Z]\w+ (\w+) \(", netlist))
    assert len(placed) == figures["cells"]
    assert imread("a folder/enc_layout.png")[..., :3].mean() < 0.9
    sources = "--verilog 'a folder/enc_routed.v' --verilog 'a folder/enc_cells.v'"
    done = hermitian(f"regress {SMALLEST} {sources} --jobs 1")
    assert done.status == 0, done.out


@pytest.mark.long
def test_failed_routes_are_a_failure_and_lvs_sees_them(hermitian, monkeypatch):
    """Two layers of metal are too few."""
    monkeypatch.setattr(qflow, "_SETTINGS", qflow._SETTINGS + "set route_layers = 2\n")
    done = hermitian(f"{ROUTE} --seeds 1")
    report = json.loads(done.out)
    assert (done.status, report["routed"], report["clock_mhz"]) == (1, False, None)
    assert min(report["layout"]["failed_routes"], report["layout"]["lvs_errors"]) > 0
    assert "does not match the netlist" in done.err.splitlines()[-1]
    assert Path("a folder/enc.def").exists()


@pytest.mark.parametrize(
    ("changes", "status", "last_line"),
    [
        ({}, 0, "note"),
        ({"lvs_errors": 3}, 1, "FAIL: the layout does not match the netlist"),
        ({"hold_met": False}, 1, "FAIL: the layout does not meet its hold times"),
        ({"lvs_errors": None}, 3, "PARTIAL: the check of LVS did not finish"),
        ({"hold_met": None}, 3, "PARTIAL: the check of hold times did not finish"),
        ({"drc_errors": 5}, 3, "PARTIAL: unused inputs do not explain 1 of the DRC errors"),
    ],
    ids=str,
)
def test_a_layouts_findings_decide_the_status(hermitian, monkeypatch, changes, status, last_line):
    figures = {"die_um": [9, 9], "die_area_um2": 81, "cells": 9, "nets": 9, "failed_routes": 0}
    figures |= {"hold_met": True, "unused_inputs": 4, "drc_errors": 4, "lvs_errors": 0} | changes
    checked = {"proved": True, "output_bits": 1, "register_bits": 1, "cells": "", "limits": []}
    result = Result("asic", "", {}, {}, {}, "", 100, notes=("",), layout=figures, check=checked)
    monkeypatch.setattr(synth, "_measure", lambda *_: result)
    done = hermitian(f"synth {SMALLEST} --target asic --route")
    assert (done.status, done.out.splitlines()[-1].startswith(last_line)) == (status, True)


def test_placements_are_tried_until_one_is_whole(tmp_path, monkeypatch):
    found = iter([(9, 40, False), (0, 2, False), (0, 0, True), (0, 0, False), (0, 0, False)])
    monkeypatch.setattr(
        layout, "Attempt", lambda *_: SimpleNamespace(defects=Defects(*next(found)))
    )
    monkeypatch.setattr(layout, "for_qflow", str)
    assert len(layout._attempts(tmp_path, SimpleNamespace(netlist=""), 5)) == 4
    settings = [path.read_text() for path in sorted(tmp_path.glob("*/project_vars.sh"))]
    assert [re.findall("density = (.*)", text) for text in settings] == [[], *[["0.85"]] * 3]
    assert len({path.read_text() for path in tmp_path.glob("*/layout/top.par")}) == 4


def test_a_wire_that_misses_its_via_is_begun_there():
    """A via's pad reaches 20 from its centre, and a wire 15 past its end."""
    net = "+ ROUTED metal1 ( 960 {0} ) ( 800 * ) M2_M1 \n  NEW metal2 {1}( 800 300 ) ( * 100 ) ;"
    assert bridged(net.format(345, "")) == net.format(345, "( 800 345 ) ")
    for overlapping_or_another_branch in (300, 320, 400):
        assert bridged(text := net.format(overlapping_or_another_branch, "")) == text


def test_the_last_word_of_each_log_counts():
    assert reports.failed_routes("Failed net routes: 9\nFinal: Failed net routes: 4\n") == 4
    assert reports.failed_routes("Failed net routes: 9\nFinal: No failed routes!\n") == 0
    assert reports.drc_errors("drc = 7\ndrc = 2\n") == 2
    assert reports.lvs_errors("Result: Circuits match uniquely.\nTotal errors = 0\n") == 0
    assert reports.lvs_errors("Result: Netlists do not match.\nTotal errors = 3\n") == 3
    holds = [reports.hold_met(f"Design {word} minimum hold timing") for word in ("meets", "fails")]
    assert holds == [True, False]


def test_a_check_that_did_not_finish_has_no_count():
    assert reports.drc_errors("Segmentation fault") is None
    assert reports.lvs_errors("Cannot find cell top\nTotal errors = 0\n") is None
    with pytest.raises(tools.ToolError, match="without a result"):
        reports.failed_routes("Progress: Stage 1\nNo failed routes!\nKilled")


def test_what_cannot_be_routed_is_refused(hermitian, monkeypatch):
    assert hermitian(f"{ROUTE} --name INVX1").refused("name of the cell INVX1")
    assert hermitian(f"{ROUTE} --dont-use 'XOR*'").refused("needs the whole of osu018")
    Path("other.lib").write_text(asic.OSU018.read_text().replace("nom_voltage : 1.8", "k : 1"))
    assert hermitian(f"{ROUTE} --liberty other.lib").refused("needs the whole of osu018")
    Path("mine").mkdir()
    Path("mine/enc.def").touch()
    assert hermitian(f"{ROUTE} -o mine").refused("enc.def was not written by hermitian")
    monkeypatch.setattr(layout, "MOST_CELLS", 100)
    assert hermitian(ROUTE).refused("up to 100 cells")
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    assert hermitian(ROUTE).refused("apt-get install qflow")
