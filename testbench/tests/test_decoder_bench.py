"""The decoder's own tests, each fed a core that it must catch."""

import re

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.simulators import Simulation
from hermitian_testbench.records import Settings

pytestmark = pytest.mark.slow

DESIGN = Design(HermitianCode(2, m=4), "decoder", "dut")
STARTED = "reg started = 0; always @(posedge clk) started <= 1;"
BROKEN = {
    "no count": (
        {"m_axis_tuser": "own_m_axis_tuser & 1"},
        ["most_errors", "error_counts", "structured_errors"],
        "m_axis_tuser expected 0x2, seen 0x0",
    ),
    "no flag": (
        {"m_axis_tuser": "own_m_axis_tuser & 2"},
        ["failing_word", "lone_syndromes", "error_counts", "failures_in_turn", "every_syndrome"],
        "m_axis_tuser expected 0x1, seen 0x0",
    ),
    "a failed word is changed": (
        {"m_axis_tdata": "own_m_axis_tdata ^ own_m_axis_tuser[0]"},
        ["failures_in_turn", "hard_words"],
        "m_axis_tdata expected",
    ),
    "one reset only": ({"extra": STARTED, "rst": "rst && !started"}, ["phases"], "rule [145]"),
}


def simulate(folder, tests, exact=True, **facts):
    if exact:
        (folder / "dut.v").write_text(DESIGN.verilog)
    settings = Settings(DESIGN.manifest | facts, tests, 1, 3, exact=exact)
    return Simulation(folder, ("dut.v",), "dut").run(settings)


@pytest.mark.parametrize(("sabotage", "tests", "message"), BROKEN.values(), ids=BROKEN)
def test_a_broken_decoder_is_caught(sabotaged, tmp_path, sabotage, tests, message):
    sabotaged("decoder", **sabotage)
    for outcome in simulate(tmp_path, tests, exact=False):
        assert re.search(message, outcome.failure or "it passed"), outcome.test


@pytest.mark.parametrize("bound", ["clocks_per_word", "latency", "empty_latency"])
def test_a_bound_that_is_too_low_is_caught(tmp_path, bound):
    """The first word meets an `empty_latency` of 500, which leaves no slack for the others."""
    tight = {"empty_latency": 500}
    assert simulate(tmp_path, ["most_errors"], **tight)[0].failure is None
    (outcome,) = simulate(tmp_path, ["most_errors"], **tight | {bound: 20})
    assert re.search("within the manifest's bounds|hang", outcome.failure or "it passed")


@pytest.mark.parametrize(
    "phases",
    [pytest.param(DESIGN.phases, marks=pytest.mark.long), {}],
    ids=["seen", "hidden"],
)
def test_the_bins_of_words_need_no_inner_signal(tmp_path, phases):
    """A test reports every bin, whether or not it hits it."""
    design = Design(HermitianCode(2, k=1, n=6), "decoder", "dut")
    (tmp_path / "dut.v").write_text(design.verilog)
    tests = ["failing_word", "hard_words", "error_counts", "phases", "short_frames"]
    settings = Settings(design.manifest, tests, 1, 1, phases=phases)
    outcomes = Simulation(tmp_path, ("dut.v",), "dut").run(settings)
    assert [outcome.failure for outcome in outcomes] == [None] * 5
    hit = {name for outcome in outcomes for name, count in outcome.covered.items() if count}
    assert (
        hit
        >= outcomes[0].covered.keys()
        >= {
            *(
                f"reset / next word / {kind}"
                for kind in ("clean", "correctable", "not correctable")
            ),
            *(f"word / errors / {count}" for count in ("none", "one", "t", "not correctable")),
            "word / hard / a column looks like a point off the curve",
            "word / hard / the first syndromes vanish",
        }
    )
    assert [name for name, count in outcomes[0].covered.items() if count] == [
        "word / errors / none",
        "word / errors / not correctable",
    ]
    assert ("reset / phase / searching" in hit) == bool(phases)
