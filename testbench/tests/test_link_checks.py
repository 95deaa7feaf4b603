"""Each check of the transmitter and the receiver, on a core that breaks it."""

import json
import re
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cocotb_tools.runner import get_runner
from myhdl import Signal, block, intbv

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.diagnosis.dumped_run import Dut
from hermitian_testbench.records import Settings
from hermitian_tools import tools

pytestmark = pytest.mark.slow
CODE = HermitianCode(16, distance=3, n=32)


@cache
def design(core):
    sized = {"unroll": 1, "with_erasures": True} if core == "receiver" else {}
    return Design(CODE, core, "dut", **sized)


def broken(core, old, new):
    text, count = re.subn(old, new, design(core).verilog)
    assert count, old
    return text


def failure(core, test, old, new, folder):
    dut = Dut(design(core), {"dut.v": broken(core, old, new)}, "dut")
    (outcome,) = dut.simulation(folder).run(Settings(design(core).outline, [test], 1, 4))
    return outcome.failure or ""


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.parametrize(
    ("test", "old", "new", "message"),
    [
        ("packet_lengths", "32'hffffffff", "32'hfffffffe", r"frame 0, byte \d+: m_axis_tdata"),
        long("packet_lengths", r"number <= \w+;", "number <= number;", "byte 11: m_axis_tdata"),
        long(
            "packet_lengths",
            r"(assign m_axis_tlast = )([^;]*)",
            r"\g<1>0 && (\2)",
            "m_axis_tlast expected",
        ),
        long("packet_lengths", r"event_long_packet <= \w+;", "event_long_packet <= 0;", "rule 9"),
        long("full_packets", r"(assign m_axis_tvalid = )([^;]*)", r"\g<1>0 && (\2)", "hang"),
        long(
            "full_packets",
            r"(assign s_axis_tready = )([^;]*)",
            r"\g<1>0 && (\2)",
            "hang|must be low",
        ),
        long(
            "full_packets",
            r"(assign m_axis_tvalid = )(.*);",
            r"\1(\2) && m_axis_tdata != 8'h76;",
            "rule 10: m_axis_tvalid fell",
        ),
        (
            "full_packets",
            r"has_packet <= (\w+);",
            r"has_packet <= \1 && !has_packet;",
            "rule 10: a frame",
        ),
        long(
            "packet_lengths",
            r"has_packet <= \w+;",
            "has_packet <= 0;",
            "a whole packet was waiting",
        ),
    ],
)
def test_a_broken_transmitter_is_caught(tmp_path, test, old, new, message):
    assert re.search(message, failure("transmitter", test, old, new, tmp_path))


@pytest.mark.parametrize(
    ("test", "old", "new", "message"),
    [
        (
            "wrong_messages",
            r"(assign is_right = ).*;",
            r"\g<1>1;",
            r"frames_good.* are \(2, 0, 0\)",
        ),
        long("wrong_messages", r"(assign fits_next = ).*;", r"\g<1>1;", "frames_good"),
        long(
            "clean_line",
            r"(assign m_axis_tdata = )([^;]*)",
            r"\g<1>8'd1 ^ (\2)",
            "a packet of 1 bytes left",
        ),
        long(
            "clean_line",
            r"(assign m_axis_tlast = )([^;]*)",
            r"\g<1>0 && (\2)",
            "longer than a frame",
        ),
        long(
            "clean_line",
            r"(assign m_axis_tvalid = )([^;]*)",
            r"\g<1>0 && (\2)",
            "number 0 never left",
        ),
        long("clean_line", r"(assign m_axis_tuser = ).*;", r"\1m_axis_tlast;", "m_axis_tuser"),
        long("clean_line", r"s_axis_tready <= K1_W1", "s_axis_tready <= !locked", "rule 11"),
        long(
            "clean_line", r"(assign is_found_next = )([^;]*)", r"\g<1>0 && (\2)", "hang: only 0 of"
        ),
        long(
            "every_alignment", r"(assign is_found_next = \(found)", r"\1[14:0]", "hang|frames_good"
        ),
        long("damaged_markers", r"missing == K2_W2", "missing == 1", "number 6 never left"),
        long("dead_line", r"(assign is_lost = )([^;]*)", r"\g<1>0 && (\2)", "frames_good|locked"),
        long("slips", r"(assign is_hunting = )([^;]*)", r"\g<1>0 && (\2)", "frames_good|hang|cost"),
        long("slips", r"(assign overwrites = )([^;]*)", r"\g<1>0 && (\2)", "frames_good|hang|rule"),
        long(
            "false_markers", r"is_failing <= is_failing_next", "is_failing <= 0", "did not recover"
        ),
        long(
            "noisy_line", r"symbols_corrected <= \w+_next", "symbols_corrected <= 0", "frames_good"
        ),
        long("noisy_line", r"(assign either_erased = ).*;", r"\g<1>0;", "frames_good"),
        (
            "packet_numbers",
            r"(assign was_reset = )([^;]*)",
            r"\g<1>0 && (\2)",
            "packets_lost is 65",
        ),
        long(
            "packet_numbers",
            r"(assign m_axis_tuser = )([^;]*)",
            r"\g<1>0 && (\2)",
            "m_axis_tuser expected 1",
        ),
        long("blocked_packets", r"was_dropped <= drops", "was_dropped <= 0", "packets_lost is 0"),
        long(
            "link_resets",
            r"(if \(rst == 1'b1\) begin\s+frames_good <= )32'h0",
            r"\1frames_good === 32'bx ? 0 : frames_good",
            "frames_good",
        ),
    ],
)
def test_a_broken_receiver_is_caught(tmp_path, test, old, new, message):
    assert re.search(message, failure("receiver", test, old, new, tmp_path))


@pytest.mark.parametrize(("core", "tests"), [("transmitter", 3), ("receiver", 7)])
def test_the_smoke_suite_passes(hermitian, core, tests):
    done = hermitian(f"regress --core {core} --jobs 1")
    assert (done.status, f"PASS: {tests} tests" in done.out) == (0, True), done.out


@pytest.mark.parametrize("core", ["transmitter", long("receiver --unroll 1 --errors 1")])
def test_waves_shows_every_probe(hermitian, core):
    assert hermitian(f"waves --q 16 --n 32 --distance 3 --core {core} --name top -o .").status == 0
    view = Path("top.gtkw").read_text()
    for label in design(core.split()[0]).probes["Position"]:
        assert f"{{{label}}}" in view
    assert "s_axis_tdata" in Path("top.svg").read_text()


@pytest.mark.long
@pytest.mark.parametrize(
    ("core", "test"), [("transmitter", "full_packets"), ("receiver", "clean_line")]
)
def test_it_works_inside_a_users_myhdl_block(tmp_path, core, test):
    ports = design(core).interface.ports
    names, links = ", ".join(ports), ", ".join(f"{name}={name}" for name in ports)
    source = f"@block\ndef dut({names}):\n    return design.instantiate({links})\n"
    (tmp_path / "mine.py").write_text(source)
    exec(
        compile(source, tmp_path / "mine.py", "exec"),
        user := {"block": block, "design": design(core)},
    )
    signals = {name: Signal(intbv(0)[width:]) for name, (_, width) in ports.items()}
    user["dut"](**signals).convert(testbench=False, path=str(tmp_path))
    dut = Dut(design(core), {"dut.v": (tmp_path / "dut.v").read_text()}, "dut")
    (outcome,) = dut.simulation(tmp_path / "run").run(Settings(design(core).outline, [test], 1, 2))
    assert (outcome.failure, outcome.words > 0) == (None, True)


def test_a_failure_comes_with_its_module_and_a_waveform(hermitian):
    Path("dut.v").write_text(broken("transmitter", r"lfsr\[2\] \^", "lfsr[3] ^"))
    chosen = "--q 16 --n 32 --distance 3 --core transmitter --name dut --verilog dut.v"
    done = hermitian(f"regress {chosen} --test full_packets --jobs 1")
    assert (done.status, "The module u_scrambler goes wrong" in done.out) == (1, True), done
    assert "mismatch" in Path(re.search("waveform: (.*)", done.out)[1]).read_text()


TOP = """
module top(input clk, rst, inverts, input [1:0] fault, input [7:0] s_axis_tdata,
           input s_axis_tvalid, s_axis_tlast, output s_axis_tready);
    wire [7:0] line;
    wire valid;
    tx tx(.clk, .rst, .s_axis_tdata, .s_axis_tvalid, .s_axis_tlast, .s_axis_tready,
          .m_axis_tdata(line), .m_axis_tvalid(valid), .m_axis_tready(1'b1));
    rx rx(.clk, .rst, .s_axis_tdata(line ^ {8{inverts}}), .s_axis_tvalid(valid),
          .m_axis_tready(1'b1));
endmodule
"""


@pytest.mark.parametrize("faults", [1, long(4)])
def test_a_checker_takes_each_end_while_the_line_goes_on(tmp_path, monkeypatch, faults):
    tools.find("iverilog")
    cores = Design(CODE, "transmitter", "tx"), Design(CODE, "receiver", "rx", unroll=1)
    texts = [core.verilog for core in cores]
    for at, fault in enumerate((1, 2)):
        flipped = rf"\1{{7'd0, top.fault == {fault}}} ^ (\2)"
        texts[at] = re.sub(r"(assign m_axis_tdata = )([^;]*)", flipped, texts[at])
        (tmp_path / f"{cores[at].module}.json").write_text(json.dumps(cores[at].outline))
    texts[1] = texts[1].replace(
        "frames_good <= frames_good_next", "frames_good <= frames_good_next + (top.fault == 3)"
    )
    (tmp_path / "top.v").write_text("".join([*texts, TOP]))
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # or the runner would raise at the first failure
    monkeypatch.setenv("FAULTS", str(faults))
    runner = get_runner("icarus")
    runner.build(sources=[tmp_path / "top.v"], hdl_toplevel="top", build_dir=tmp_path)
    results = runner.test("link_users_bench", "top", build_dir=tmp_path, log_file=tmp_path / "log")
    found = [
        " ".join(" ".join([*x.attrib.values(), x.text or ""]) for x in case.iter("failure"))
        for case in ElementTree.parse(results).iter("testcase")
    ]
    wanted = (
        ["^$"] * 2 + ["tx: frame 0, byte 0"] * 2 + ["rx: rule 12"] * 2 + ["^$", "rx: frames_good"]
    )
    for pattern, said in zip(wanted[: 2 * faults], found, strict=True):
        assert re.search(pattern, said), said
