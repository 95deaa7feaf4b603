"""The decoder's Verilog at full rate, against the model and its manifest's bounds."""

import numpy as np
import pytest

from benchmarks.streaming import stream
from hdl.tests.rig import Rig
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder import sizes
from hermitian_hdl.decoder.vote import tally
from hermitian_testbench.hard_words.patterns import structured
from hermitian_tools.tools import ToolError

CODE = HermitianCode(4, m=23)


def received(code, patterns):
    messages = code.field.Random((len(patterns), code.k), seed=1)
    return code.encode(messages) + code.field(np.array(patterns))


def random_errors(code, weights):
    rng, errors = np.random.default_rng(2), np.zeros((len(weights), code.n), int)
    for row, weight in zip(errors, np.minimum(weights, code.n), strict=True):
        row[rng.choice(code.n, weight, replace=False)] = rng.integers(1, code.field.order, weight)
    return errors.tolist()


def check(design, words, simulator="icarus"):
    found, manifest = stream(design, words, simulator), design.manifest
    messages, counts = design.code.decode(words, errors=True)
    assert found.counts.tolist() == counts.tolist()
    assert found.messages.tolist() == messages.tolist()
    bounds = manifest["empty_latency"] + np.arange(len(words)) * manifest["clocks_per_word"]
    assert (found.starts <= bounds).all()
    assert (found.starts - found.entries).max() <= manifest["latency"]
    return found


SHORT, RAGGED = {"q": 4, "m": 23, "n": 24}, {"q": 4, "row_checks": [16, 9, 1, 0]}
ALL, EVEN, ODD = slice(None), slice(0, None, 2), slice(1, None, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "unroll", "units_an_engine", "share"),
    [
        pytest.param({"q": 2, "k": 1, "n": 2}, 1, 4, ALL, id="one column, and t = 0"),
        pytest.param({"q": 2, "k": 1}, 2, 4, ALL, id="syndromes that repeat"),
        pytest.param(SHORT, 4, 2, EVEN, id="two engines, as from U = 8"),
        pytest.param(RAGGED, 2, 4, ODD, id="ragged"),
        pytest.param(SHORT, 4, 4, ALL, id="short, every word", marks=pytest.mark.long),
        pytest.param(RAGGED, 2, 4, ALL, id="ragged, every word", marks=pytest.mark.long),
        pytest.param({"q": 8, "k": 448}, 8, 4, ALL, id="q = 8", marks=pytest.mark.long),
    ],
)
def test_it_agrees_with_the_model_within_its_bounds(
    choice, unroll, units_an_engine, share, monkeypatch
):
    monkeypatch.setattr(sizes, "_UNITS_AN_ENGINE", units_an_engine)
    code = HermitianCode(**choice)
    is_large = code.q > 4
    weights = [code.t + 1, 0, 1, code.n, 0, 0, code.t + 2, *range((code.t + 3) * is_large)]
    words = received(code, (structured(code, 1) + random_errors(code, weights))[share])
    check(Design(code, "decoder", unroll=unroll), words, "verilator" if is_large else "icarus")


@pytest.mark.parametrize("units", [8, 16])
def test_the_errors_that_many_units_find_add_up(units):
    rig, gains = Rig(2), np.random.default_rng(1).integers(4, size=(5, units))
    wires, idle = [rig.input(2) for _ in range(units)], rig.input()
    for clock, found in enumerate(gains.tolist()):
        rig.drive(clock, *zip(wires, found, strict=True))
        rig.expect_bits(clock, gains[: clock + 1].sum())
    errors, _ = tally(rig.pipe.untimed, wires, idle, sizes.Sizes(HermitianCode(16, k=3584), units))
    rig.check(errors.timed(3))


@pytest.mark.slow
@pytest.mark.parametrize("copies", [1, pytest.param(4, marks=pytest.mark.long)])
def test_every_syndrome_of_a_short_code(copies):
    """The answer comes from the definition: a codeword within t of the word, if there is one.
    Four words have each syndrome, and they differ by the four codewords."""
    code = HermitianCode(2, k=1, n=4)
    words, codewords = np.indices([4] * 4).reshape(4, -1).T, code.encode(np.arange(4)[:, None])
    leaders = words[words[:, code.info_positions[0]] == 0]
    turns = (np.arange(len(leaders)) + np.arange(copies)[:, None]) % 4
    words = (leaders ^ np.asarray(codewords)[turns]).reshape(-1, 4)
    distances = (words[:, None] != np.asarray(codewords)).sum(axis=2)
    near = distances.min(axis=1) <= code.t
    found = stream(Design(code, "decoder"), words)
    assert 0 < near.sum() < len(words)
    assert found.counts.tolist() == np.where(near, distances.min(axis=1), -1).tolist()
    sent = np.where(near, distances.argmin(axis=1), words[:, code.info_positions[0]])
    assert found.messages[:, 0].tolist() == sent.tolist()


@pytest.mark.slow
def test_clean_words_flow_and_light_ones_are_quick():
    words = received(CODE, random_errors(CODE, [0] * 6 + [1, 1, 3, CODE.t]))
    *clean, _, one, three, most = np.diff(check(Design(CODE, "decoder"), words).starts)
    assert CODE.n == min(clean) == max(clean) < one < three < most


@pytest.mark.slow
def test_the_stream_notices_a_decoder_that_stops():
    design = Design(HermitianCode(2, m=4), "decoder")
    vars(design)["verilog"] = design.verilog.replace(
        "assign deciding = ", "assign deciding = 0 && "
    )
    with pytest.raises(ToolError, match="gave 4 known beats of 8"):
        stream(design, received(design.code, random_errors(design.code, [0, 1])))


def test_a_larger_unroll_has_a_lower_bound():
    code = HermitianCode(16, k=3584)
    manifests = [Design(code, "decoder", unroll=1 << power).manifest for power in range(5)]
    assert [(each["kind"], each["unroll"]) for each in manifests[:2]] == [
        ("decoder", 1),
        ("decoder", 2),
    ]
    assert (np.diff([each["clocks_per_word"] for each in manifests]) < 0).all()
    assert manifests[0]["ports"]["m_axis_tuser"]["width"] == 9


@pytest.mark.parametrize(
    ("core", "unroll", "error", "message"),
    [
        ("decoder", 3, ValueError, "one of 1, 2, 4 for the decoder core at q = 4, not 3"),
        ("decoder", 8, ValueError, "one of 1, 2, 4 .* not 8"),
        ("decoder", 0, ValueError, "not 0"),
        ("serial", 2, ValueError, "must be 1 for the serial core"),
        ("decoder", 2.0, TypeError, "an integer, not 2.0"),
        ("decoder", True, TypeError, "an integer, not True"),
    ],
)
def test_an_unroll_that_is_not_a_choice_is_refused(core, unroll, error, message):
    with pytest.raises(error, match=message):
        Design(CODE, core, unroll=unroll)
