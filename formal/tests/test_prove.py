import re
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_formal.proof import handshake
from hermitian_formal.proof.stalls import search
from hermitian_hdl import BARE_CORES, Design
from hermitian_interface.traces import read_trace
from hermitian_regress.simulators import Simulation
from hermitian_testbench.records import Settings
from hermitian_tools import tools

CLAIMS = (
    "proved: every message of every word, for all time",
    "proved: the handshake rules, for every pattern of stalls, frames and resets",
    "proved: a stall only delays",
)
HELD = "reg held; always @(posedge clk) held <= rst_n && own_m_axis_tvalid && !m_axis_tready;"


def counter(name, step, clear="0", bits=6):
    """A count that stops when it is all ones."""
    return (
        f"reg [{bits - 1}:0] {name}; always @(posedge clk) "
        f"{name} <= rst || ({clear}) ? 0 : {name} + (({step}) && !(&{name}));"
    )


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def words_counter(bits):
    return counter("words", "m_axis_tvalid && m_axis_tready && m_axis_tlast", bits=bits)


def once(condition):
    """`seen` rises after the condition has held, and stays high."""
    return f"reg seen; always @(posedge clk) seen <= !rst && (seen || ({condition}));"


def assert_proved(done):
    assert done.status == 0, done.out
    assert all(claim in done.out for claim in CLAIMS), done.out
    assert done.out.splitlines()[-1].startswith("PASS: ")


# Each code with the cores that `make test` gives it. Its other cores are long tests.
CODES = {
    "--q 2 --m 4": ("compact", "syndrome-parallel"),
    "--q 2 --k 1": ("serial", "syndrome"),
    "--q 2 --n 2 --k 1": ("compact", "parallel", "syndrome"),  # one column
    "--q 2 --k 7 --reset async-low": ("serial", "syndrome-parallel"),
    "--q 4 --row-checks 16,9,2,0": ("parallel", "syndrome"),  # a first row that is all parity
}


@pytest.mark.parametrize(
    ("code", "core"),
    [
        pytest.param(code, core, marks=() if core in usual else pytest.mark.long)
        for code, usual in CODES.items()
        for core in BARE_CORES
        if core != "decoder"
    ],
)
@pytest.mark.slow
def test_every_core_is_proved(hermitian, code, core):
    assert_proved(hermitian(f"prove {code} --core {core}"))


@pytest.mark.slow
def test_the_handshake_is_proved_on_a_large_core_itself(hermitian):
    assert hermitian("export --q 8 --k 500 --core parallel --name mine -o ip").status == 0
    assert_proved(hermitian("prove --q 8 --k 500 --core parallel --verilog ip/mine.v --name mine"))


@pytest.mark.slow
def test_a_register_is_taken_for_a_gate_only_if_it_starts_as_one(hermitian):
    """`s_axis_tready` always follows the enable, but here it is high after a reset."""
    good, reset = Design(HermitianCode(2, m=4), name="dut").verilog, "s_axis_tready <= 1'b0;"
    assert good.count(reset) == 1
    Path("dut.v").write_text(good.replace(reset, "s_axis_tready <= 1'b1;"))
    assert hermitian("prove --q 2 --m 4 --verilog dut.v --name dut").status == 1


SLICE = """reg full, last, user; reg [7:0] data; wire free = m_axis_tready || !full;
    always @(posedge clk) begin
        full <= !rst && (own_m_axis_tvalid || !free);
        if (free) {last, user, data} <= {own_m_axis_tlast, own_m_axis_tuser, own_m_axis_tdata};
    end"""
OTHER_DESIGNS = {
    "a register after the core": {"extra": SLICE, "m_axis_tready": "free", "m_axis_tvalid": "full"}
    | {f"m_axis_t{name}": name for name in ("last", "user", "data")},
    "a source that may send on every other clock": {
        "core": "parallel",
        "extra": "reg turn; always @(posedge clk) turn <= !rst && !turn;",
        "s_axis_tready": "own_s_axis_tready && turn",
        "s_axis_tvalid": "s_axis_tvalid && turn",
    },
    "a counter that nothing reads": {"extra": words_counter(32)},
}


@pytest.mark.parametrize("changes", OTHER_DESIGNS.values(), ids=OTHER_DESIGNS)
@pytest.mark.slow
def test_a_right_core_of_another_shape_is_proved(hermitian, sabotaged, changes):
    assert_proved(hermitian(f"prove {sabotaged(**changes)}"))


STALLS = counter("stalls", "m_axis_tvalid", "m_axis_tready")
# The search has no depth, but each value of a counter multiplies its states. So most are short.
FEW_STALLS = counter("stalls", "m_axis_tvalid", "m_axis_tready", bits=2)
PAUSES = counter("pauses", "1", "s_axis_tvalid", bits=3)
LONG_PAUSES = counter("pauses", "1", "s_axis_tvalid", bits=7)
FLIPPED = "own_m_axis_tdata ^ seen"
WRONG = {
    "constant": ({"m_axis_tdata": "own_m_axis_tdata ^ (beat == 29)"}, "word 3: "),
    "one bit": (
        {"m_axis_tdata": "own_m_axis_tdata ^ (beat == 15 && own_m_axis_tdata[1])"},
        r"word 1: the parity check S\(\d,\d\) fails",
    ),
    "syndrome": (
        {"core": "syndrome", "m_axis_tdata": "own_m_axis_tdata & 1"},
        r"m_axis_tdata is wrong at S\(0,0\)",
    ),
    "from the fifth word": (
        {"extra": words_counter(3), "m_axis_tdata": "own_m_axis_tdata ^ (words > 3)"},
        "word 4: ",
    ),
    "in word 300 alone": long(
        {"extra": words_counter(9), "m_axis_tdata": "own_m_axis_tdata ^ (words == 300)"},
        "word 300: ",
    ),
    "data after a stall": (
        {"extra": FEW_STALLS + once("stalls == 2 && m_axis_tready"), "m_axis_tdata": FLIPPED},
        "m_axis_tdata is wrong|parity check",
    ),
    "data after a pause": (
        {"core": "parallel", "extra": PAUSES + once("pauses == 6")}
        | {"s_axis_tdata": "s_axis_tdata ^ seen"},
        "m_axis_tdata is wrong",
    ),
    "data after a long pause": long(
        {"extra": LONG_PAUSES + once("pauses == 100"), "s_axis_tdata": "s_axis_tdata ^ seen"},
        "m_axis_tdata is wrong",
    ),
    "data after a short frame": (
        {"extra": once("own_event_short_frame"), "s_axis_tdata": "s_axis_tdata & {8{!seen}}"},
        "m_axis_tdata is wrong",
    ),
    "data changes in a stall": (
        {"extra": FEW_STALLS, "m_axis_tdata": "own_m_axis_tdata ^ (stalls == 2)"},
        "m_axis_tdata changes before its beat is taken",
    ),
    "flag after a stall": (
        {"core": "syndrome-parallel", "extra": FEW_STALLS}
        | {"m_axis_tuser": "own_m_axis_tuser || stalls == 2"},
        "m_axis_tuser changes",
    ),
    "offer withdrawn": (
        {"core": "parallel", "extra": STALLS, "m_axis_tvalid": "own_m_axis_tvalid && stalls != 55"},
        "m_axis_tvalid changes before its beat is taken",
    ),
    "offer withdrawn for one clock": (
        {"core": "parallel", "extra": counter("waits", "own_m_axis_tvalid", "own_m_axis_tready", 2)}
        | {
            "m_axis_tvalid": "own_m_axis_tvalid && waits != 2",
            "m_axis_tready": "m_axis_tready && waits != 2",
        },
        "m_axis_tvalid changes before its beat is taken",
    ),
    "beat lost": (
        {"extra": STALLS, "m_axis_tready": "m_axis_tready || stalls == 30"},
        "changes before its beat is taken|m_axis_tlast is wrong",
    ),
    "beat from nowhere": (
        {"extra": PAUSES + once("s_axis_tvalid")}
        | {"m_axis_tvalid": "own_m_axis_tvalid || &pauses && !seen"},
        "a beat comes when no word is due",
    ),
    "event from nowhere": (
        {"extra": PAUSES, "event_short_frame": "own_event_short_frame || pauses == 6"},
        "an event comes without a short frame",
    ),
    "event lost": (
        {"extra": once("own_event_short_frame")}
        | {"event_short_frame": "own_event_short_frame && !seen"},
        "a short frame gets no event",
    ),
    "stops taking": (
        {"core": "parallel", "extra": PAUSES + once("pauses == 6")}
        | {
            "s_axis_tready": "own_s_axis_tready && !seen",
            "s_axis_tvalid": "s_axis_tvalid && !seen",
        },
        "the core hangs",
    ),
    "stops giving": (
        {"extra": FEW_STALLS + once("stalls == 2 && m_axis_tready")}
        | {
            "m_axis_tvalid": "own_m_axis_tvalid && !seen",
            "m_axis_tready": "m_axis_tready && !seen",
        },
        "the core hangs",
    ),
}


@pytest.mark.parametrize(("sabotage", "message"), WRONG.values(), ids=WRONG)
def test_a_wrong_core_gets_a_trace_that_fails_in_icarus(hermitian, sabotaged, sabotage, message):
    done = hermitian(f"prove {sabotaged(**sabotage)}")
    assert done.status == 1, done.out
    assert re.search(f"^wrong: .*({message})", done.out, re.MULTILINE), done.out
    assert "m_axis_tvalid" in Path(re.search("waveform: (.*)", done.out)[1]).read_text()
    design = Design(HermitianCode(2, m=4), sabotage.get("core", "serial"))
    trace = read_trace(Path(re.search("trace: (.*)", done.out)[1]), design.interface)
    settings = Settings(design.manifest, ["replay"], 1, 1, exact=False, replay=trace)
    simulation = Simulation(Path.cwd(), ("dut.v",), "dut")
    assert simulation.run(settings)[0].failure
    sabotaged(design.core)
    assert not simulation.run(settings)[0].failure


def test_the_printed_command_replays_the_trace(hermitian, sabotaged):
    done = hermitian(f"prove {sabotaged(**WRONG['one bit'][0])}")
    assert hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--shrink", 0).status == 1


UNPROVABLE = {
    "nonlinear": (
        {"m_axis_tdata": "own_m_axis_tdata ^ &own_m_axis_tdata[1:0]"},
        "not an affine function",
    ),
    "initial value": (
        {
            "extra": "reg flip = 0; always @(posedge clk) flip <= flip;",
            "m_axis_tdata": "own_m_axis_tdata ^ flip",
        },
        "first contents",
    ),
    "x": ({"m_axis_tuser": "1'bx"}, "m_axis_tuser may depend"),
    "latch": (
        {"extra": "reg l; always @* if (clk) l = own_m_axis_tlast;", "m_axis_tlast": "l"},
        "not plain logic",
    ),
    "combinational": ({"m_axis_tlast": "own_m_axis_tlast && m_axis_tready"}, "combinational path"),
    "from the reset": (
        {"s_axis_tready": "own_s_axis_tready && !rst"},
        "combinational path leads from rst to s_axis_tready",
    ),
    "during an asynchronous reset": (
        {"reset": "async-low", "m_axis_tlast": "rst_n ? own_m_axis_tlast : s_axis_tlast"},
        "from s_axis_tlast to m_axis_tlast",
    ),
    "from the clock": ({"m_axis_tlast": "own_m_axis_tlast && clk"}, "from clk to m_axis_tlast"),
    "reset needs a clock": (
        {"reset": "async-low", "extra": HELD, "m_axis_tvalid": "own_m_axis_tvalid || held"},
        "the reset is not asynchronous",
    ),
    "only the outputs reset at once": (
        {"reset": "async-low", "extra": HELD}
        | {"m_axis_tvalid": "(own_m_axis_tvalid || held) && rst_n"},
        "first contents",
    ),
    "wrong after longer than the induction looks": (
        {"extra": words_counter(20), "m_axis_tdata": "own_m_axis_tdata ^ &words"},
        "the state between words has not repeated",
    ),
    "partial flag": (
        {"core": "syndrome", "m_axis_tuser": "own_m_axis_tlast && own_m_axis_tdata != 0"},
        "not the OR of all syndrome bits",
    ),
}


@pytest.mark.parametrize(("sabotage", "message"), UNPROVABLE.values(), ids=UNPROVABLE)
def test_it_never_passes_by_default(hermitian, sabotaged, sabotage, message):
    done = hermitian(f"prove {sabotaged(**sabotage)}")
    assert done.status == 1
    assert re.search(f"^not proved: .*{message}", done.out, re.MULTILINE), done.out


VERSIONS = {
    "with": "`ifdef SYNTHESIS\nwire flip = 1;\n`else\nwire flip = 0;\n`endif",
    "without": "`ifndef SYNTHESIS\nwire flip = 1;\n`else\nwire flip = 0;\n`endif",
    "without ": "wire flip = 0\n// synopsys translate_off\n+ 1\n// synopsys translate_on\n;",
    "with ": "wire flip = 1\n// pragma translate_off\n- 1\n// pragma translate_on\n;",
}


@pytest.mark.parametrize("side", VERSIONS)
def test_both_versions_of_a_file_are_proved(hermitian, sabotaged, side):
    chosen = sabotaged(extra=VERSIONS[side], m_axis_tdata="own_m_axis_tdata ^ flip")
    done = hermitian(f"prove {chosen}")
    assert done.status == 1
    assert f"wrong: {side.strip()} SYNTHESIS: word 0" in done.out


LEFT_OUT = {
    "macro": ("`ifdef VERILATOR\nwire unused;\n`endif", "the macro VERILATOR"),
    "assertion": ("always @(posedge clk) assert (beat < 9);", "own assertions"),
    "unreadable": (
        "`ifndef SYNTHESIS\nevent e; initial forever @(e) $stop;\n`endif",
        "the version without SYNTHESIS, because yosys failed",
    ),
}


@pytest.mark.parametrize(("extra", "gap"), LEFT_OUT.values(), ids=LEFT_OUT)
def test_the_last_line_names_what_is_left_out(hermitian, sabotaged, extra, gap):
    done = hermitian(f"prove {sabotaged(extra=extra)}")
    assert done.status == 3, done.out
    assert re.match(f"PARTIAL: dut; left out: .*{gap}", done.out.splitlines()[-1])


def test_an_output_of_the_users_own_is_named_as_unchecked(hermitian, sabotaged):
    chosen = sabotaged("parallel", "output echo; assign echo = s_axis_tvalid;")
    Path("dut.v").write_text(Path("dut.v").read_text().replace("module dut(", "module dut(echo, "))
    done = hermitian(f"prove {chosen}")
    assert_proved(done)
    assert "from an input to an output other than echo\n" in done.out


# Two inversions cancel, but the run without stalls never has them.
TWICE = once("m_axis_tvalid && !m_axis_tready") + "wire [15:0] odd = own_m_axis_tdata ^ seen;"


def test_data_that_cannot_be_followed_is_proved_under_some_schedules(
    hermitian, sabotaged, monkeypatch
):
    chosen = sabotaged("parallel", TWICE, m_axis_tdata="odd ^ seen")
    done = hermitian(f"prove {chosen}")
    assert done.status == 3
    assert done.out.count("proved: every message: ") == 6
    assert CLAIMS[1] in done.out
    assert CLAIMS[2] not in done.out
    assert done.out.splitlines()[-1].startswith("PARTIAL: dut; left out: the data under all other")

    monkeypatch.setattr(handshake, "LARGEST_Q", 0)
    done = hermitian(f"prove {chosen}")
    assert (done.status, CLAIMS[1] in done.out) == (3, False)
    assert "; that an offered beat keeps its value" in done.out.splitlines()[-1]


def test_a_beat_that_cannot_be_followed_must_still_hold(hermitian, sabotaged):
    """It changes only after six short frames, and none of the few schedules has so many."""
    shorts = counter("shorts", "own_event_short_frame", bits=3)
    flipped = "odd ^ seen ^ (shorts == 6 && stalls == 2)"
    done = hermitian(
        f"prove {sabotaged('parallel', TWICE + shorts + FEW_STALLS, m_axis_tdata=flipped)}"
    )
    assert (done.status, CLAIMS[1] in done.out) == (1, False), done.out
    assert "wrong: rule 1: an offered beat changes" in done.out


@pytest.mark.slow
def test_with_too_many_states_abc_takes_the_handshake(hermitian, sabotaged, monkeypatch):
    tools.find("yosys-abc")
    for q in search.MOST_STATES:
        monkeypatch.setitem(search.MOST_STATES, q, 10)
    right = hermitian(f"prove {sabotaged('parallel')}")
    assert right.status == 3
    assert CLAIMS[1] in right.out
    assert "PARTIAL: dut; left out: the data under all other schedules, because" in right.out
    withdrawn = "own_m_axis_tvalid && !(stalls == 55 && !beat)"
    wrong = hermitian(f"prove {sabotaged('parallel', STALLS, m_axis_tvalid=withdrawn)}")
    assert wrong.status == 1
    assert "wrong: rule 1: an offered beat changes" in wrong.out
    assert "$var" in Path(re.search("waveform: (.*)", wrong.out)[1]).read_text()
    monkeypatch.setattr(handshake, "LARGEST_Q", 0)
    large = hermitian("prove --q 2 --m 4 --core parallel")
    assert large.status == 3
    assert re.match("PARTIAL: .*; the handshake under", large.out.splitlines()[-1])


def test_limits_are_refused_at_once(hermitian):
    assert hermitian("prove --q 32 --k 100").refused("q up to 16")
    Path("trace.json").write_text("{}")
    assert hermitian("regress --q 2 --m 4 --replay trace.json").refused("is not a trace")
