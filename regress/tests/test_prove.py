import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hermitian_hdl import CORES
from hermitian_regress.proof import forms


@pytest.mark.parametrize(
    "design",
    [
        *(f"--q 2 --m 4 --core {core}" for core in CORES),
        "--q 2 --k 7 --core compact --reset async-low",
        "--q 4 --m 23 --core parallel",
    ],
)
def test_every_core_is_proved(hermitian, design):
    done = hermitian(f"prove {design}")
    assert done.status == 0, done.out
    assert done.out.count("proved: every message") == 6
    assert "proved: the handshake rules" in done.out


WAS_STALLED = "reg stalled; always @(posedge clk) stalled <= !m_axis_tready;"
WRONG = {
    "constant": ({"m_axis_tdata": "own_m_axis_tdata ^ (beat == 29)"}, "every symbol is 0"),
    "one bit": (
        {"m_axis_tdata": "own_m_axis_tdata ^ (beat == 15 && own_m_axis_tdata[1])"},
        r"parity check S\(\d,\d\) fails, when symbol \d of frame 1 is",
    ),
    "after a stall": (
        {"extra": WAS_STALLED, "m_axis_tlast": "own_m_axis_tlast && !stalled"},
        "with stalls|slow sink",
    ),
    "syndrome": (
        {"core": "syndrome", "m_axis_tdata": "own_m_axis_tdata & 1"},
        r"m_axis_tdata is wrong at S\(0,0\)",
    ),
}


@pytest.mark.parametrize(("sabotage", "message"), WRONG.values(), ids=WRONG)
def test_a_wrong_core_gets_a_message_that_fails_in_icarus(hermitian, sabotaged, sabotage, message):
    done = hermitian(f"prove {sabotaged(**sabotage)}")
    assert done.status == 1
    assert re.search(f"^wrong: .*({message})", done.out, re.MULTILINE), done.out
    replay = re.search("replay: hermitian (.*)", done.out)[1]
    assert hermitian(replay).status == 1
    sabotaged(sabotage.get("core", "serial"))
    assert hermitian(replay).status == 0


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


def test_the_model_checker_finds_a_stall_that_no_schedule_has(hermitian, sabotaged):
    counting = (
        "reg [5:0] wait_; always @(posedge clk) wait_ <= rst || m_axis_tready ? 0 : wait_ + 1;"
    )
    chosen = sabotaged("parallel", counting, m_axis_tvalid="own_m_axis_tvalid && wait_ != 55")
    done = hermitian(f"prove {chosen}")
    assert done.status == 1
    assert done.out.count("proved: every message") == 6
    assert "wrong: rule 1: an offered beat changes" in done.out
    assert "$var" in Path(re.search("waveform: (.*)", done.out)[1]).read_text()


def test_limits_are_refused_at_once(hermitian):
    assert hermitian("prove --q 32 --k 100").refused("q up to 16")
    Path("trace.json").write_text("{}")
    assert hermitian("regress --q 2 --m 4 --replay trace.json").refused("is not a trace")


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from("^&?~"), *[st.integers(0, 99)] * 3), max_size=25))
def test_a_wire_that_comes_out_affine_has_that_truth_table(gates):
    def table(form):
        return sum(((form & (2 * row + 1)).bit_count() & 1) << row for row in range(16))

    wires = [(form, table(form)) for form in (2, 4, 8, 16)]
    for kind, *places in gates:
        (a, x), (b, y), (c, z) = (wires[place % len(wires)] for place in places)
        chosen = (c if a else b) if a in (0, 1) else forms.choose(a, b, c)
        outputs = {"^": (a ^ b, x ^ y), "&": (forms.both(a, b), x & y), "~": (a ^ 1, x ^ 0xFFFF)}
        wires.append(outputs.get(kind, (chosen, y ^ x & (y ^ z))))
    for value, truth in wires:
        if isinstance(value, int):
            assert table(value) == truth
        elif forms.factors(value):
            product = 0xFFFF
            for factor in forms.factors(value):
                product &= table(factor)
            assert product == truth
