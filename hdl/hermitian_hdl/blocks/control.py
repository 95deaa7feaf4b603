"""The control stream of `--per-frame`, and what depends on the code that a frame has chosen."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.blocks.stream import Ports
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.framing import Framing
from hermitian_interface.controls import LENGTH_BITS


class Offer(NamedTuple):
    """If it `has_shape`, the number of the next frame's `code`, and the column that begins it."""

    has_shape: Wire
    code: Wire
    first_column: Wire


class Column(NamedTuple):
    """One column of a frame. Only an encoder needs its `parity_count`."""

    index: Wire
    code: Wire
    is_first: Wire
    parity_count: Wire


def own_shape() -> Offer:
    """For a core that has no control stream."""
    return Offer(literal(1, 1), literal(1, 0), literal(1, 0))


def by_code(
    pipe: Pipe, code: Wire, index: Wire, values: Sequence[Sequence[int]], name: str, width: int = 1
) -> Wire:
    """values[code][index]."""
    return pipe.multiplex(code, [pipe.lookup(index, each, name, width) for each in values])


@module("control")
def control(pipe: Pipe, ports: Ports, taken: Wire, framing: Framing) -> Offer:
    """It holds one control beat until that is `taken`. A bad beat gives the core's own code and
    length, which are both numbered 0."""
    tdata, tvalid = ports["s_axis_ctrl_tdata"], ports["s_axis_ctrl_tvalid"]
    tready, has_shape, always = ports["s_axis_ctrl_tready"], pipe.wire(), pipe.on(literal(1, 1))
    accepting = pipe.on(tready & tvalid)
    will_hold = accepting.enable | (has_shape & ~taken)
    always.load(has_shape, will_hold, reset=True)
    always.load(tready, ~will_hold, reset=True)

    half, most, last_code = pipe.basis.half, framing.columns, len(framing.codes) - 1
    length, number = tdata.bits(0, LENGTH_BITS), tdata.above(LENGTH_BITS)
    columns = length.above(half)
    code = number.bits(0, last_code.bit_length()) if last_code else literal(1, 0)
    is_short = pipe.multiplex(code, [columns < n >> half for n in framing.least_lengths])
    is_bad = (length.bits(0, half) != 0) | (columns > most) | is_short | (number > last_code)
    always.load(ports["event_bad_control"], accepting.enable & is_bad, reset=True)

    width, was_bad = (most - 1).bit_length(), accepting.keep(is_bad)
    dropped = (
        literal(width, most % (1 << width)) - columns.bits(0, width) if width else literal(1, 0)
    )
    code, first_column = (pipe.gate(accepting.keep(x), unless=was_bad) for x in (code, dropped))
    return Offer(has_shape, code, first_column)
