"""`regress` and `merge` claim only what they checked, and name what they left out."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hermitian import HermitianCode
from hermitian_cli.arguments import parse
from hermitian_cli.commands.regress import _plan
from hermitian_hdl import Design
from hermitian_interface.traces import Trace, read_trace, trace_text

pytestmark = pytest.mark.slow

SMALL = "regress --q 2 --m 4 --jobs 1"


def plan(line):
    return _plan(parse(line.split()))


def test_the_loopback_scores_the_encoder_in_each_version(hermitian, sabotaged):
    """Only a synthesizer sees the fault, which gives a true codeword of another message."""
    Path("flip.vh").write_text("`ifdef SYNTHESIS\nwire flip = 1;\n`else\nwire flip = 0;\n`endif\n")
    chosen = sabotaged(extra='`include "flip.vh"', s_axis_tdata="s_axis_tdata ^ flip")
    source = Path("dut.v").read_text() + "`default_nettype none\n"
    Path("dut.v").write_text(source.replace("inner", "hermitian_checker"))
    done = hermitian(f"regress {chosen} --test loopback --codewords 1 --jobs 1")
    assert done.status == 1
    assert re.search(r"^serial-8-4-loopback .* pass$", done.out, re.MULTILINE)
    assert "FAIL loopback in serial-8-4-SYNTHESIS-loopback, seed 1" in done.out
    assert "from the encoder, word 0, row 0" in done.out
    assert "waveform: " in done.out


def test_a_run_that_does_less_than_was_asked_is_not_a_pass(hermitian, sabotaged):
    chosen = sabotaged(extra="`ifdef VERILATOR\n`elsif SYNTHESIS\nvendor_cell cell1();\n`endif")
    done = hermitian(f"regress {chosen} --test blocked_sink --test queued_flags --jobs 1")
    last = done.out.splitlines()[-1]
    assert done.status == 3
    assert last.startswith("PARTIAL: 1 tests, seed 1; left out: ")
    page = Path("build/regress/report.html").read_text()
    skipped = ElementTree.parse("build/regress/results.xml").find(".//skipped").text
    record = json.loads(Path("build/regress/results.json").read_text())
    for text in (last, page, skipped, " ".join(record["not_checked"])):
        assert all(name in text for name in ("SYNTHESIS", "VERILATOR", "queued_flags, which"))
    assert "PASS" not in page
    assert set(re.findall("passed: ([^<]*)", page)) == {"blocked_sink"}
    assert hermitian("merge build/regress -o merged").out.splitlines()[-1] == last


def test_a_plan_names_the_tests_that_its_options_leave_out():
    assert plan(f"{SMALL} --core serial").omissions == plan("regress").omissions == []
    assert plan(SMALL).omissions == []
    (omission,) = plan(f"{SMALL} --test loopback").omissions
    assert omission.startswith("loopback on syndrome, syndrome-parallel")
    (omission,) = plan("regress --q 8 --k 448 --core serial").omissions
    assert "blocked_sink" in omission
    assert "framing" not in omission


def test_the_replay_brings_the_tests_that_a_failure_needs(hermitian, sabotaged):
    worn = "reg worn = 0; always @(posedge clk) if (event_short_frame === 1) worn <= 1;"
    check = 'always @(posedge clk) if (worn && beat == 250) $error("worn out");'
    chosen = sabotaged(extra=worn + check)
    done = hermitian(f"regress {chosen} --test framing --test back_to_back --codewords 40")
    assert "FAIL back_to_back in serial-8-4" in done.out
    assert "--test framing --test back_to_back" in re.search("replay: .*", done.out)[0]


def test_shards_of_different_runs_are_not_merged(hermitian, sabotaged):
    """Of three shards of one test, the last two are empty."""
    run = f"regress {sabotaged()} --test back_to_back"
    for shard in (1, 2, 3):
        done = hermitian(f"{run} --shard {shard}/3 -o shard{shard}")
        assert f"left out: the other shards; this is {shard} of 3" in done.out
    merge = "merge shard1 shard2 shard3 -o all"
    assert hermitian(merge).out.splitlines()[-2:] == [
        f"report: {Path('all/report.html').absolute()}",
        "PASS: 1 tests, seed 1",
    ]
    hermitian(f"{run} --codewords 9 --shard 3/3 -o shard3")
    assert hermitian(merge).refused("not shards of one run")
    sabotaged(m_axis_tlast="0")
    hermitian(f"{run} --shard 3/3 -o shard3")
    assert hermitian(merge).refused("not shards of one run", "Verilog")


def test_results_of_the_first_release_still_merge(hermitian):
    case = {"core": "serial", "row_checks": [3, 1], "poly": 7, "reset": "sync", "name": None}
    case |= {"label": "8-4", "tests": ["back_to_back"], "codewords": 4}
    outcome = {"test": "back_to_back", "failure": None, "wrong": [], "ended_ns": 690, "words": 4}
    outcome |= {"clocks": 69, "seconds": 0.9, "measured": {}, "covered": {}}
    for shard, cases in ((1, [case]), (2, [])):
        record = {"format": 1, "passed": True, "left_out": 0, "pytest_problem": None}
        record["plan"] = {"cases": cases, "folder": f"/old{shard}", "shard": [shard, 2]}
        record["cases"] = [{"case": c, "outcomes": [outcome], "folder": "/old"} for c in cases]
        Path(f"old{shard}").mkdir()
        Path(f"old{shard}/results.json").write_text(json.dumps(record))
    omitted, last = hermitian("merge old1 old2 -o all").out.splitlines()[-2:]
    assert omitted.startswith("left out: a check that the shards had the same")
    assert last == "PASS: 1 tests, seed 1"


@pytest.mark.parametrize("frame", [[], [1, 2], [1, 2, 3, 4], [0] * 5, ["1", 0, 0, 0]])
def test_a_trace_that_a_right_core_would_fail_is_refused(tmp_path, frame):
    interface, path = Design(HermitianCode(2, m=4)).interface, tmp_path / "trace.json"
    path.write_text(trace_text(interface, Trace([frame], [False], [], [])))
    with pytest.raises(ValueError, match="is not a trace"):
        read_trace(path, interface)


def test_an_error_in_a_final_block_fails_the_last_test(hermitian, sabotaged):
    chosen = sabotaged(extra='final $error("a beat is left over");')
    done = hermitian(f"regress {chosen} --test back_to_back --sim verilator --shrink 0")
    assert (done.status, 'reports "a beat is left over"' in done.out) == (1, True), done
