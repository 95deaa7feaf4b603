"""The decoder's Verilog at full rate, against the model and its manifest's bounds."""

import re
from hashlib import shake_128

import numpy as np
import pytest

from hdl.tests.rig import with_strict_rams
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder import twin
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import depth, draws, engine, load
from hermitian_hdl.decoder.timing.samples import samples_of
from hermitian_hdl.decoder.timing.stream import checking, timeline
from hermitian_regress.streaming import stream
from hermitian_testbench.hard_words.patterns import structured
from hermitian_testbench.hard_words.search import hard_errors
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
    ("choice", "unroll", "share"),
    [
        pytest.param({"q": 2, "k": 1, "n": 2}, 1, ALL, id="one column, and t = 0"),
        pytest.param({"q": 2, "k": 1}, 2, ALL, id="syndromes that repeat"),
        pytest.param(SHORT, 6, EVEN, id="three solvers, and a search of two units"),
        pytest.param(RAGGED, 2, ODD, id="ragged"),
        pytest.param(SHORT, 4, ALL, id="short, every word", marks=pytest.mark.long),
        pytest.param(RAGGED, 1, ALL, id="ragged, every word", marks=pytest.mark.long),
        pytest.param({"q": 8, "k": 448}, 9, ALL, id="q = 8", marks=pytest.mark.long),
    ],
)
def test_it_agrees_with_the_model_within_its_bounds(choice, unroll, share):
    """Its RAMs give X for a word that is read while it is written, as a user's own may."""
    code = HermitianCode(**choice)
    design, is_large = Design(code, "decoder", unroll=unroll), code.q > 4
    weights = [code.t + 1, 0, 1, code.n, 0, 0, code.t + 2, *range((code.t + 3) * is_large)]
    words = received(code, (structured(code, 1) + random_errors(code, weights))[share])
    vars(design)["verilog"] = with_strict_rams(design)
    check(design, words, "verilator" if is_large else "icarus")


@pytest.mark.parametrize("choice", [{"q": 2, "k": 1}, SHORT, RAGGED, {"q": 8, "k": 448}])
def test_the_twins_agree_with_the_model(choice):
    code = HermitianCode(**choice)
    hard = [errors for errors, _ in hard_errors(code, 1, 1)] if code.q < 8 else []
    patterns = structured(code, 1) + hard + random_errors(code, range(code.t + 3))
    words = received(code, patterns)
    found = [twin.decode(Sizes(code, unroll=1), word) for word in np.asarray(words)]
    messages, counts = code.decode(words, errors=True)
    assert [each.corrected for each in found] == counts.tolist()
    assert [each.sent[code.info_positions].tolist() for each in found] == messages.tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "unroll"),
    [
        ({"q": 4, "m": 23}, 1),
        ({"q": 4, "m": 23}, 6),
        pytest.param({"q": 8, "k": 448}, 4, marks=pytest.mark.long),
        pytest.param({"q": 16, "k": 3584}, 8, marks=pytest.mark.long),
    ],
)
def test_the_cycle_model_has_the_simulated_clocks(choice, unroll):
    code = HermitianCode(**choice)
    sizes, t = Sizes(code, unroll=unroll), code.t
    patterns = random_errors(code, [1, t, 0, t // 2, t + 1, 2, 0, 0, t, t // 3])
    patterns.append(np.pad([1] * t, (5, code.n - t - 5)))
    design, words = Design(code, "decoder", unroll=unroll), received(code, patterns)
    found = check(design, words, "verilator" if code.q > 4 else "icarus").starts
    clocks = [engine.clocks(sizes, twin.decode(sizes, np.array(each))) for each in patterns]
    assert timeline(sizes, clocks).starts == pytest.approx(found, rel=0.01)
    slower = [each and each._replace(locating=each.locating * 21 // 20) for each in clocks]
    assert timeline(sizes, slower).starts != pytest.approx(found, rel=0.01)


@pytest.mark.parametrize("unroll", [2, 8])
def test_the_load_is_that_of_real_words(unroll):
    """`load` draws its words from a few decodings, and makes up their roots."""
    code, rate = HermitianCode(8, k=448), 0.015
    sizes, weights = Sizes(code, unroll=unroll), np.random.default_rng(1).binomial(code.n, rate, 60)
    decodings = (twin.decode(sizes, np.array(each)) for each in random_errors(code, weights))
    real = np.array([engine.clocks(sizes, each) for each in decodings])
    lone = [load.lone_latency(code, unroll, int(weight)) for weight in weights]
    decoding = np.mean(lone) - code.n - checking(sizes)
    assert decoding == pytest.approx(real[:, :2].sum(axis=1).mean(), rel=0.03)
    assert load.load(code, unroll, rate).share == pytest.approx(load.share(sizes, real), rel=0.05)


def test_no_size_depends_on_numpys_random_numbers(monkeypatch):
    """The first draws are those of SHAKE128, which FIPS 202 fixes."""
    for cached in (load.unroll_for, samples_of, depth._worst_words):
        cached.cache_clear()
    code = HermitianCode(8, k=448)
    monkeypatch.setattr(np, "random", None)
    design = Design(code, "decoder", ser=0.01, never_stall=True)
    assert (design.unroll, design.outline["buffer_words"]) == (8, 27)
    assert draws.uniform(1)[0] * 2**32 == int.from_bytes(shake_128(b"()").digest(4), "little")


@pytest.mark.parametrize(("trials", "chance"), [(4096, 0.028), (8, 0.3), (64, 0), (64, 1)])
def test_the_drawn_counts_are_binomial(trials, chance):
    counts = draws.binomial(trials, chance, 20_000)
    assert counts.mean() == pytest.approx(trials * chance, rel=0.01)
    assert counts.var() == pytest.approx(trials * chance * (1 - chance), rel=0.03)


@pytest.mark.long
def test_the_core_for_a_rate_takes_a_symbol_on_every_clock_and_the_smallest_does_not():
    code, rate = HermitianCode(8, k=448), 0.01
    design = Design(code, "decoder", ser=rate)
    weights = np.random.default_rng(1).binomial(code.n, rate, 500)
    words = received(code, random_errors(code, weights))
    assert np.diff(check(design, words, "verilator").entries).max() == code.n
    smaller = Design(code, "decoder", unroll=1)
    assert np.diff(check(smaller, words, "verilator").entries).mean() > 1.5 * code.n


@pytest.mark.parametrize("on", [False, True])
def test_its_verilog_can_be_reviewed(on):
    """Each array is in a plain RAM, no module has a maze of ports, and no signal has a formula for
    a name."""
    design = Design(CODE, "decoder", "dut", unroll=8, never_stall=on, with_erasures=on)
    modules = dict(
        re.findall(r"^module dut_\w{6}_(\w+) (.*?)^endmodule", design.verilog, re.M | re.S)
    )
    with_arrays = [name for name, body in modules.items() if re.search(r"\w \[0:\d+-1\];", body)]
    assert [name for name in with_arrays if not re.fullmatch(r"ram_\d+x\d+(_\d)?", name)] == []
    assert len({re.sub(r"\d+", "", modules[name]).replace("[:] ", "") for name in with_arrays}) == 1
    assert max(len(re.findall(r"^ +(input|output) ", body, re.M)) for body in modules.values()) < 48
    names = re.findall(r"\b(?:wire|reg|input) (?:\[\d+:\d+\] )?(\w+);", design.verilog)
    unnamed = r"_(and|or|nor|xor|if|unless)_|(_part|^term)(_|$)"
    assert {name for name in names if re.search(unnamed, name)} == set()


@pytest.mark.parametrize(("unroll", "shapes"), [(1, 4), (2, 6), (12, 5)])
def test_it_has_few_shapes_of_ram_and_none_is_tiny(unroll, shapes):
    memories = Design(CODE, "decoder", unroll=unroll).memories
    assert len(memories) <= shapes
    assert min(each.words * each.width for each in memories) >= 256


@pytest.mark.parametrize("options", [{"unroll": 2}, {"unroll": 2, "never_stall": True}])
def test_its_buffer_is_not_rounded_up(options):
    design = Design(HermitianCode(16, k=3584), "decoder", **options)
    stored = (
        x.words * sum("word_buffer" in path for path in x.paths)
        for x in design.memories
        if x.width == 8
    )
    words = design.outline["buffer_words"]
    assert (sum(stored), words.bit_count() > 1) == (4096 * words, True)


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
    starts = check(Design(CODE, "decoder"), words).starts
    *clean, _, one, three, most = np.diff(starts)
    assert starts[0] == timeline(Sizes(CODE), [None]).starts[0] == CODE.n + CODE.q + 20
    assert CODE.n == min(clean) == max(clean) < one < three < most


@pytest.mark.slow
def test_the_stream_notices_a_decoder_that_stops():
    design = Design(HermitianCode(2, m=4), "decoder")
    vars(design)["verilog"] = design.verilog.replace(
        "assign grants_next = ", "assign grants_next = 0 && "
    )
    with pytest.raises(ToolError, match="gave 4 known beats of 8"):
        stream(design, received(design.code, random_errors(design.code, [0, 1])))


def test_more_engines_have_a_lower_bound():
    code = HermitianCode(16, k=3584)
    manifests = [Design(code, "decoder", unroll=unroll).outline for unroll in (1, 2, 9, 16, 32)]
    assert [(each["kind"], each["unroll"]) for each in manifests[:2]] == [
        ("decoder", 1),
        ("decoder", 2),
    ]
    assert (np.diff([each["clocks_per_word"] for each in manifests]) < 0).all()
    assert manifests[0]["ports"]["m_axis_tuser"]["width"] == 9


@pytest.mark.parametrize(
    ("core", "unroll", "error", "message"),
    [
        ("decoder", 5, ValueError, "one of 1, 2, 4, 6, .*, not 5"),
        ("decoder", 64, ValueError, "not 64"),
        ("decoder", 0, ValueError, "not 0"),
        ("serial", 2, ValueError, "option of the decoder and receiver cores, not of serial"),
        ("decoder", 2.0, TypeError, "an integer, not 2.0"),
        ("decoder", True, TypeError, "an integer, not True"),
    ],
)
def test_an_unroll_that_is_not_a_choice_is_refused(core, unroll, error, message):
    with pytest.raises(error, match=message):
        Design(CODE, core, unroll=unroll)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"ser": 1}, ValueError, "below 1, not 1"),
        ({"ser": float("nan")}, ValueError, "not nan"),
        ({"ser": "0.01"}, TypeError, "a number, not '0.01'"),
        ({"ser": 0, "unroll": 4}, ValueError, "chooses unroll = 1, not 4"),
    ],
)
def test_a_rate_that_makes_no_sense_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        Design(CODE, "decoder", **options)
