import numpy as np
import pytest

from hdl.tests.rig import Rig
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.blocks.corner_turn import corner_turn

CODE = HermitianCode(4, m=23)


@pytest.mark.parametrize("core", ["serial", "parallel", "syndrome-parallel"])
@pytest.mark.parametrize("option", [{"per_frame": True}, {"distances": [5]}, {"channels": 2}])
def test_another_core_names_those_that_have_the_option(core, option):
    with pytest.raises(ValueError, match=f"compact, syndrome and decoder cores, not of {core}"):
        Design(CODE, core, **option)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"distances": [5, 14]}, ValueError, "from 2 to the code's own d = 13, not 14"),
        ({"distances": [1]}, ValueError, "from 2 to"),
        ({"distances": [5] * 256}, ValueError, "up to 255, not 256"),
        ({"distances": "5"}, TypeError, "a list of integers, not '5'"),
        ({"distances": [5.0]}, TypeError, "a list of integers"),
        ({"channels": 17}, ValueError, "from 1 to 16, not 17"),
        ({"channels": True}, TypeError, "an integer"),
        ({"channels": 2, "distances": [5]}, ValueError, "need channels = 1, not 2"),
    ],
)
def test_bad_options(options, error, cause):
    with pytest.raises(error, match=cause):
        Design(CODE, "compact", **options)


def test_the_manifest_has_the_options_and_the_ports():
    manifest = Design(CODE, "decoder", distances=[9, 3]).manifest
    assert (manifest["per_frame"], manifest["distances"], manifest["channels"]) == (True, [9, 3], 1)
    assert [each["least_n"] for each in manifest["frame_codes"]] == [24, 20, 8]
    added = dict(manifest["ports"])
    for name in Design(CODE, "decoder", channels=2).manifest["ports"]:
        del added[name]
    assert added == {
        "s_axis_ctrl_tdata": {"direction": "input", "width": 24},
        "s_axis_ctrl_tvalid": {"direction": "input", "width": 1},
        "s_axis_ctrl_tready": {"direction": "output", "width": 1},
        "event_bad_control": {"direction": "output", "width": 1},
    }


def test_the_encoders_memories_do_not_grow_with_the_word():
    def bits(n):
        top = Design(HermitianCode(4, m=23, n=n), "compact", channels=4).describe().top
        return sum(x.width * x.net.words for each in top.walk() for x in each.signals)

    assert bits(24) == bits(64) > 0


@pytest.mark.parametrize(("fast", "slow"), [(3, 4), (4, 2)])
def test_a_corner_turn_gives_columns_for_rows(fast, slow):
    rig, blocks = Rig(4), np.random.default_rng(0).integers(16, size=(3, slow, fast))
    x, valid = rig.symbols(), rig.input()
    symbol = corner_turn(rig.pipe, x, valid, fast, slow).symbol
    for clock, (given, due) in enumerate(zip(blocks.flat, blocks.swapaxes(1, 2).flat, strict=True)):
        rig.drive(clock, (x, int(given)), (valid, 1))
        rig.expect_bits(clock, due)
    rig.check(symbol)
