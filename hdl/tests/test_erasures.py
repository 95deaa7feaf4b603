"""Words that lack symbols: erasures, and short frames."""

import numpy as np
import pytest

from hdl.tests.rig import with_strict_rams
from hdl.tests.test_decoder import CODE, RAGGED, SHORT, random_errors, received
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder import twin
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import engine
from hermitian_hdl.decoder.timing.stream import timeline
from hermitian_regress.streaming import compiled, stream
from hermitian_testbench.hard_words import patterns
from hermitian_testbench.hard_words.search import hard_errors


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def mixes(code, rounds):
    """Errors, with the bit above a symbol for an erasure. Some words have d erasures, and some
    have a hard word's errors beside as many as they allow."""
    order, rng = code.field.order, np.random.default_rng(1)
    found = [each for seed in range(rounds) for each in patterns.with_erasures(code, seed)]
    found.append(order * (np.arange(code.n) < code.d))
    for errors, _ in hard_errors(code, 1, 1) if code.q < 8 and rounds > 1 else ():
        spare = max(code.d - 1 - 2 * np.count_nonzero(errors), 1)
        found.append(errors + order * (rng.permutation(code.n) < spare))
    erased, errors = np.divmod(found, order)
    return np.asarray(received(code, errors)), erased > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "unroll", "rounds"),
    [
        ({"q": 2, "k": 1, "n": 2}, 1, 1),
        ({"q": 2, "k": 1}, 2, 1),
        long(SHORT, 6, 1),
        long(RAGGED, 1, 20),
        long({"q": 4, "k": 5}, 8, 50),
        long({"q": 8, "k": 448}, 9, 50),
        long({"q": 16, "distance": 40}, 4, 10),
    ],
)
def test_it_agrees_with_the_model(choice, unroll, rounds):
    code = HermitianCode(**choice)
    design = Design(code, "decoder", unroll=unroll, with_erasures=True)
    vars(design)["verilog"] = with_strict_rams(design)
    words, erased = mixes(code, rounds)
    found = stream(
        design, words + erased * code.field.order, "verilator" if rounds > 1 else "icarus"
    )
    messages, counts = code.decode(words, erasures=erased, errors=True)
    assert found.counts.tolist() == counts.tolist()
    assert found.messages.tolist() == messages.tolist()
    assert (counts[erased.sum(axis=1) >= code.d] == -1).all()
    assert (found.starts - found.entries).max() <= design.manifest["latency"]


@pytest.mark.parametrize("choice", [{"q": 2, "k": 1}, SHORT, RAGGED, {"q": 4, "distance": 9}])
def test_the_twins_agree_with_the_model(choice):
    code = HermitianCode(**choice)
    sizes, (words, erased) = Sizes(code, unroll=1, with_erasures=True), mixes(code, 5)
    found = [
        twin.decode(sizes, *each) for each in zip(words, map(np.flatnonzero, erased), strict=True)
    ]
    sent, counts = code.decode(words, erasures=erased, output="codeword", errors=True)
    assert [each.corrected for each in found] == counts.tolist()
    assert [each.sent.tolist() for each in found] == sent.tolist()


@pytest.mark.slow
def test_the_cycle_model_has_the_simulated_clocks():
    design, (words, erased) = Design(CODE, "decoder", unroll=6, with_erasures=True), mixes(CODE, 1)
    found = stream(design, (words + erased * CODE.field.order)[:6]).starts
    decodings = (
        twin.decode(design.parameters, words[at], np.flatnonzero(erased[at])) for at in range(6)
    )
    clocks = [engine.clocks(design.parameters, each) for each in decodings]
    assert timeline(design.parameters, clocks).starts == pytest.approx(found, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "unroll", "simulator"),
    [(SHORT, 1, "icarus"), long({"q": 8, "k": 448}, 6, "verilator")],
)
def test_a_word_with_no_erasure_takes_no_longer(choice, unroll, simulator):
    code = HermitianCode(**choice)
    weights = [0, 1, code.t, code.t + 1, code.n]
    words = received(code, random_errors(code, weights) + patterns.structured(code, 1)[1:3])
    plain, erasing = (
        stream(Design(code, "decoder", unroll=unroll, with_erasures=option), words, simulator)
        for option in (False, True)
    )
    assert erasing.starts.tolist() == plain.starts.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("with_erasures", [False, True])
def test_a_fragment_is_flagged_and_a_lost_tail_is_restored(with_erasures):
    """The tail has no zero, so each symbol of it is an error once zeros take its place."""
    code = HermitianCode(**SHORT)
    most = code.d - 1 if with_erasures else code.t
    words = np.asarray(code.encode(code.field.Random((200, code.k), seed=1)))
    word = next(each for each in words if each[-most:].all())
    frames = [word[:-most], word[: -most - 1], [0] * (code.n - most - 1), [5], [0] * (code.n - 1)]
    with compiled(Design(code, "decoder", with_erasures=with_erasures), "icarus") as play:
        found = play(frames)
    assert found.counts.tolist() == [0 if with_erasures else most, -1, -1, -1, 0]
    assert found.messages[0].tolist() == code.extract(word).tolist()
    assert found.messages[3].tolist() == [5] + [0] * (code.k - 1)


@pytest.mark.long
def test_150_bytes_do_not_pass_as_a_long_word():
    code = HermitianCode(16, k=3584)
    found = stream(Design(code, "decoder"), [range(1, 151)], "verilator")
    assert found.counts.tolist() == [-1]
    assert found.messages[0].tolist() == [*range(1, 151), *[0] * (code.k - 150)]


@pytest.mark.parametrize("option", ["never_stall", "with_erasures"])
def test_only_the_decoder_has_the_options(option):
    with pytest.raises(ValueError, match=f"{option} is an option of the decoder .*, not of serial"):
        Design(CODE, "serial", **{option: True})
    with pytest.raises(TypeError, match=f"{option} must be True or False, not 1"):
        Design(CODE, "decoder", **{option: 1})
    assert Design(CODE, "decoder", **{option: True}).manifest[option] is True
    assert Design(CODE, "serial", **{option: False}) == Design(CODE, "serial")


def test_the_new_port_comes_last_in_the_header():
    plain, erasing = (
        Design(CODE, "decoder", with_erasures=each).interface for each in (False, True)
    )
    assert erasing.verilog_order == [*plain.verilog_order, "s_axis_tuser"]
    assert erasing.ports == plain.ports | {"s_axis_tuser": ("input", 1)}
