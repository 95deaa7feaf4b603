"""The decoder's Verilog at full rate, against the model and its manifest's bounds."""

import numpy as np
import pytest

from benchmarks.streaming import stream
from hermitian import HermitianCode
from hermitian_hdl import Design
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "unroll", "simulator"),
    [
        ({"q": 2, "k": 1, "n": 2}, 1, "icarus"),  # one column, and t = 0
        ({"q": 2, "k": 1}, 2, "icarus"),  # its syndromes repeat, as x^(q²) = x
        ({"q": 4, "m": 23, "n": 24}, 4, "icarus"),
        ({"q": 4, "row_checks": [16, 9, 1, 0]}, 2, "icarus"),
        ({"q": 8, "k": 448}, 8, "verilator"),  # two engines search for roots
    ],
    ids=str,
)
def test_it_agrees_with_the_model_within_its_bounds(choice, unroll, simulator):
    code = HermitianCode(**choice)
    weights = [code.t + 1, 0, 1, code.n, 0, 0, code.t + 2]
    weights += range(code.t + 3) if simulator == "verilator" else ()
    words = received(code, structured(code, 1) + random_errors(code, weights))
    check(Design(code, "decoder", unroll=unroll), words, simulator)


@pytest.mark.slow
def test_every_word_of_a_short_code():
    """The answer comes from the definition: a codeword within t of the word, if there is one."""
    code = HermitianCode(2, k=1, n=4)
    words, codewords = np.indices([4] * 4).reshape(4, -1).T, code.encode(np.arange(4)[:, None])
    distances = (words[:, None] != np.asarray(codewords)).sum(axis=2)
    near = distances.min(axis=1) <= code.t
    found = stream(Design(code, "decoder"), words)
    assert 0 < near.sum() < len(words)
    assert found.counts.tolist() == np.where(near, distances.min(axis=1), -1).tolist()
    sent = np.where(near, distances.argmin(axis=1), words[:, code.info_positions[0]])
    assert found.messages[:, 0].tolist() == sent.tolist()


@pytest.mark.slow
def test_clean_words_flow_and_light_ones_are_quick():
    def period(weight):
        words = received(CODE, random_errors(CODE, [weight] * 3))
        return np.diff(check(design, words).starts).max()

    design = Design(CODE, "decoder")
    assert CODE.n == period(0) < period(1) < period(3) < period(CODE.t)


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
