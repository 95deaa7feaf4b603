"""Each check on the control stream and on the channels can fail."""

import json
import re
from random import Random

import pytest

from hermitian_interface.kinds import KINDS
from hermitian_testbench.cycle import Cycle, FrameTracker, Outputs
from hermitian_testbench.kinds import shapes
from hermitian_testbench.protocol import NeverStallChecker, ProtocolChecker
from hermitian_testbench.records import CheckFailed

SHAPE = {"q": 4, "row_checks": (6, 5, 4, 3), "poly": 19, "dropped": 0, "lanes": 1, "reset": "sync"}
CORE = KINDS["decoder"](**SHAPE, per_frame=True, distances=(3, 5, 9))


def clock(levels="00", control=None, taken=False, *, reset=False, **more):
    """`levels` has the control stream's two outputs in mid-cycle, and again if they then change."""
    early, late = (Outputs(f"{taken:d}", *"00000", *pair) for pair in (levels[:2], levels[-2:]))
    return Cycle(early, late, reset, taken, False, True, control, CORE, **more)


def play(*clocks):
    """Each clock after the reset has the two outputs, the beat on offer, and whether data moves."""
    checker, frames = ProtocolChecker(CORE, exact=True), FrameTracker(CORE)
    for cycle in (clock(reset=True), *(clock(*each) for each in clocks)):
        checker.check(seen := frames.follow(cycle))
    return seen


START = ("00", None, False)


def test_a_frame_gets_the_shape_of_its_beat():
    assert play(START, ("10", 2 << 16 | 16, False), ("00", None, True)).frame.k == 8
    assert play(START, ("10", 4 << 16 | 16, False), ("01", None, True)).frame.k == 46


@pytest.mark.parametrize(
    ("clocks", "cause"),
    [
        ([("10", None, False)], "low for one clock after a reset"),
        ([START, START], "low for one clock after a reset, and then high"),
        ([("X0", None, False)], "rule 6: s_axis_ctrl_tready is X"),
        ([START, ("0010", None, False)], "rule 2: s_axis_ctrl_tready went from 0 to 1"),
        ([START, ("10", None, True)], "a frame has begun before its control beat"),
        ([START, ("10", 64, False), ("01", None, False)], "is high without a bad control beat"),
        ([START, ("10", 63, False), START], "did not follow a bad control beat"),
        (
            [START, ("10", 63, False), *[("01", None, False)] * 2],
            "is high without a bad control beat",
        ),
    ],
)
def test_a_broken_rule_is_named(clocks, cause):
    with pytest.raises(CheckFailed, match=cause):
        play(*clocks)


def test_a_line_may_wait_only_for_a_control_beat():
    line = NeverStallChecker(CORE)
    for _ in range(5):
        line.check(clock(awaits_control=True))
    with pytest.raises(CheckFailed, match="rule 7"):
        line.check(clock())


def test_the_stimulus_reaches_each_change_of_shape_and_each_bad_beat():
    beats = [*shapes.changes(CORE, Random(0)), *shapes.bad_beats(CORE)]
    hit = {x for pair in zip([None, *beats], beats, strict=False) for x in shapes.hits(CORE, *pair)}
    assert hit == shapes.bins(CORE)
    assert len(hit) == 4 * 4 + 5 + 4


def test_an_idle_clock_between_two_shapes_fails(hermitian, sabotaged):
    slow = "reg [3:0] turn; always @(posedge clk) turn <= rst ? 15 : turn + 1;"
    gated = {"s_axis_ctrl_tvalid": "s_axis_ctrl_tvalid && turn == 0"}
    gated["s_axis_ctrl_tready"] = "own_s_axis_ctrl_tready && turn == 0"
    design = sabotaged("compact", slow, per_frame=True, **gated)
    done = hermitian(f"regress {design} --test shape_changes --shrink 0")
    assert (done.status, "the output has an idle clock" in done.out) == (1, True), done.out


def test_a_misread_beat_is_shrunk_to_a_trace_that_replays(hermitian, sabotaged, tmp_path):
    design = sabotaged("compact", per_frame=True, s_axis_ctrl_tdata="s_axis_ctrl_tdata & 'h7fffff")
    done = hermitian(f"regress {design} --test bad_controls --shrink 1 -o out")
    assert done.status == 1
    (trace,) = tmp_path.glob("out/cases/*/waves.json")
    assert 1 << 23 | 6 in json.loads(trace.read_text())["episode"]["controls"]
    replay = re.search("replay: hermitian (.*)", done.out)[1]
    assert hermitian(f"{replay} --shrink 0").status == 1


def test_a_wrong_beat_names_its_channel(hermitian, sabotaged):
    design = sabotaged("compact", channels=3, m_axis_tdata="own_m_axis_tdata ^ (beat == 11)")
    done = hermitian(f"regress {design} --test random_messages --shrink 0")
    assert "word 0, channel 2, row 1, column 1: m_axis_tdata" in done.out
