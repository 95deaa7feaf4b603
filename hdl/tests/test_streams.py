"""Records, the three buffers of a stream, and state machines."""

import random
import re

import pytest
from myhdl import enum

from hdl.tests.rig import Rig
from hermitian_hdl.blocks.stream import Stream, fifo, skid_buffer, stage
from hermitian_hdl.circuit import Record, Wire, field, literal, module


class Symbol(Record):
    value: Wire = field("symbol_bits")
    last: Wire = field(1)


@pytest.mark.parametrize(
    ("widths", "error", "message"),
    [
        ({"value": 4}, TypeError, "missing .* 'last'"),
        ({"value": 4, "last": 1, "first": 1}, TypeError, "unexpected .* 'first'"),
        ({"value": 1, "last": 4}, ValueError, "Symbol.value must have 4 bits, not 1"),
    ],
)
def test_a_wrong_or_missing_field_is_refused(widths, error, message):
    rig = Rig(4)
    with rig.pipe, pytest.raises(error, match=message):
        Symbol(**{name: rig.input(width) for name, width in widths.items()})


def test_a_record_takes_no_field_by_position_and_only_constants_that_fit():
    rig = Rig(4)
    with rig.pipe:
        symbol = Symbol(value=literal(1, 0), last=rig.input())
        with pytest.raises(TypeError, match="positional"):
            Symbol(rig.input(4), rig.input())
        with pytest.raises(ValueError, match="must have 1 bits, not 2"):
            symbol.replace(last=literal(2, 2))
        with pytest.raises(TypeError, match="must be a wire, not 1"):
            symbol.replace(last=1)


BUFFERS = {"stage": stage, "skid": skid_buffer, "fifo": lambda *given: fifo(*given, 3).output}


def passed_through(buffer, offering, taking):
    """The clock of each transfer in and out. It checks their order, and that an offer holds."""
    rig, rng, clocks_in, clocks_out = Rig(4), random.Random(1), [], []
    valid, value, last, ready = (rig.input(width, None) for width in (1, 4, 1, 1))
    source = Stream(valid, rig.pipe.wire(), rig.record_of(Symbol, value=value, last=last))
    sink = BUFFERS[buffer](rig.pipe, source)
    rig.pipe.drive(sink.ready, ready)

    def script(found):
        yield []
        offers = waits = False
        for clock in range(200):
            offers, takes = offers or rng.random() < offering, taking(clock, rng)
            number = len(clocks_in)
            yield [(valid, offers), (value, number % 16), (last, number % 3 == 0), (ready, takes)]
            assert found.at(sink.valid) or not waits
            if found.at(sink.valid):
                seen = found.at(sink.payload.value), found.at(sink.payload.last)
                assert seen == (len(clocks_out) % 16, len(clocks_out) % 3 == 0)
                if takes:
                    clocks_out.append(clock)
            waits = found.at(sink.valid) and not takes
            if offers and found.at(source.ready):
                clocks_in.append(clock)
                offers = False

    rig.record([source.ready, sink.valid, *sink.payload.wires.values()], script)
    return clocks_in, clocks_out


@pytest.mark.parametrize("buffer", BUFFERS)
@pytest.mark.parametrize(("offering", "taking"), [(0.9, 0.3), (0.3, 0.9), (0.6, 0.6)])
def test_a_buffer_loses_and_repeats_nothing(buffer, offering, taking):
    clocks_in, clocks_out = passed_through(buffer, offering, lambda _, rng: rng.random() < taking)
    assert 30 < len(clocks_out) <= len(clocks_in) <= len(clocks_out) + 4


@pytest.mark.parametrize(
    ("buffer", "latency", "room"), [("stage", 1, 1), ("skid", 0, 1), ("fifo", 2, 3)]
)
def test_a_buffer_has_its_latency_and_its_room_and_keeps_the_full_rate(buffer, latency, room):
    assert passed_through(buffer, 1, lambda *_: True) == ([*range(200)], [*range(latency, 200)])
    assert passed_through(buffer, 1, lambda *_: False) == ([*range(room)], [])


Light = enum("RED", "GREEN", "AMBER")


@module("light")
def light(pipe, go):
    """A block for the tests."""
    state = pipe.state(Light)

    @pipe.clocked(reset=True)
    def control():
        if state == Light.RED:
            if go:
                state.next = Light.GREEN
        elif state == Light.GREEN:
            state.next = Light.AMBER
        else:
            state.next = Light.RED

    return state != Light.RED


def test_a_state_machine_starts_in_its_first_state():
    rig = Rig(2)
    go = rig.input(time=None)
    lit = light(rig.pipe, go)
    found = rig.record([lit], lambda _: ([(go, clock == 1)] for clock in range(6)))
    assert found.strobes(lit) == [2, 3]


def test_a_state_machine_becomes_a_case_on_named_states():
    rig = Rig(2, flat=False)
    text = rig.verilog(light(rig.pipe, rig.input(name="go")))
    declared = re.findall(r"localparam \[1:0] (\w+) = 2'h(\d);", text)
    assert declared == [("RED", "0"), ("GREEN", "1"), ("AMBER", "2")]
    assert re.search(r"state <= RED;.*case \(state\)\s+RED: begin.*GREEN: begin", text, re.DOTALL)


@pytest.mark.parametrize(
    "misuse",
    [lambda x: x == 0, lambda x: x + 1, lambda x: x == enum("RED", "BLUE").RED],
)
def test_a_state_is_compared_only_with_its_own_items(misuse):
    with Rig(2).pipe as pipe, pytest.raises(TypeError, match="an item of its own enum"):
        misuse(pipe.state(Light))
