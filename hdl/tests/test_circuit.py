"""The vocabulary of blocks: time, shared delays, and what becomes of them in the Verilog."""

import re

import pytest

from hdl.tests.rig import Rig
from hermitian_hdl.circuit import module, zeros
from hermitian_hdl.circuit.pipeline import TimingError


def converted(block):
    """The Verilog of a block from 8 bits at time 0, its register bits, and its result's time."""
    rig = Rig(2, flat=False)
    with rig.pipe as pipe:
        y = block(pipe, rig.input(8, name="x"))
    text = rig.verilog(y)
    clocked = (each for each in pipe.circuit.processes if each.clock is not None)
    return text, sum(wire.width for each in clocked for wire in each.writes), y.time


@module("two_stages")
def two_stages(pipe, data):
    """A block for the tests."""
    late = pipe.register(pipe.register(data))
    return late


def test_the_earlier_operand_waits_for_the_later():
    text, bits, time = converted(lambda pipe, x: x ^ two_stages(pipe, x))
    assert (bits, time) == (32, 2)
    assert "(x_d2 ^ late)" in text
    assert "// A block for the tests. Its latency is 2 enabled clocks." in text


def test_delays_share_a_line_that_carries_only_the_bits_still_wanted():
    def block(pipe, x):
        taps = pipe.delay(x, 2), pipe.delay(x, 3), pipe.delay(x.bits(0, 2), 7)
        return pipe.untimed.join(taps)

    assert converted(block)[1] == 3 * 8 + 4 * 2


def test_a_loop_that_does_not_close_fails():
    def block(length):
        def build(pipe, x):
            state = pipe.loop(8, x.after(length))
            total = x ^ state.timed(x.time)
            pipe.close(state, two_stages(pipe, total))
            return total

        return build

    assert [converted(block(length))[1] for length in (2, 3)] == [16, 24]
    with pytest.raises(TimingError, match="needed at time 1, but comes at 2"):
        converted(block(1))


def test_a_timing_error_names_the_line_the_signal_and_the_registers():
    def block(pipe, x):
        total = pipe.loop(8, x.time)
        added = pipe.register(x ^ total)
        pipe.close(total, added ^ x)

    line = block.__code__.co_firstlineno
    with pytest.raises(TimingError) as raised:
        converted(block)
    assert str(raised.value).startswith(f"tests/test_circuit.py:{line + 3}, called from ")
    assert str(raised.value).endswith(
        ": `total` is needed at time 0, but comes at 1. "
        f"The last registers on its way are `added` at tests/test_circuit.py:{line + 2}."
    )


def test_a_loop_that_is_left_open_fails():
    with pytest.raises(AssertionError, match="nothing drives"):
        converted(lambda pipe, x: pipe.register(x ^ pipe.loop(8)))


def test_identical_parts_share_a_module_and_dead_ones_go():
    def block(pipe, x):
        two_stages(pipe, x.bits(0, 3))
        return two_stages(pipe, two_stages(pipe, pipe.register(x) ^ zeros(8)))

    text, bits, _ = converted(block)
    assert re.findall(r"^module \w*(top|two_stages) ", text, re.MULTILINE) == ["top", "two_stages"]
    assert (text.count("_two_stages u_"), bits, "^" in text) == (2, 40, False)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (lambda pipe, x: pipe.register(x.timed(None)), "write `keep`"),
        (lambda pipe, x: pipe.register(pipe.keep(x)), "write `keep`"),
        (lambda pipe, x: pipe.on(x.bits(0)).register(x), "write `keep`"),
        (lambda pipe, x: pipe.register(pipe.under(x.bits(0)).register(x)), "can stall"),
        (lambda pipe, x: pipe.feed_back(pipe.loop(8, 0), pipe.register(x)), "comes at 1"),
        (lambda pipe, x: pipe.sample(pipe.register(x), 0), "comes at 1"),
    ],
)
def test_a_register_for_which_nothing_would_wait_is_refused(block, message):
    with pytest.raises(TimingError, match=message):
        converted(block)
