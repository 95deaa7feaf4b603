import re

import pytest

SMALL = "--q 2 --k 1 --n 4"


@pytest.mark.parametrize(
    ("design", "shapes"),
    [
        (f"{SMALL} --core compact --distances 2", 3),
        pytest.param("--q 2 --m 4 --core syndrome --distances 2,3", 9, marks=pytest.mark.long),
        pytest.param("--q 4 --m 23 --n 28 --core compact --distances 5", 6, marks=pytest.mark.long),
    ],
)
def test_each_shape_is_proved(hermitian, design, shapes):
    done = hermitian(f"prove {design}")
    assert done.status == 3, done.out
    assert done.out.count(f"in each of the {shapes} shapes alone") == 2
    assert "frames of changing shape" in done.out
    assert done.out.endswith(
        "left out: all other sequences of control beats, and their other timings\n"
    )


@pytest.mark.parametrize(
    ("core", "status"), [("compact", 0), pytest.param("syndrome", 3, marks=pytest.mark.long)]
)
def test_channels_are_proved(hermitian, core, status):
    done = hermitian(f"prove --q 2 --m 4 --core {core} --channels 3")
    assert done.status == status, done.out
    assert "proved: every message of every word, for all time" in done.out
    assert "proved: the handshake rules" in done.out


@pytest.mark.long
@pytest.mark.parametrize("option", ["--distances 2,3", "--channels 2"])
def test_the_decoder_names_what_is_left_out(hermitian, option):
    done = hermitian(f"prove --q 2 --m 4 --core decoder {option}")
    assert done.status == 3, done.out
    assert "proved: every codeword gives its message" in done.out
    assert re.search("left out: .*the handshake rules with --", done.out)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"s_axis_ctrl_tdata": "s_axis_ctrl_tdata == 6 ? 8 : s_axis_ctrl_tdata"}, "is wrong"),
        pytest.param({"event_bad_control": "0"}, "gets no event", marks=pytest.mark.long),
    ],
)
def test_a_core_that_misreads_a_control_beat_is_wrong_and_the_trace_shows_it(
    hermitian, sabotaged, fault, cause
):
    done = hermitian(f"prove {sabotaged('compact', per_frame=True, **fault)}")
    assert (done.status, cause in done.out) == (1, True), done.out
    replay = re.search("replay: hermitian (.*)", done.out)[1]
    assert hermitian(f"{replay} --shrink 0").status == 1
    assert hermitian(re.sub(r"--name dut --verilog \S+", "", replay)).status == 0
