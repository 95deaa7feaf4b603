"""The control stream of `--per-frame`, and what depends on the code that a frame has chosen."""

from collections.abc import Sequence

from hermitian_hdl.blocks.axis import Ports
from hermitian_hdl.blocks.stream import Stream, skid_buffer, stage
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.parameters import Parameters
from hermitian_interface.controls import LENGTH_BITS


class Shape(Record):
    """What a control beat chooses: the number of a frame's `code`, and the column that begins it.
    Both are 0 for the core's own code and length."""

    is_bad: Wire = field(1)
    code: Wire = field("code_bits")
    first_column: Wire = field("column_index_bits")


class Column(Record):
    """Which column of a frame is in hand. Only an encoder needs its `parity_count`."""

    index: Wire = field("column_index_bits")
    code: Wire = field("code_bits")
    is_first: Wire = field(1)
    parity_count: Wire = field("row_count_bits")


def own_shapes(pipe: Pipe) -> Stream[Shape]:
    """The core's own code and length for every frame, in a core that has no control stream."""
    zero = literal(1, 0)
    return Stream(literal(1, 1), pipe.wire(), Shape(is_bad=zero, code=zero, first_column=zero))


def by_code(
    pipe: Pipe, code: Wire, index: Wire, values: Sequence[Sequence[int]], name: str, width: int = 1
) -> Wire:
    """values[code][index]."""
    in_code = [pipe.lookup(index, each, name, width) for each in values]
    in_own_code = pipe.multiplex(code, in_code)
    return in_own_code


@module("control_check")
def _checked(pipe: Pipe, tdata: Wire, parameters: Parameters) -> Shape:
    """Whether a control beat is bad, and if not, its code and its first column."""
    half, most, last_code = pipe.basis.half, parameters.columns, len(parameters.codes) - 1
    length, number = tdata.bits(0, LENGTH_BITS), tdata.above(LENGTH_BITS)
    columns, width = length.above(half), parameters.column_index_bits
    code = number.bits(0, parameters.code_bits) if last_code else literal(1, 0)
    is_short = pipe.multiplex(code, [columns < n >> half for n in parameters.least_lengths])
    is_bad = (length.bits(0, half) != 0) | (columns > most) | is_short | (number > last_code)
    first_column = literal(1, 0)
    if most > 1:
        first_column = literal(width, most % (1 << width)) - columns.bits(0, width)
    return Shape(is_bad=is_bad, code=code, first_column=first_column)


@module("control")
def control(pipe: Pipe, ports: Ports, parameters: Parameters) -> Stream[Shape]:
    """The shape of each frame, from s_axis_ctrl. It holds two, so that a frame can begin on every
    clock. A bad beat gives the core's own code and length."""
    tready = ports["s_axis_ctrl_tready"]
    accepts = tready & ports["s_axis_ctrl_tvalid"]
    asked = _checked(pipe, ports["s_axis_ctrl_tdata"], parameters)
    pipe.every_clock.load(ports["event_bad_control"], accepts & asked.is_bad, reset=True)
    held = stage(pipe, skid_buffer(pipe, Stream(accepts, tready, asked)))
    shape = held.payload.replace(
        code=pipe.gate(held.payload.code, unless=held.payload.is_bad),
        first_column=pipe.gate(held.payload.first_column, unless=held.payload.is_bad),
    )
    return held._replace(payload=shape)
