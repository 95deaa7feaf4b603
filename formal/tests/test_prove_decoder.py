"""Each thing that `prove` says of a decoder, and a decoder of which it is false.

The faults are all at the ports, so these tests hold for any circuit behind them.
"""

import re
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_formal.kinds import KINDS
from hermitian_formal.proof.handshake import Violated
from hermitian_formal.proof.prover import Prover
from hermitian_hdl import Design

pytestmark = pytest.mark.slow
CLEAN = "proved: every codeword gives its message"
MIXED = "proved: every message: 7 words with stalls"


def once(condition):
    return f"reg seen; always @(posedge clk) seen <= !rst && (seen || ({condition}));"


def swallowed(condition):
    """Such beats leave the core inside, and are never offered."""
    return {
        "m_axis_tvalid": f"own_m_axis_tvalid && !({condition})",
        "m_axis_tready": f"m_axis_tready || ({condition})",
    }


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.parametrize(
    "code",
    [
        long("--m 4 --with-erasures"),
        long("--n 2 --k 1"),
        long("--n 4 --k 1 --reset async-low"),
        long("--m 4 --unroll 2"),
    ],
)
def test_the_decoder_keeps_the_port_rules(hermitian, code):
    done = hermitian(f"prove --q 2 {code} --core decoder")
    assert (done.status, done.out.count("proved: this never happens")) == (3, 9), done.out
    assert CLEAN in done.out
    assert MIXED in done.out
    last = done.out.splitlines()[-1]
    assert re.match(r"PARTIAL: \w+; left out: that a word begins to come out", last)
    assert last.endswith("because decoding is not linear")


DAMAGED = "own_m_axis_tuser != 0"
AFTER_DAMAGE = once(f"own_m_axis_tvalid && own_m_axis_tlast && own_m_axis_tready && {DAMAGED}")
# The fault, what `prove` says of it, and the claim that it must not make
WORDS = {
    "a clean word never leaves": long(swallowed(f"!({DAMAGED})"), "the core hangs", CLEAN),
    "a message bit is lost": (
        {"m_axis_tdata": "own_m_axis_tdata & (beat == 6 ? 1 : 3)"},
        "word 1: m_axis_tdata is wrong at beat 2",
        CLEAN,
    ),
    "a late clean word is flagged": long(
        {"m_axis_tuser": "own_m_axis_tuser | (beat >= 200)"},
        "word 50: m_axis_tuser is wrong",
        CLEAN,
    ),
    "a damaged word never leaves": long(swallowed(DAMAGED), "is wrong|the core hangs", MIXED),
    "a corrected word is not counted": long({"m_axis_tuser": "0"}, "word 1: m_axis_tuser", MIXED),
    "a corrected word is spoiled": long(
        {"m_axis_tdata": f"own_m_axis_tdata ^ ({DAMAGED})"},
        "word 1: m_axis_tdata is wrong",
        MIXED,
    ),
    "no clean word leaves after a damaged one": long(
        {"extra": AFTER_DAMAGE} | swallowed(f"seen && !({DAMAGED})"),
        "is wrong|the core hangs",
        MIXED,
    ),
}


@pytest.mark.parametrize(("sabotage", "message", "claim"), WORDS.values(), ids=WORDS)
def test_a_wrong_word_gets_a_trace_that_fails(hermitian, sabotaged, sabotage, message, claim):
    done = hermitian(f"prove {sabotaged('decoder', **sabotage)}")
    assert (done.status, claim in done.out) == (1, False), done.out
    assert re.search(f"^wrong: .*({message})", done.out, re.MULTILINE), done.out
    assert (CLEAN in done.out) == (claim == MIXED)
    assert hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--shrink", 0).status == 1


# Only the model checker sends a short frame, so only it can find what follows one.
AFTER_SHORT = once("own_event_short_frame")
ODD = "reg odd; always @(posedge clk) odd <= !rst && !odd;"
FRESH = "reg fresh; always @(posedge clk) fresh <= rst;"
RULES = {
    "stable_beat": {"m_axis_tdata": "own_m_axis_tdata ^ (seen && odd)"},
    "no_extra_beat": {"m_axis_tvalid": "own_m_axis_tvalid || seen"},
    "bounded_frames": {"s_axis_tready": "own_s_axis_tready || seen"},
    "tlast_position": {"m_axis_tlast": "own_m_axis_tlast && !seen"},
    "input_progress": {"s_axis_tready": "own_s_axis_tready && !(seen && beat >= 4)"},
    "short_frame_event": {"event_short_frame": "own_event_short_frame && !seen"},
    "idle_after_reset": {"m_axis_tvalid": "own_m_axis_tvalid || fresh"},
    "output_progress": {"m_axis_tvalid": "own_m_axis_tvalid && !(seen && beat == 2)"},
    "valid_tuser": {"m_axis_tuser": "seen && beat == 2 ? 2 : own_m_axis_tuser"},
    "valid_tuser ": {"m_axis_tuser": "seen ? 3 : own_m_axis_tuser"},
}


def model_check(tmp_path, reset="sync", **options):
    design = Design(HermitianCode(2, m=4), "decoder", "dut", reset=reset, **options)
    sources = {"dut.v": (tmp_path / "dut.v").read_text()}
    return Prover(KINDS[design.interface.kind](design), sources, tmp_path).model_check


@pytest.mark.long
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_can_be_broken(sabotaged, tmp_path, rule):
    sabotaged("decoder", AFTER_SHORT + ODD + FRESH, **RULES[rule])
    check = model_check(tmp_path)
    assert {*check.violations} == {each.strip() for each in RULES}
    with pytest.raises(Violated, match=re.escape(check.violations[rule.strip()])):
        check.holds(rule.strip())


@pytest.mark.long
def test_a_decoder_that_breaks_a_rule_is_wrong(hermitian, sabotaged):
    done = hermitian(f"prove {sabotaged('decoder', AFTER_SHORT + ODD, **RULES['stable_beat'])}")
    assert (done.status, MIXED in done.out) == (1, True)
    assert "wrong: rule 1: an offered beat changes" in done.out
    assert "$var" in Path(re.search("waveform: (.*)", done.out)[1]).read_text()


def test_the_rules_are_checked_after_a_reset_with_no_clock(sabotaged, tmp_path):
    extra = "reg held; always @(posedge clk) held <= rst_n && held;"
    sabotaged("decoder", extra, "async-low", m_axis_tvalid="own_m_axis_tvalid || held && rst_n")
    check = model_check(tmp_path, "async-low")
    assert check.holds("short_frame_event")
    with pytest.raises(Violated, match="on offer after a reset"):
        check.holds("idle_after_reset")


HELD = "reg held; always @(posedge clk) held <= rst_n && own_m_axis_tvalid && !m_axis_tready;"
PORTS = {
    "path": ({"m_axis_tlast": "own_m_axis_tlast && m_axis_tready"}, "a combinational path"),
    "reset": (
        {"reset": "async-low", "extra": HELD, "m_axis_tvalid": "own_m_axis_tvalid || held"},
        "the reset is not asynchronous",
    ),
}


@pytest.mark.long
@pytest.mark.parametrize(("sabotage", "message"), PORTS.values(), ids=PORTS)
def test_its_ports_are_checked(hermitian, sabotaged, sabotage, message):
    done = hermitian(f"prove {sabotaged('decoder', **sabotage)}")
    assert (done.status, f"not proved: {message}" in done.out) == (1, True), done.out


def test_a_large_decoder_is_refused(hermitian):
    assert hermitian("prove --q 16 --k 3584 --core decoder").refused("q up to 8 for the decoder")


@pytest.mark.long
def test_the_input_never_waits(hermitian):
    done = hermitian("prove --q 2 --m 4 --core decoder --never-stall")
    assert (done.status, done.out.count("proved: this never happens")) == (3, 10), done.out
    assert "never happens if no frame is short (rule 7: the input waits" in done.out
    assert re.search(r"once and in its turn: 130 words at full rate, [1-9]\d+ of", done.out)


@pytest.mark.long
def test_an_input_that_waits_is_found(sabotaged, tmp_path):
    """It does so only after the source has paused, which no fixed run has at that place."""
    extra = once("beat == 1 && !s_axis_tvalid")
    ready, valid = (f"{port} && !seen" for port in ("own_s_axis_tready", "s_axis_tvalid"))
    sabotaged("decoder", extra, never_stall=True, s_axis_tready=ready, s_axis_tvalid=valid)
    check = model_check(tmp_path, never_stall=True)
    with pytest.raises(Violated, match="rule 7: the input waits"):
        check.holds("no_stall")


@pytest.mark.long
def test_words_that_change_places_in_an_overload_are_found(hermitian, sabotaged):
    """A late word takes the first symbol of the word before it."""
    extra = """reg [7:0] first; reg begins; wire leaves = m_axis_tvalid && m_axis_tready;
        always @(posedge clk) begins <= rst || (leaves ? m_axis_tlast : begins);
        always @(posedge clk) if (leaves && begins) first <= own_m_axis_tdata;"""
    data = "own_m_axis_tuser[2] && begins ? first : own_m_axis_tdata"
    done = hermitian(f"prove {sabotaged('decoder', extra, never_stall=True, m_axis_tdata=data)}")
    assert (done.status, MIXED in done.out, "in its turn" in done.out) == (1, True, False)
    assert "m_axis_tdata is wrong at beat 0" in done.out


@pytest.mark.long
def test_an_erasure_is_part_of_the_proof(hermitian, sabotaged):
    done = hermitian(f"prove {sabotaged('decoder', with_erasures=True, s_axis_tuser='0')}")
    assert (done.status, "word 3: m_axis_tuser is wrong" in done.out) == (1, True), done.out
    assert hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--shrink", 0).status == 1
