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


@module("control_check")
def _checked(pipe: Pipe, tdata: Wire, framing: Framing) -> tuple[Wire, Wire, Wire]:
    """Whether a control beat is bad, and if not, its code and its first column."""
    half, most, last_code = pipe.basis.half, framing.columns, len(framing.codes) - 1
    length, number = tdata.bits(0, LENGTH_BITS), tdata.above(LENGTH_BITS)
    columns, width = length.above(half), (most - 1).bit_length()
    code = number.bits(0, last_code.bit_length()) if last_code else literal(1, 0)
    is_short = pipe.multiplex(code, [columns < n >> half for n in framing.least_lengths])
    is_bad = (length.bits(0, half) != 0) | (columns > most) | is_short | (number > last_code)
    if not width:
        return is_bad, code, literal(1, 0)
    first_column = literal(width, most % (1 << width)) - columns.bits(0, width)
    return is_bad, code, first_column


@module("control")
def control(pipe: Pipe, ports: Ports, taken: Wire, framing: Framing) -> Offer:
    """It offers each control beat until that is `taken`. It has room for a spare, so that a frame
    can begin on every clock. A bad beat gives the core's own code and length, which are both 0."""
    tready, always = ports["s_axis_ctrl_tready"], pipe.on(literal(1, 1))
    has_shape, has_spare, accepts = pipe.wire(), pipe.wire(), tready & ports["s_axis_ctrl_tvalid"]
    stays, has_another = has_shape & ~taken, has_spare | accepts
    always.load(has_shape, stays | has_another, reset=True)
    always.load(has_spare, stays & has_another, reset=True)
    always.load(tready, ~(stays & has_another), reset=True)

    def held(x: Wire) -> Wire:
        if x.value is not None:
            return x
        return pipe.on(~stays).keep(pipe.select(has_spare, pipe.on(accepts).keep(x), x))

    is_bad, code, first_column = _checked(pipe, ports["s_axis_ctrl_tdata"], framing)
    always.load(ports["event_bad_control"], accepts & is_bad, reset=True)
    was_bad = held(is_bad)
    return Offer(has_shape, *(pipe.gate(held(x), unless=was_bad) for x in (code, first_column)))
