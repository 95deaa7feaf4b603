"""Each checker of the testbench, fed a core that breaks its rule."""

import re
import subprocess
import sys

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.simulators import Simulation
from hermitian_testbench import coverage
from hermitian_testbench.cycle import Cycle, Outputs
from hermitian_testbench.monitors import Phases
from hermitian_testbench.records import Settings
from hermitian_testbench.scoreboard import Scoreboard

CODE = HermitianCode(2, m=4)
WAS_READY = "reg was_ready; always @(posedge clk) was_ready <= m_axis_tready && !rst;"
STALLED = "reg stalled; always @(posedge clk) stalled <= m_axis_tvalid && !m_axis_tready && !rst;"
STARTED = "reg started = 0; always @(posedge clk) started <= 1;"
SEEN = "reg seen; always @(posedge clk) seen <= !rst && own_m_axis_tvalid && !own_m_axis_tready;"
LATE = "reg [3:0] late; always @(posedge clk) late <= rst ? 0 : {late, own_event_short_frame};"
SAMPLED = "reg sampled; always @(posedge clk) sampled <= rst_n;"
CAUGHT = "reg caught; always @(posedge clk, posedge rst) if (rst) caught <= 1; else caught <= 0;"
HOLD = "reg [3:0] n; wire go = beat != 1 || &n; always @(posedge clk) n <= rst ? 0 : n + !go;"
CUT = """reg cut; reg [1:0] at; wire taken = s_axis_tvalid && s_axis_tready;
always @(posedge clk) at <= rst || taken && s_axis_tlast ? 0 : at + taken;
always @(posedge clk) cut <= !rst && taken && s_axis_tlast && at != 3;"""

BROKEN = {
    "value": (
        "random_messages",
        {"m_axis_tdata": "own_m_axis_tdata ^ (beat == 13)"},
        r"word 1, row 1, column 2: m_axis_tdata expected 0x\d, seen 0x\d, at \d+ ns",
    ),
    "padding": ("random_messages", {"m_axis_tdata": "own_m_axis_tdata | 8'h80"}, "seen 0x8"),
    "padding in": (
        "random_messages",
        {"s_axis_tdata": "s_axis_tdata ^ s_axis_tdata[7]"},
        "m_axis_tdata expected",
    ),
    "tlast": ("random_messages", {"m_axis_tlast": "0"}, "column 3: m_axis_tlast expected 0x1"),
    "tuser": ("random_messages", {"m_axis_tuser": "0"}, "column 1: m_axis_tuser expected 0x1"),
    "x": ("random_messages", {"m_axis_tuser": "1'bx"}, "rule 6: m_axis_tuser is X"),
    "x from idle inputs": (
        "unknown_junk",
        {"s_axis_tvalid": "s_axis_tvalid ^ s_axis_tlast ^ s_axis_tlast"},
        "rule 6",
    ),
    "combinational": (
        "back_pressure",
        {"m_axis_tvalid": "own_m_axis_tvalid && m_axis_tready"},
        "rule 2: m_axis_tvalid went",
    ),
    "unsteady": (
        "back_pressure",
        {"extra": STALLED, "m_axis_tdata": "own_m_axis_tdata ^ stalled"},
        "rule 1: m_axis_tdata went",
    ),
    "waits for ready": (
        "sink_waits_for_valid",
        {
            "extra": WAS_READY,
            "m_axis_tvalid": "own_m_axis_tvalid && was_ready",
            "m_axis_tready": "m_axis_tready && was_ready",
        },
        "hang: no beat moved",
    ),
    "needs input to drain": (
        "drain_without_input",
        {
            "extra": "reg fed; always @(posedge clk) fed <= s_axis_tvalid;",
            "m_axis_tvalid": "own_m_axis_tvalid && fed",
            "m_axis_tready": "m_axis_tready && fed",
        },
        "hang: no beat moved",
    ),
    "extra beat": (
        "random_messages",
        {"m_axis_tvalid": "own_m_axis_tvalid || beat == 16"},
        "rule 1: a beat .* came when no word was due",
    ),
    "ignores tlast": (
        "framing",
        {"extra": CUT, "s_axis_tlast": "0", "event_short_frame": "cut"},
        "m_axis_tdata expected",
    ),
    "no event": ("framing", {"event_short_frame": "0"}, "rule 4: event_short_frame did not follow"),
    "false event": (
        "random_messages",
        {"event_short_frame": "beat == 3"},
        "is high without an early tlast",
    ),
    "one reset only": (
        "resets",
        {"extra": STARTED, "rst": "rst && !started"},
        "rule [45]|expected",
    ),
    "late event": (
        "framing",
        {"extra": LATE, "event_short_frame": "late[2]"},
        "event_short_frame did not follow an early tlast",
    ),
    "reset reaches an output": (
        "back_to_back",
        {"s_axis_tready": "own_s_axis_tready && !rst"},
        "rule 2: s_axis_tready went from 1 to 0 .* on the reset",
    ),
    "release of the first reset reaches an output": (
        "back_to_back",
        {"m_axis_tlast": "own_m_axis_tlast || rst"},
        r"rule 2: m_axis_tlast went from 1 to 0 .* \(word 0, at 15 ns",
    ),
    "asynchronous inside": (
        "resets",
        {"extra": CAUGHT, "rst": "rst || caught"},
        "a pulse on rst between two clock edges must change nothing",
    ),
    "reset needs a clock": (
        "back_to_back",
        {"reset": "async-low", "extra": SAMPLED, "rst_n": "sampled"},
        "rule 5: s_axis_tready is 1 while rst_n is low",
    ),
    "an offer outlasts the reset": (
        "resets",
        {
            "reset": "async-low",
            "extra": SAMPLED,
            "rst_n": "sampled",
            "s_axis_tready": "own_s_axis_tready && rst_n",
        },
        "rule 5: m_axis_tvalid is 1 while rst_n is low",
    ),
    "synchronous inside": (
        "resets",
        {"reset": "async-low", "extra": SAMPLED, "rst_n": "sampled"}
        | {
            port: f"own_{port} && rst_n"
            for port in ("s_axis_tready", "m_axis_tvalid", "event_short_frame")
        },
        "a pulse on rst_n between two clock edges must reset everything",
    ),
    "one early beat hides the latency": (
        "back_to_back",
        {
            "extra": HOLD,
            "m_axis_tvalid": "own_m_axis_tvalid && go",
            "m_axis_tready": "m_axis_tready && go",
        },
        "the first word ends 28 clocks late; the limit is 14",
    ),
    "error at time zero": (
        "back_to_back",
        {"extra": 'initial $error("bad %0d", 7);'},
        r'^dut.v:\d+: the Verilog reports "bad 7"$',
    ),
    "assertion": (
        "back_to_back",
        {"extra": "always @(posedge clk) if (!rst) assert (beat != 9);"},
        r"^dut.v:\d+: the Verilog reports an error or a failed assertion$",
    ),
    "fatal": ("back_to_back", {"extra": 'initial $fatal(1, "no");'}, 'the Verilog reports "no"'),
    "slow": (
        "back_to_back",
        {
            "extra": SEEN,
            "m_axis_tvalid": "own_m_axis_tvalid && seen",
            "m_axis_tready": "m_axis_tready && seen",
        },
        "takes 16 clocks back to back, not 8",
    ),
    "flag": ("error_patterns", {"core": "syndrome", "m_axis_tuser": "0"}, "m_axis_tuser expected"),
    "lane": (
        "corner_messages",
        {"core": "parallel", "m_axis_tdata": "own_m_axis_tdata ^ {beat == 2, 8'b0}"},
        "word 0, row 1, column 2",
    ),
}


def simulate(folder, tests, core="serial", reset="sync", **_):
    manifest = Design(CODE, core, reset=reset).manifest
    settings = Settings(manifest, tests, 1, 2, exact=False)
    return Simulation(folder, ("dut.v",), "dut").run(settings)


@pytest.mark.parametrize(("test", "sabotage", "message"), BROKEN.values(), ids=BROKEN)
def test_a_broken_core_is_caught(sabotaged, tmp_path, test, sabotage, message):
    sabotaged(**sabotage)
    (outcome,) = simulate(tmp_path, [test], **sabotage)
    assert re.search(message, outcome.failure or "it passed")


@pytest.mark.parametrize("reset", ["sync", "async-low"])
def test_the_wrapper_alone_passes(sabotaged, tmp_path, reset):
    sabotaged(reset=reset)
    tests = sorted({test for test, _, _ in BROKEN.values()} - {"error_patterns"})
    outcomes = simulate(tmp_path, tests, reset=reset)
    assert [outcome.failure for outcome in outcomes] == [None] * len(tests)
    assert all(outcome.words for outcome in outcomes)


def test_only_an_error_fails_and_only_the_test_in_which_it_fires(sabotaged, tmp_path):
    sabotaged(
        extra="""always @(posedge clk) if (event_short_frame) $error("cut\\nshort");
        else if (m_axis_tvalid) begin
            $display("ERROR: dut.v:1: no error"); $warning("an error?"); $info("FATAL: no");
            assert (0) else $warning;
        end"""
    )
    before, during, after = simulate(tmp_path, ["back_to_back", "framing", "idle_source"])
    assert (before.failure, after.failure) == (None, None)
    assert during.failure.endswith('the Verilog reports "cut short"')


def test_an_event_that_is_a_little_late_is_measured(sabotaged, tmp_path):
    sabotaged(extra=LATE, event_short_frame="late[1]")
    (outcome,) = simulate(tmp_path, ["framing"])
    assert (outcome.failure, outcome.measured) == (None, {"event_delay": 3})


def test_a_bin_counts_only_an_event_that_could_matter(sabotaged, tmp_path):
    """`resets` resets once for each kind of column on each side, and then once more with pulses."""
    sabotaged(reset="async-low")
    steady, resets = simulate(tmp_path, ["back_to_back", "resets"], reset="async-low")
    assert steady.covered == {}
    bins = coverage.reachable(Design(CODE).interface)
    hits = {name: count for name, count in resets.covered.items() if "sink stall" not in name}
    assert hits == {name: 2 for name in bins if name.startswith("reset")}


def test_an_event_in_a_word_that_a_reset_drops_does_not_count():
    interface, pins = Design(CODE).interface, Outputs(*"110000")
    board = Scoreboard(interface)
    counted = coverage.CoverageCollector(interface, board, Phases(None, {}))
    short_and_stalled = Cycle(pins, pins, False, True, True, False, None, interface)

    def begin_a_word():
        board.expect(interface, [0] * interface.n)
        counted.expect([], None)
        board.prepare(short_and_stalled)
        counted.sample(short_and_stalled)

    begin_a_word()
    counted.restart(offering=True)
    board.restart()
    assert counted.hits() == {}
    begin_a_word()
    for beat in range(interface.beats_out):
        board.beat = beat
        counted.sample(Cycle(pins, pins, False, False, False, True, None, interface))
    events = ("reset of input", "short frame", "sink stall")
    assert counted.hits() == {f"{event} / no parity / first column": 1 for event in events}


def test_reachable_bins_follow_the_staircase():
    """Columns hold 0, 1, 1 and 2 parity symbols, and the message ends in the third."""
    bins = coverage.reachable(Design(CODE).interface)
    assert {name for name in bins if name.startswith(("sink stall", "short frame"))} == {
        "sink stall / no parity / first column",
        "sink stall / one parity / inner column",
        "sink stall / all parity / last column",
        "short frame / no parity / first column",
        "short frame / one parity / inner column",
    }


@pytest.mark.parametrize(
    ("modules", "forbidden"),
    [
        ("hermitian.algorithm2, hermitian.lemma2", {"myhdl", "cocotb"}),
        ("hermitian_testbench.sequences, hermitian_testbench.singular", {"myhdl", "hermitian_hdl"}),
    ],
)
def test_imports_run_one_way(modules, forbidden):
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "galois" in loaded
    assert not forbidden & set(loaded)
