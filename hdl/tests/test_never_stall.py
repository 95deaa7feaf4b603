"""The decoder that never stalls, on a line that sends a symbol on every clock."""

import numpy as np
import pytest

from hdl.tests.rig import with_strict_rams
from hdl.tests.test_decoder import CODE, random_errors, received
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder import twin
from hermitian_hdl.decoder.timing import engine, load
from hermitian_hdl.decoder.timing.depth import sizes_for
from hermitian_hdl.decoder.timing.samples import as_words, samples_of
from hermitian_hdl.decoder.timing.stream import timeline
from hermitian_interface.kinds.decoder import LATE
from hermitian_interface.ports import MOST_SAVED
from hermitian_regress.streaming import compiled

DESIGN = Design(CODE, "decoder", unroll=2, never_stall=True)
SIZES = DESIGN.parameters
AFTER = [0] * SIZES.buffer_slots  # the line goes on


def clocks_of(sizes, patterns):
    return [engine.clocks(sizes, twin.decode(sizes, np.array(each))) for each in patterns]


def capacity(sizes, words):
    """How many of these words the engines have time for."""
    return len(words) / load.share(sizes, np.array([each for each in words if each]))


@pytest.mark.slow
def test_on_a_line():
    """These share one compilation."""
    with compiled(DESIGN, "verilator") as play:

        def late_words(weights):
            words = received(CODE, random_errors(CODE, [*weights, *AFTER]))
            found, (messages, counts) = play(words), CODE.decode(words, errors=True)
            late = found.counts == LATE
            assert found.refusals == 0
            assert found.counts[~late].tolist() == counts[~late].tolist()
            wanted = np.where(late[:, None], words[:, CODE.info_positions], messages)
            assert found.messages.tolist() == wanted.tolist()
            assert (found.starts - found.entries).max() <= DESIGN.manifest["deadline"]
            return late[: len(weights)]

        assert not late_words([CODE.t, *AFTER] * 200).any()

        # In a storm the engines stay busy, and the cycle model says how many words they save.
        storm, calm = [CODE.t] * 1000, [1, 0, 0, 0, 0, 0] * 50
        late, words = late_words(storm + calm), clocks_of(SIZES, random_errors(CODE, storm))
        saved = np.count_nonzero(~late[: len(storm)])
        assert saved > 0.9 * capacity(SIZES, words)
        assert saved == pytest.approx(np.sum(~timeline(SIZES, words).late), rel=0.05)
        assert not late[len(storm) + load.lone_latency(CODE, 2, CODE.t) // CODE.n :].any()

        # Words that take longer than the buffer was sized for must not spoil each other.
        assert np.mean(~late_words([CODE.n] * 500)) > 0.05

        # Short frames may come at any phase of a full buffer.
        storm = received(CODE, random_errors(CODE, [CODE.t] * (3 * SIZES.buffer_slots))).tolist()
        for length in (1, 2, 5, CODE.n // 2):
            shorts = [[1] * length] * (MOST_SAVED * CODE.n // (CODE.n - length))
            for at in range(SIZES.buffer_slots, SIZES.buffer_slots + 20):
                assert play(storm[:at] + shorts + storm[at:]).refusals == 0
        assert play(storm + [[1]] * SIZES.buffer_slots + storm).refusals > 0


@pytest.mark.slow
def test_a_word_that_is_cut_leaves_as_it_came_and_spoils_no_other():
    code = HermitianCode(2, k=1)
    design = Design(code, "decoder", never_stall=True)
    vars(design)["verilog"] = with_strict_rams(design)
    word, message = code.encode([2]).tolist(), [2]
    frames = [frame for length in range(1, code.n) for frame in ([3] * length, word)]
    with compiled(design, "icarus") as play:
        found = play([*frames, word[:-1]])
    assert found.refusals == 0
    short = [LATE if code.n - length <= code.t else -1 for length in range(1, code.n)]
    assert found.counts[:-1].tolist() == [count for each in short for count in (each, 0)]
    assert found.messages.tolist() == [[3], message] * (code.n - 1) + [message]
    assert found.counts[-1] == bool(word[-1])  # with none behind it, it has time for its zeros


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"q": 2, "k": 1}, 200),
        ({"q": 4, "m": 23}, 100),
        pytest.param({"q": 4, "k": 10}, 500, marks=pytest.mark.long),
        pytest.param({"q": 8, "k": 448}, 1000, marks=pytest.mark.long),
    ],
)
def test_a_lone_word_needs_less_than_the_cores_deadline(choice, words):
    code = HermitianCode(**choice)
    sizes = sizes_for(code, never_stall=True)
    slowest = max(
        x.locating + x.finishing for x in clocks_of(sizes, random_errors(code, [code.t] * words))
    )
    assert sizes.deadline >= sizes.waiting_words > 1 + slowest / code.n > sizes.waiting_words / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "ser"),
    [
        ({"q": 8, "k": 448}, 0.01),
        pytest.param({"q": 16, "k": 3584}, 0.005, marks=pytest.mark.long),
        pytest.param({"q": 16, "k": 3584}, 0.028, marks=pytest.mark.long),
    ],
)
def test_the_core_for_a_rate_has_none_of_100000_words_late(choice, ser):
    """The stream is another than the one by which the core is chosen."""
    code, rng = HermitianCode(**choice), np.random.default_rng(7)
    sizes = Design(code, "decoder", ser=ser, never_stall=True).parameters

    def late(rate):
        clocks = samples_of(code).draw(sizes.unroll, rng.binomial(code.n, rate, 100_000))
        return timeline(sizes, as_words(clocks)).late.sum()

    assert late(ser) == 0 < late(2 * ser)


def test_words_too_short_to_catch_up_are_refused():
    with pytest.raises(ValueError, match="n of at least 4 to catch up, not 2"):
        Design(HermitianCode(2, k=1, n=2), "decoder", never_stall=True)
