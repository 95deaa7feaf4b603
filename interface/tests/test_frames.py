import pytest

from hermitian import HermitianCode, staircase
from hermitian_interface import Beat
from hermitian_interface.controls import Control
from hermitian_interface.kinds import KINDS
from hermitian_interface.shape import improved, order_bound, shortest_length
from hermitian_interface.traces import Trace, read_trace, trace_text


def interface(kind, **options):
    shape = {"q": 4, "row_checks": (6, 5, 4, 3), "poly": 19, "dropped": 0}
    return KINDS[kind](**shape, lanes=1, reset="sync", **options)


@pytest.mark.parametrize("q", [2, 4, 8, 16])
def test_the_improved_codes_are_those_of_the_model(q):
    for distance in range(2, q**3 + 1, 1 + q // 16 * 6):
        checks = improved(q, distance)
        assert checks == staircase.from_distance(q, distance)
        assert order_bound(checks) == staircase.order_bound(checks)
        assert shortest_length(checks) == staircase.shortest_length(checks)


def test_a_control_beat_is_good_if_the_model_has_its_code():
    core = interface("encoder", per_frame=True, distances=(3, 9))
    choices = [{"m": 23}, {"distance": 3}, {"distance": 9}, {"distance": 99}]
    for n in range(80):
        for number, choice in enumerate(choices):
            try:
                code, is_bad = HermitianCode(4, n=n, **choice), False
            except ValueError:
                code, is_bad = HermitianCode(4, m=23), True
            frame = core.framed(number << 16 | n)
            assert core.is_bad(number << 16 | n) == is_bad
            assert (frame.n, frame.k, frame.distance) == (code.n, code.k, code.d)


def test_a_weak_frame_keeps_the_width_of_the_cores_tuser():
    core = interface("decoder", per_frame=True, distances=(3,), never_stall=True)
    frame = core.framed(Control(8, 1).tdata)
    assert (frame.t, frame.user_width, frame.is_late(0b10001)) == (1, 5, True)


def test_each_beat_has_the_tuser_of_its_own_word():
    core = KINDS["syndrome"](
        q=2, row_checks=(1, 1), poly=7, dropped=0, lanes=1, reset="sync", channels=2
    )
    assert core.output_beats([3, 0, 0, 0]) == [
        *(Beat(3, False), Beat(0, False)),
        *(Beat(0, False, 1), Beat(0, True, 0)),
    ]


@pytest.mark.parametrize("controls", [[], [1 << 24], [24], [64, 64]])
def test_a_trace_needs_a_control_beat_that_fits_each_frame(tmp_path, controls):
    core, path = interface("encoder", per_frame=True), tmp_path / "trace.json"
    good = Trace([[1] * 46], [False], [], [], controls=[64], late=[0, 2])
    path.write_text(trace_text(core, good))
    assert Trace.from_json(read_trace(path, core)) == good
    path.write_text(trace_text(core, Trace(good.frames, [False], [], [], controls=controls)))
    with pytest.raises(ValueError, match="is not a trace"):
        read_trace(path, core)
