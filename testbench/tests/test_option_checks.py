"""The checks for short frames, erasures and a line that cannot wait, on cores that fail them."""

import re
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_testbench.cycle import Cycle, Outputs
from hermitian_testbench.protocol import NeverStallChecker
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.sequences.overload import check_late

pytestmark = pytest.mark.slow

ERASURES, NO_STALL = {"with_erasures": True}, {"never_stall": True}
TAKEN = "integer taken; always @(posedge clk) taken <= rst ? 0 : taken + s_axis_tvalid;"
BLINKS = {
    "extra": TAKEN,
    "s_axis_tready": "own_s_axis_tready && taken != 300",
    "s_axis_tvalid": "s_axis_tvalid && taken != 300",
}


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


BROKEN = {
    "a fragment passes": (
        {"extra": "reg cut; always @(posedge clk) cut <= !rst && (cut || event_short_frame);"}
        | {"m_axis_tuser": "own_m_axis_tuser & ~{1'b0, cut}"},
        "short_frames",
        "m_axis_tuser expected 0x1, seen 0x0",
    ),
    "erasures are ignored": (ERASURES | {"s_axis_tuser": "0"}, "erasure_counts", "expected"),
    "one in a run is": long(
        ERASURES
        | {"extra": "reg was; always @(posedge clk) was <= s_axis_tvalid && s_axis_tuser;"}
        | {"s_axis_tuser": "s_axis_tuser && !was"},
        "structured_erasures",
        "expected",
    ),
    "idle tuser counts": long(
        ERASURES
        | {"extra": "reg was; always @(posedge clk) was <= !s_axis_tvalid && s_axis_tuser;"}
        | {"s_axis_tuser": "s_axis_tuser || was"},
        "idle_source",
        "expected",
    ),
    "the input waits": (NO_STALL | BLINKS, "storm", "rule 7: s_axis_tready is low"),
    "a line loses a symbol": long(NO_STALL | BLINKS, "loopback", "expected|hang"),
    "no bit for late": (
        NO_STALL | {"m_axis_tuser": "own_m_axis_tuser & 3"},
        "cut_frames",
        "m_axis_tuser expected",
    ),
    "a failure is called late": (
        NO_STALL | {"m_axis_tuser": "own_m_axis_tuser[0] ? 5 : own_m_axis_tuser"},
        "failing_word",
        "flagged as late with none behind it",
    ),
    "a clean word is called late": long(
        NO_STALL | {"m_axis_tuser": "beat < 4 ? 5 : own_m_axis_tuser"},
        "back_to_back",
        "m_axis_tuser expected 0x0, seen 0x5",
    ),
    "a full buffer overflows": long(
        NO_STALL
        | {"extra": "reg was; always @(posedge clk) was <= !rst && own_s_axis_tready;"}
        | {"s_axis_tready": "own_s_axis_tready || was && !rst"},
        "full_buffer",
        "is high without an early tlast",
    ),
}


@pytest.mark.parametrize(("sabotage", "test", "message"), BROKEN.values(), ids=BROKEN)
def test_a_broken_core_is_caught(hermitian, sabotaged, sabotage, test, message):
    done = hermitian(
        f"regress {sabotaged('decoder', **sabotage)} --test {test} --shrink 0 --jobs 1"
    )
    assert done.status == 1, done
    assert re.search(message, done.out), done.out


@pytest.mark.long
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            r"(is_almost_full_next = \(level >= )\w+",
            r"\g<1>9",
            "a lone word with t errors was flagged as late",
        ),
        (r"(is_too_late_next = \(waiting > )room_longest_queue", r"\g<1>52", "of a storm's"),
        (
            r"(is_too_late_next = )([^;]*)",
            r"\1\2 || is_too_late",
            "still late|only . of a storm's|none behind it",
        ),
    ],
)
def test_a_core_that_flags_too_many_as_late_is_caught(hermitian, old, new, message):
    design = Design(HermitianCode(2, m=4), "decoder", "dut", never_stall=True)
    text, count = re.subn(old, new, design.verilog)
    assert count == 1
    Path("dut.v").write_text(text)
    chosen = "--q 2 --m 4 --core decoder --never-stall --name dut --verilog dut.v"
    done = hermitian(f"regress {chosen} --test storm --shrink 0 --jobs 1")
    assert re.search(message, done.out), done.out


def test_a_link_that_does_not_recover_is_caught():
    check_late(["storm", "recovery"], depth=40, heavy=10)
    with pytest.raises(CheckFailed, match="still late 40 words after a storm"):
        check_late(["steady"], depth=40, heavy=10)
    check_late(["storm"] * 76, depth=40, heavy=10)
    with pytest.raises(CheckFailed, match="only 3 of a storm's 80 words were decoded, not 4"):
        check_late(["storm"] * 77, depth=40, heavy=10)


@pytest.mark.parametrize(
    ("clocks", "is_excused"),
    [
        ("", False),
        ("LL", False),
        ("LLL", True),
        ("LL.....L", False),
        ("LL....L", True),
        ("H", True),
    ],
)
def test_when_the_input_may_wait(clocks, is_excused):
    """L is a frame of one beat, a dot an idle clock, and H one on which the sink holds back."""
    interface = Design(HermitianCode(2, m=4), "decoder", never_stall=True).interface

    def cycle(letter, ready="1"):
        outputs = Outputs(ready, "1" if letter == "H" else "0", "0", "0", "0", "0")
        return Cycle(outputs, outputs, False, letter == "L", True, False, None, interface)

    checker = NeverStallChecker(interface)
    for letter in f"..{clocks}":
        checker.check(cycle(letter))
    if not is_excused:
        with pytest.raises(CheckFailed, match="rule 7"):
            checker.check(cycle(".", ready="0"))
    else:
        checker.check(cycle(".", ready="0"))
