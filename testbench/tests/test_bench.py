"""Each checker of the testbench, fed a core that breaks its rule."""

import re
import subprocess
import sys

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.simulators import Simulation
from hermitian_testbench import coverage
from hermitian_testbench.layout import Layout
from hermitian_testbench.records import Settings

CODE = HermitianCode(2, m=4)
WAS_READY = "reg was_ready; always @(posedge clk) was_ready <= m_axis_tready && !rst;"
STALLED = "reg stalled; always @(posedge clk) stalled <= m_axis_tvalid && !m_axis_tready && !rst;"
STARTED = "reg started = 0; always @(posedge clk) started <= 1;"
SEEN = "reg seen; always @(posedge clk) seen <= !rst && own_m_axis_tvalid && !own_m_axis_tready;"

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
    "ignores tlast": ("framing", {"s_axis_tlast": "0"}, "m_axis_tdata expected"),
    "no event": ("framing", {"event_short_frame": "0"}, "rule 4: event_short_frame is missing"),
    "false event": (
        "random_messages",
        {"event_short_frame": "beat == 3"},
        "no message ended early",
    ),
    "one reset only": ("resets", {"extra": STARTED, "rst": "rst && !started"}, "rule 5|expected"),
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


@pytest.fixture(scope="module")
def memo(tmp_path_factory):
    return str(tmp_path_factory.mktemp("memo"))


def simulate(folder, core, tests, memo=None):
    settings = Settings(Design(CODE, core).manifest, tests, 1, 2, exact=False, memo=memo)
    return Simulation(folder, ("dut.v",), "dut").run(settings)


@pytest.mark.parametrize(("test", "sabotage", "message"), BROKEN.values(), ids=BROKEN)
def test_a_broken_core_is_caught(sabotaged, tmp_path, memo, test, sabotage, message):
    sabotaged(**sabotage)
    (outcome,) = simulate(tmp_path, sabotage.get("core", "serial"), [test], memo)
    assert re.search(message, outcome.failure or "it passed")


def test_the_wrapper_alone_passes(sabotaged, tmp_path):
    sabotaged()
    tests = sorted({test for test, _, _ in BROKEN.values()} - {"error_patterns"})
    outcomes = simulate(tmp_path, "serial", tests)
    assert [outcome.failure for outcome in outcomes] == [None] * len(tests)
    assert all(outcome.words for outcome in outcomes)


def test_reachable_bins_follow_the_staircase():
    """Columns hold 0, 1, 1 and 2 parity symbols, and the message ends in the third."""
    bins = coverage.reachable(Layout.from_manifest(Design(CODE).manifest))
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
        ("hermitian_testbench.scenarios, hermitian_testbench.singular", {"myhdl", "hermitian_hdl"}),
    ],
)
def test_imports_run_one_way(modules, forbidden):
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "galois" in loaded
    assert not forbidden & set(loaded)
