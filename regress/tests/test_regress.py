"""`hermitian regress`: it passes right cores, and says how wrong ones fail."""

import json
import os
import re
import shlex
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hermitian_hdl import BARE_CORES
from hermitian_regress import testplan
from hermitian_regress.dump import Dump
from hermitian_regress.regression import suites
from hermitian_regress.regression.plan import Plan
from hermitian_regress.regression.results import Results
from hermitian_testbench import coverage

pytestmark = pytest.mark.slow

SMALL = "regress --q 2 --m 4 --jobs 1"
LINEAR = [core for core in BARE_CORES if core != "decoder"]
ONE_TEST = "--test random_messages"


def results(folder="build/regress"):
    return json.loads(Path(folder, "results.json").read_text())


def stimulus(*folders):
    """What each test did, down to its clocks and coverage hits."""
    return {
        (case["case"]["core"], outcome["test"]): (outcome["clocks"], outcome["covered"])
        for folder in folders
        for case in results(folder)["cases"]
        for outcome in case["outcomes"]
    }


@pytest.mark.parametrize(
    ("core", "largest_q"),
    [
        *((core, 8) for core in ("serial", "parallel", "syndrome", "decoder")),
        *((core, 16) for core in ("compact", "syndrome-parallel")),
        *(pytest.param(c, 16, marks=pytest.mark.long) for c in ("serial", "parallel", "syndrome")),
    ],
)
def test_smoke_suite(hermitian, monkeypatch, core, largest_q):
    """At q = 16 an encoder and a syndrome core, one of each width, stand for the others."""
    listed = [case for case in suites.suite_cases(Plan([], ""), [core], {}) if case.q <= largest_q]
    monkeypatch.setattr(suites, "suite_cases", lambda *_: listed)
    done = hermitian(f"regress --core {core} --jobs 1")
    assert done.status == 0, done.out
    longest = "4096-3584 +1/1 +1" if largest_q == 16 else "64-46(-rams)?"
    assert re.search(rf"^{core}-{longest} .* pass$", done.out, re.MULTILINE)
    suite = ElementTree.parse("build/regress/results.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("errors")) == ("0", "0")
    assert f"PASS: {len(suite)} tests" in done.out
    bins = Results.from_json(results()).coverage[core]
    own = {name: hits for name, hits in bins.items() if re.search("^word|next word|phase", name)}
    only_in_full = "phase / erasing|late / a whole frame"
    assert all(hits or re.search(only_in_full, name) for name, hits in own.items())
    assert (len(own) > 25) == (core == "decoder")


@pytest.mark.parametrize("core", [*LINEAR, pytest.param("decoder", marks=pytest.mark.long)])
def test_an_extreme_code_in_another_field(hermitian, core):
    """The full suite has every k, and the proof's tests have the other extremes."""
    done = hermitian(
        f"regress --q 4 --k 1 --poly 31 --core {core} --test framing --test back_to_back"
    )
    assert done.out.splitlines()[-1] == "PASS: 2 tests, seed 1"


@pytest.mark.parametrize(
    "code", ["--q 2 --row-checks 2,0 --n 4", "--q 4 --row-checks 2,2,0,0 --n 8"]
)
def test_a_row_that_is_zero_in_every_codeword(hermitian, code):
    """Its logic folds away, and with it the only wires that have a time."""
    done = hermitian(f"regress {code} --core parallel --test back_to_back")
    assert done.out.splitlines()[-1] == "PASS: 1 tests, seed 1"


def test_a_failure_is_explained_and_replays(hermitian, sabotaged):
    chosen = sabotaged(m_axis_tdata="own_m_axis_tdata ^ (beat == 13)")
    done = hermitian(f"regress {chosen} {ONE_TEST} --seed 5 -o '<b>a folder'")
    assert done.status == 1
    pattern = (
        r"failure: (word 1, row 1, column 2: m_axis_tdata expected 0x\d, seen 0x\d, at \d+ ns)"
    )
    failure = re.search(pattern, done.out)[1]
    vcd = Path(re.search("waveform: (.*)", done.out)[1])
    assert 1 in Dump(vcd, "dut").sampled("m_axis_tlast")

    page = Path("<b>a folder/report.html").read_text()
    assert all(
        text in page for text in (failure, "<th>clock</th>", "waves.vcd", "&lt;b&gt;a folder")
    )
    assert not re.search(r"<b>a folder|<script|<link|src=|http", page)
    element = ElementTree.parse("<b>a folder/results.xml").find(".//failure")
    assert element.get("message") == element.text.splitlines()[0]
    assert element.get("message").startswith("word 1, row 1, column 2: m_axis_tdata")

    again = hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--shrink", "0")
    assert again.status == 1
    assert failure in again.out


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("initial #200 $finish;", "before this test finished"),
        ("initial #200 $fatal;", "the simulator died with status 1"),
        (
            "reg spin = 0; initial #200 forever spin = !spin;",
            "hang: simulation time made no progress",
        ),
    ],
    ids=["finishes early", "dies", "hangs"],
)
def test_a_simulator_that_stops_fails_the_run(hermitian, sabotaged, extra, message):
    limit = "--timeout 5" if "spin" in extra else ""
    done = hermitian(f"regress {sabotaged(extra=extra)} {ONE_TEST} {limit}")
    assert done.status == 1
    assert message in done.out


def test_fewer_tests_than_planned_fail_the_run(hermitian):
    done = hermitian(f"{SMALL} {ONE_TEST} -- --collect-only")
    assert done.status == 1
    assert "only 0 of 6 planned tests ran" in done.out
    assert hermitian(f"{SMALL} {ONE_TEST} -- -k nothing").status == 1


def test_the_full_suite_needs_every_bin(hermitian):
    assert hermitian(f"{SMALL} --core serial --suite full").status == 0
    record = results()
    for outcome in record["cases"][0]["outcomes"]:
        outcome["covered"].pop("sink stall / all parity / last column", None)
    Path("build/regress/results.json").write_text(json.dumps(record))
    done = hermitian("merge build/regress -o merged")
    assert done.status == 1
    assert "coverage is below 100%: 1 bins" in done.out


def test_shards_and_remote_workers_give_the_same_stimulus(hermitian):
    run = f"regress --q 2 --m 4 --core compact {ONE_TEST} --test reset_storm --test loopback"
    worker = shlex.quote(f"popen//python={shlex.quote(sys.executable)}")
    variants = {
        "one": "--jobs 1",
        "first": "--shard 1/2 --jobs 1",
        "second": "--shard 2/2 --jobs 1",
        "seed": "--seed 2 --shard 1/2 --jobs 1",
        "remote": f"-- --tx {worker}",
    }
    for folder, options in variants.items():
        assert hermitian(f"{run} -o {folder} {options}").status == 0
    assert hermitian("merge first second -o merged").status == 0
    assert hermitian("merge first first -o merged").refused("each of the 2 shards once")
    assert stimulus("one") == stimulus("merged") == stimulus("remote")
    assert stimulus("first") != stimulus("seed")
    assert len(stimulus("first")) + len(stimulus("second")) == len(stimulus("one")) == 3


@pytest.mark.long
def test_two_jobs_give_the_stimulus_of_one(hermitian):
    run = f"regress --q 2 --m 4 --core compact {ONE_TEST} --test reset_storm --test loopback"
    assert [hermitian(f"{run} --jobs {jobs} -o by{jobs}").status for jobs in (1, 2)] == [0, 0]
    assert stimulus("by1") == stimulus("by2")


def test_verilator_runs_the_same_tests_from_any_path(hermitian, sabotaged, tmp_path, monkeypatch):
    (tmp_path / "my packages").symlink_to(sysconfig.get_path("purelib"))
    (tmp_path / "my scratch").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "my packages"), prepend=os.pathsep)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "my scratch"))
    Path("zero.hex").write_text("00")
    Path("rom.vh").write_text('reg [7:0] rom [0:0]; initial $readmemh("zero.hex", rom);\n')
    extra = '`include "rom.vh"\ninitial begin $warning("error"); $display("%%Error: no"); end'
    chosen = sabotaged("parallel", extra, m_axis_tdata="own_m_axis_tdata ^ rom[0]")
    done = hermitian(f"regress {chosen} --sim verilator -o 'a b' -- -k 'not loop'")
    assert (done.status, done.out.splitlines()[-1]) == (0, "PASS: 14 tests, seed 1"), done.out
    assert "left out: X and Z (rule 6)" in done.out
    assert "pytest's arguments left out 1 tests" in done.out
    assert "Left out: X and Z (rule 6)" in Path("a b/report.html").read_text()

    extra = """initial $error("at zero"); always @(posedge clk) if (!rst) begin
        assert (!event_short_frame); if (beat == 200) $fatal(1, "too long"); end"""
    chosen = sabotaged(extra=extra, m_axis_tuser="own_m_axis_tuser && m_axis_tready")
    Path("dut.v").write_text(Path("dut.v").read_text().replace("module dut", "module std"))
    tests = "--test corner_messages --test framing --test random_messages --test back_to_back"
    done = hermitian(
        f"regress {chosen} --name std --sim verilator {tests} --codewords 30 --shrink 0"
    )
    assert done.status == 1
    failures = [outcome["failure"] for outcome in results()["cases"][0]["outcomes"]]
    wanted = ['reports "at zero"', "dut.v:", "m_axis_tuser went", 'reports "too long"']
    assert all(map(str.__contains__, failures, wanted)), failures
    assert "assert" in failures[1]


@pytest.mark.parametrize("command", ["regress", "prove"])
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("module dut(", "module dut(;", "dut.v:"),
        ("module dut(", "module other(", 'Unable to find the root module "dut"'),
        ("m_axis_tuser", "m_axis_flag", "has no port m_axis_tuser"),
        ("input [7:0] s_axis_tdata; wire", "input [3:0] s_axis_tdata; wire", "4-bit input"),
    ],
)
def test_unusable_verilog_is_refused(hermitian, sabotaged, command, old, new, message):
    chosen, path = sabotaged(), Path("dut.v")
    path.write_text(path.read_text().replace(old, new))
    assert hermitian(f"{command} {chosen}").refused(message)


def test_verilog_saved_on_windows(hermitian, sabotaged):
    chosen, path = sabotaged(), Path("dut.v")
    path.write_text(path.read_text(), "utf-16", newline="\r\n")
    assert hermitian(f"regress {chosen} {ONE_TEST}").status == 0


def test_a_missing_simulator_is_named(hermitian, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert hermitian(SMALL).refused("iverilog is not installed", "apt-get install iverilog")


def test_the_full_suite_has_every_m_at_q_2_and_4():
    cases = suites.suite_cases(Plan([], "", "full"), list(BARE_CORES), {})
    ran = {(c.core, c.label.partition("-x")[0]) for c in cases if "random_messages" in c.tests}
    wanted = {(core, f"{n}-{k}") for core in BARE_CORES for n in (8, 64) for k in range(1, n)}
    assert wanted <= ran
    assert {case.q for case in cases if "singular_words" in case.tests} == {2, 4, 8}
    assert {case.q for case in cases} == {2, 4, 8, 16, 32}


@pytest.mark.parametrize("test", ["resets", "framing", "back_pressure", "idle_source"])
def test_the_full_suite_disturbs_every_kind_of_column_that_its_codes_have(test):
    """Or the suite would fail its own demand for coverage, and only at its end."""
    due, aimed_at = set(), set()
    for case in suites.suite_cases(Plan([], "", "full"), ["compact", "decoder"], {}):
        bins = {(case.core, each) for each in coverage.reachable(case.design().interface)}
        due |= bins
        aimed_at |= bins if test in case.tests else set()
    assert aimed_at == due


def test_the_testplan_names_real_tests_and_every_sequence():
    root, points = Path(__file__).parents[2], testplan.points()
    assert all(set(test.shows) <= points.keys() for test in testplan.TESTS.values())
    for point in points.values():
        assert point["regress"] or point["pytest"]
        for file, name in (test.split("::") for test in point["pytest"]):
            assert f"def {name}(" in (root / file).read_text("utf-8")
