"""From a planted bug to its module, its line, a small case and a waveform."""

import json
import os
import re
import sys
from html import escape
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import BARE_CORES, Design
from hermitian_hdl.circuit import Pipe, Wire
from hermitian_hdl.names import part_prefix
from hermitian_regress import device
from hermitian_regress.diagnosis.diagnose import first_finding
from hermitian_regress.diagnosis.dumped_run import Dut, run_with_dump
from hermitian_regress.diagnosis.expectations import Model
from hermitian_regress.diagnosis.origin import Investigation
from hermitian_regress.diagnosis.places import Places
from hermitian_regress.diagnosis.stages import first_stage
from hermitian_regress.dump import Dump
from hermitian_testbench.records import Settings

pytestmark = pytest.mark.slow

CODE = HermitianCode(4, m=23)


def planted(text, module, old, new):
    """The text with the first `old` in a module replaced, and the number of that line."""
    at = text.index(old, text.index(f"module {module.replace('dut_', part_prefix('dut'))} "))
    return text[:at] + new + text[at + len(old) :], text.count("\n", 0, at) + 1


def explained(design, text, folder, test="random_messages"):
    dut = Dut(design, {"dut.v": text}, "dut")
    settings = Settings(design.manifest, [test], 1, 2, exact=False)
    return first_finding(run_with_dump(dut, folder, settings)).explain(folder / "out.vcd")[0]


@pytest.mark.parametrize(
    ("core", "module", "old", "new", "blamed"),
    [
        ("serial", "dut_module_c", " ^ ", " | ", "Module C"),
        ("serial", "dut", ".symbol(b_tilde)", ".symbol(b_hat)", "The top module"),
        ("compact", "dut_continuation", " ^ ", " | ", "Module D"),  # in a loop with no register
        ("parallel", "dut_row_solver_1", " ^ ", " | ", "Module D"),
        ("syndrome", "dut_module_a", " ^ ", " | ", "Module A"),
        ("syndrome-parallel", "dut_row_syndromes_2", " ^ ", " | ", "The module u_row_syndromes_2"),
    ],
)
def test_the_module_and_the_line_are_named(tmp_path, core, module, old, new, blamed):
    design = Design(CODE, core, "dut")
    text, line = planted(design.verilog, module, old, new)
    found = explained(design, text, tmp_path)
    assert found.place.startswith(f"{blamed} first differs at clock ")
    assert found.line.startswith(f"dut.v:{line}: ")
    assert blamed == "The top module" or re.search(r"\), row \d, column \d+: ", found.place)


@pytest.mark.parametrize(
    ("module", "old", "new", "stage", "subject"),
    [
        ("dut_syndrome_bank", " ^ ", " | ", "syndromes", r"the syndrome of order \d+ is"),
        ("dut_datapath", " ^ ", " | ", "key_equation", ""),
        ("dut_terms", ": gathered", ": ~gathered", "evaluator", "the term .* in Ω for"),
        ("dut_points", " ^ ", " | ", "chien_search", "the (list of|error at)"),
        ("dut_verdict", "(count == ", "(count != ", "chien_forney", "the count of corrected"),
        ("dut_corrector", " ^ ", " & ", "corrector", "the symbol at position"),
    ],
)
def test_the_decoders_stage_is_named(tmp_path, module, old, new, stage, subject):
    design = Design(HermitianCode(2, k=1), "decoder", "dut")
    text, line = planted(design.verilog, module, old, new)
    found = explained(design, text, tmp_path, "most_errors")
    differs = (
        rf"is the first to differ from its model, at clock \d+ \(\d+ ns\), in word \d: {subject}"
    )
    assert re.match(rf"The {stage} stage \(\S*u_{stage}(_0)?\) {differs}", found.place)
    assert "where a fresh export has" in found.place
    assert found.line.startswith(f"dut.v:{line}: ")


@pytest.mark.parametrize(
    ("option", "module", "old", "new", "test", "stage"),
    [
        (
            "with_erasures",
            "dut_monomials",
            "(level != {",
            "(level == {",
            "erasure_counts",
            "key_equation",
        ),
        ("never_stall", "dut_cut_words", "_d1 > last", "_d1 >= last", "cut_frames", "corrector"),
    ],
)
def test_the_stage_is_named_with_an_option(tmp_path, option, module, old, new, test, stage):
    design = Design(HermitianCode(2, k=3), "decoder", "dut", **{option: True})
    text, line = planted(design.verilog, module, old, new)
    found = explained(design, text, tmp_path, test)
    assert found.place.startswith(f"The {stage} stage")
    assert found.line.startswith(f"dut.v:{line}: ")


def test_a_stage_that_stops_is_named(tmp_path):
    design = Design(HermitianCode(2, m=4), "decoder", "dut")
    text, _ = planted(
        design.verilog, "dut_controller", "assign will_finish = ", "assign will_finish = 0 && "
    )
    place = explained(design, text, tmp_path, "most_errors").place
    assert place.startswith(
        "No stage differs from its model. Word 0 is still in the key_equation stage"
    )


@pytest.mark.converts
def test_a_fault_of_the_decoders_generator_is_found_by_the_stage_models(hermitian, monkeypatch):
    monkeypatch.setattr(
        sys.modules["hermitian_hdl.decoder.chien_forney.chien_search"], "inverse", Pipe.register
    )
    code = "--q 4 --distance 5 --n 16"
    done = hermitian(f"regress {code} --core decoder --test most_errors --shrink 0 --jobs 1")
    assert "The chien_search stage goes wrong" in done.out
    assert re.search(
        r"the error at position \d+ is \d+, where the model has \d+\.$", done.out, re.M
    )


@pytest.mark.parametrize(
    ("code", "options", "test"),
    [
        ({"q": 2, "k": 1, "n": 2}, {}, "failing_word"),
        pytest.param(
            {"q": 4, "m": 23, "n": 24}, {"unroll": 6}, "hard_words", marks=pytest.mark.long
        ),
        ({"q": 2, "k": 1}, {}, "short_frames"),
        ({"q": 2, "k": 2}, {"with_erasures": True, "never_stall": True}, "cut_frames"),
        pytest.param(
            {"q": 2, "m": 4}, {"unroll": 2, "never_stall": True}, "storm", marks=pytest.mark.long
        ),
    ],
)
def test_no_stage_of_a_good_decoder_differs_from_its_model(tmp_path, code, options, test):
    design = Design(HermitianCode(**code), "decoder", "dut", **options)
    dut = Dut(design, device.converted(design), "dut")
    dumped = run_with_dump(dut, tmp_path, Settings(design.manifest, [test], 1, 1))
    found = first_stage(dumped, len(dumped.dump.edges) - 1)
    assert found == (None, "No stage differs from its model.")


def test_a_wrong_bit_among_unknown_ones_is_quoted_alone(tmp_path):
    """Here the first mark of an erasure is wrong, while the one beside it is still X."""
    design = Design(HermitianCode(2, m=4), "decoder", "dut", with_erasures=True)
    text, _ = planted(design.verilog, "dut_erasure_collector", "{newest,", "{!newest,")
    place = explained(design, text, tmp_path, "erasure_counts").place
    assert re.search(r": bit 1 of \S+ is 1, where a fresh export has 0\.$", place)


def test_an_edit_that_changes_only_unused_values_is_not_blamed(tmp_path):
    """Here Module B's column is spoilt during each stall, when nothing reads it."""
    design = Design(CODE, "compact", "dut")
    harmless, _ = planted(design.verilog, "dut_module_b", "{rest, top}", "{rest, top} ^ !advance")
    text, _ = planted(harmless, "dut_continuation", " ^ ", " | ")
    assert explained(design, text, tmp_path).place.startswith("Module D first differs")


@pytest.mark.parametrize("core", [core for core in BARE_CORES if core != "decoder"])
def test_each_step_is_found_in_its_row_and_column_through_stalls_and_resets(tmp_path, core):
    design = Design(CODE, core, "dut", reset="async-low" if "parallel" in core else "sync")
    dut = Dut(design, device.converted(design), "dut")
    dumped = run_with_dump(dut, tmp_path, Settings(design.manifest, ["reset_storm"], 1, 1))
    clocks = range(len(dumped.dump.edges))
    assert Investigation(dumped).origin(clocks) is None
    model = Model(dumped, Places(dumped.dump, dut.map, design.interface))
    known = [signal for signal in dut.map.signals if model.earliest(signal) is not None]
    assert len(known) >= 2
    for signal in known:
        assert sum("1" in f"{model.at(signal, clock)}" for clock in clocks) > 3, signal


@pytest.mark.converts
def test_a_fault_of_the_generator_is_found_by_the_model(hermitian, monkeypatch):
    """Column 10 is the first with a parity symbol, which is when Module D first has a product."""
    monkeypatch.setattr("hermitian_hdl.blocks.module_d.scale", lambda pipe, sigma, _: sigma)
    done = hermitian("waves --q 4 --m 23 -o out")
    assert done.status == 1
    assert re.search(r"Module D first differs .*, column 1[01]: .*, where the model has", done.out)


@pytest.mark.converts
@pytest.mark.parametrize("core", ["serial", "compact"])
def test_a_fault_in_the_top_modules_own_logic_is_not_blamed_on_the_next(
    hermitian, monkeypatch, core
):
    """Step 2 subtracts as integers do, which is what `v - b` would mean in the core's source."""
    xor = Wire.__xor__

    def spoiled(wire, other):
        names = sys._getframe(1).f_locals
        return wire - other if names.get("v") is wire else xor(wire, other)

    monkeypatch.setattr(Wire, "__xor__", spoiled)
    done = hermitian(f"waves --q 4 --m 23 --core {core} -o out")
    assert re.search(r"The top module first differs .*: b_hat is .*, where the model", done.out)


def test_a_waveform_shows_the_states_by_name(hermitian):
    assert hermitian("waves --q 2 --m 4 --core syndrome --name dut -o out").status == 0
    states = Dump(Path("out/dut.vcd"), "dut").other("states")
    assert [name for _, name in states.changes("drain")][-3:] == ["COPYING", "SENDING", "IDLE"]
    assert {name for _, name in states.changes("sweep")} >= {"IDLE", "SWEEPING"}
    assert "states.input_stage" in Path("out/dut.gtkw").read_text()


def page_widths(tool, page):
    """How wide the page is in frames of a phone's and a laptop's width, and what it fetches."""
    probe = """<script>onload = () => document.title = JSON.stringify([...document.body.children]
        .map(frame => frame.contentWindow).map(w => [w.document.documentElement.scrollWidth,
        w.performance.getEntriesByType("resource").length]))</script>"""
    frames = (f'<iframe width={width} srcdoc="{escape(page)}"></iframe>' for width in (375, 1280))
    Path("frames.html").write_text(f"<meta charset=utf-8>{probe}<body>{''.join(frames)}")
    offline = "--disable-background-networking --disable-component-update --disable-sync"
    flags = f"--headless --disable-gpu --no-first-run {offline} --user-data-dir=profile"
    shown = tool(f"chromium {flags} {'--no-sandbox' * (os.geteuid() == 0)} --dump-dom frames.html")
    return json.loads(re.search("<title>(.*?)</title>", shown.out)[1])


def test_one_wrong_gate_from_the_terminal_to_the_report(hermitian, tool):
    text, line = planted(Design(CODE, name="dut").verilog, "dut_continuation", " ^ ", " | ")
    Path("my core.v").write_text(text)
    tests = "--test random_messages --test back_pressure --test loopback --shrink 300"
    done = hermitian(f"regress --q 4 --m 23 --verilog 'my core.v' --name dut {tests} --jobs 1")
    assert done.out.count("first differs") == done.out.count("replay:") == 1
    assert "FAIL 3 tests in serial-64-46, serial-64-46-loopback, seed 1: Module D" in done.out
    assert f"line: my core.v:{line}: assign " in done.out
    assert "smallest: 1 word, 1 non-zero symbol, no pauses" in done.out

    pattern = r"failure: word (.), row (.), column (\d+): .* expected (\w+), seen (\w+), at (\d+)"
    *wanted, ns = (int(number, 0) for number in re.search(pattern, done.out).groups())
    vcd = Path(re.search("waveform: (.*)", done.out)[1])
    dump = Dump(vcd, "dut")
    board, clock = dump.other("scoreboard"), dump.clock_at(ns)
    shown = [board.at(name, clock) for name in ("word", "row", "column", "expected_tdata")]
    assert [*shown, dump.at("m_axis_tdata", clock)] == wanted
    assert board.sampled("mismatch").index(1) == clock
    began = int(re.search(r"first differs at clock \d+ \((\d+) ns", done.out)[1])
    markers = [str((time - 5) * 1000) for time in (ns, began)]  # in the middle of their clocks
    assert re.search(rf"^\*\S+ {' '.join(markers)} ", vcd.with_suffix(".gtkw").read_text(), re.M)
    commands = [line.split() for line in vcd.with_suffix(".sucl").read_text().splitlines()]
    assert [words[-1] for words in commands[:-3:-1]] == markers
    for scope, _, name in (w[1].partition(".") for w in commands if w[0] == "variable_add"):
        assert name in dump.other(scope).widths

    page = Path("build/regress/report.html").read_text()
    assert all(f'serial-64-46/waves.{end}"' in page for end in ("vcd", "gtkw", "sucl"))
    assert '<td class="fail">0x' in page
    (phone, fetched), (laptop, _) = page_widths(tool, page)
    assert (phone <= 375, laptop <= 1280, fetched) == (True, True, 0)
    assert page_widths(tool, page + '<p style="width: 900px">wide')[0][0] > 375


def test_a_failure_that_needs_a_reset_and_a_stall_keeps_both(hermitian, sabotaged):
    extra = """reg stalled = 0, hurt = 0; always @(posedge clk) begin
        stalled <= !rst && (stalled || m_axis_tvalid === 1 && !m_axis_tready);
        if (rst) hurt <= stalled; end"""
    chosen = sabotaged(extra=extra, m_axis_tdata="own_m_axis_tdata ^ (hurt && beat == 2)")
    done = hermitian(f"regress {chosen} --test reset_storm --codewords 2 --shrink 300")
    assert "only the ports could be compared" in done.out
    assert "smallest: 1 word, no non-zero symbols, no pauses, after a reset" in done.out
    trace = json.loads(Path("build/regress/cases/serial-8-4/waves.json").read_text())
    assert (trace["format"], bool(trace["episode"]["before"]["stall"])) == (2, True)
    again = hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--shrink", "0")
    assert re.search("failure: .*", done.out)[0] in again.out


def test_different_causes_stay_apart_and_a_broken_rule_is_a_mismatch(hermitian, sabotaged):
    chosen = sabotaged(m_axis_tuser="own_m_axis_tuser && m_axis_tready", m_axis_tlast="beat == 7")
    tests = "--test back_to_back --test sink_waits_for_valid --shrink 0"
    done = hermitian(f"regress {chosen} {tests}")
    assert "FAIL back_to_back in serial-8-4, seed 1: m_axis_tlast is wrong" in done.out
    assert "FAIL sink_waits_for_valid in serial-8-4, seed 1: rule 2: m_axis_tuser" in done.out
    dump = Dump(Path("build/regress/cases/serial-8-4/waves2.vcd"), "dut")
    broken = dump.clock_at(int(re.search(r"rule 2.* at (\d+) ns", done.out)[1]))
    assert dump.other("scoreboard").at("mismatch", broken) == 1
