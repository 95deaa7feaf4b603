"""The decoder's input: from beats to columns, and what each word lacks.

Zeros complete a short frame, one on each clock. A core that never stalls cannot keep the next
frame waiting for that. So if one begins too soon, the short word is *cut* off where it is.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.axis import Ports, Received, in_tower_basis
from hermitian_hdl.blocks.columns import deserialize
from hermitian_hdl.blocks.control import Shape, control, own_shapes
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.fields import column_of, level_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits


class Columns(NamedTuple):
    """While `storing`, a whole `column`, with a bit for each of its symbols that is `erased`.
    The `index` also holds as a word is cut."""

    column: Wire
    storing: Wire
    erased: Wire
    index: Wire
    is_first: Wire


class Ending(NamedTuple):
    """A word `ends` as its last column is stored, or else as it is cut.

    Attributes:
        is_uncorrectable: so many symbols are missing or erased that it must be flagged.
        last_filled: a position. Only in a word that is cut is it not n − 1.
        code, first_column: the word's shape. They hold for each of its columns too.
        must_wait: the word that is about to end may not do so on the next clock.
    """

    ends: Wire
    is_cut: Wire
    is_uncorrectable: Wire
    has_erasures: Wire
    last_filled: Wire
    code: Wire
    first_column: Wire
    must_wait: Wire


class _Position(NamedTuple):
    """At a `step`, the `position` is filled. Its symbol `is_present` unless missing or erased.
    The word's `code` and `first_column` follow a clock later."""

    step: Wire
    is_present: Wire
    cuts: Wire
    position: Wire
    is_first: Wire
    is_final: Wire
    code: Wire
    first_column: Wire


@module("input_stage", holds_delays=True)
def _input_stage(
    pipe: Pipe, ports: Ports, shapes: Stream[Shape], sizes: Sizes
) -> tuple[_Position, Received]:
    """It fills each position of a word from s_axis, or with zeros, and changes the symbols to the
    tower basis."""
    tvalid, tlast, n = ports["s_axis_tvalid"], ports["s_axis_tlast"], sizes.code.n
    padding, at_end, at_start = pipe.wire(), pipe.wire(), pipe.wire(start=1)
    upcoming = pipe.number(bits(n - 1))
    if ports["s_axis_tlast"].value == 0:  # its frames are always whole
        padding = literal(1, 0)
    is_open = literal(1, 1) if sizes.never_stall else ~padding
    is_open &= shapes.valid | ~(at_start | padding)
    pipe.drive(ports["s_axis_tready"], pipe.enable & is_open)
    takes = tvalid & is_open
    step = (takes if sizes.per_frame else tvalid) | padding
    cuts = takes & padding if sizes.never_stall else literal(1, 0)
    is_first, is_final = at_start | cuts, at_end & ~cuts
    position = pipe.gate(upcoming, unless=cuts)
    if shapes.payload.first_column.value is None:
        first = pipe.padded(shapes.payload.first_column, below=pipe.basis.half)
        position = pipe.select(is_first, first, upcoming)
    stepping = pipe.on(pipe.enable & step)
    stepping.load(upcoming, position + 1, reset=True, clear=is_final)
    stepping.load(at_end, position == n - 2, reset=True)
    stepping.load(at_start, is_final, reset=True)
    if padding.value is None:
        stepping.load(padding, (tlast | ~takes) & ~is_final, reset=True)
    is_early = pipe.enable & takes & tlast & ~is_final
    pipe.every_clock.load(ports["event_short_frame"], is_early, reset=True)
    pipe.mark_pace(step.timed(0))
    data = pipe.register(pipe.mask(in_tower_basis(pipe, ports).timed(0), when=takes))
    received = Received(pipe.sample(data, 1).timed(1), pipe.delay(step.timed(0), 1, reset=True))
    is_present = takes & ~ports.get("s_axis_tuser", literal(1, 0))
    pipe.drive(shapes.ready, stepping.enable & is_first)
    shape = shapes.payload.map(pipe.on(shapes.ready).keep)
    filled = _Position(
        step=step,
        is_present=is_present,
        cuts=cuts,
        position=position,
        is_first=is_first,
        is_final=is_final,
        code=shape.code,
        first_column=shape.first_column,
    )
    return filled, received


@module("pacing")
def _is_too_soon(pipe: Pipe, ends: Wire, filled: _Position, sizes: Sizes) -> Wire:
    """Whether the word before may still be on its way to an engine, if another ends on the next
    clock. Only a shorter word can follow so soon."""
    delivering = [code.row_checks[0] * sizes.q - 2 for code in sizes.codes]
    clocks = pipe.lookup(filled.code, delivering, "delivering", bits(sizes.delivery))
    if sizes.with_erasures and sizes.columns > 2:
        columns = literal(clocks.width, sizes.columns) - filled.first_column
        clocks = pipe.select(columns > clocks + 2, columns - 2, clocks)
    left = pipe.number(clocks.width)
    is_soon = ends | (left != 0)
    pipe.on(is_soon).load(left, pipe.select(ends, pipe.keep(clocks), left - 1), reset=True)
    return is_soon


@module("ending")
def _ending(pipe: Pipe, filled: _Position, sizes: Sizes) -> Ending:
    """It counts the symbols that are neither missing nor erased, and gives its account two clocks
    after a word's last position."""
    present, n = pipe.number(bits(sizes.code.n)), sizes.code.n
    so_far = pipe.gate(present, unless=filled.is_first)
    if filled.first_column.value is None:  # the dropped columns are present zeros
        so_far = pipe.select(filled.is_first, pipe.resized(filled.position, present.width), present)
    pipe.on(pipe.enable & filled.step).load(present, so_far + filled.is_present)
    fewest = [n - each.most_lost for each in sizes.of_codes]
    is_uncorrectable = pipe.keep(
        present < pipe.lookup(filled.code, fewest, "fewest_present", present.width)
    )
    has_erasures = pipe.keep(present != n) if sizes.with_erasures else literal(1, 0)
    is_cut = pipe.enable & pipe.keep(filled.cuts, reset=True)
    is_whole = pipe.enable & pipe.delay(filled.step & filled.is_final, 2, reset=True)
    ends, last_filled = is_whole | is_cut, pipe.delay(filled.position, 2)
    code, first_column, must_wait = (
        pipe.keep(filled.code),
        pipe.keep(filled.first_column),
        literal(1, 0),
    )
    if sizes.per_frame and not sizes.never_stall:
        will_end = pipe.keep(filled.step & filled.is_final, reset=True)
        will_be_due = pipe.select(pipe.enable, will_end, pipe.keep(will_end, reset=True))
        must_wait = will_be_due & _is_too_soon(pipe, ends, filled, sizes)
    return Ending(
        ends, is_cut, is_uncorrectable, has_erasures, last_filled, code, first_column, must_wait
    )


@module("erasure_collector")
def _erased(pipe: Pipe, is_present: Wire, arrived: Wire, q: int) -> Wire:
    """A bit for each symbol of the column."""
    erased, newest = pipe.wire(q), pipe.keep(~is_present)
    pipe.on(pipe.enable & arrived).load(erased, pipe.join([erased.above(1), newest]))
    return erased


def receive(pipe: Pipe, ports: Ports, sizes: Sizes) -> tuple[Columns, Ending]:
    """The columns and the ending come two clocks after the latest position in them."""
    shapes = control(pipe, ports, sizes) if sizes.per_frame else own_shapes(pipe)
    q, (filled, (data, arrived)) = sizes.q, _input_stage(pipe, ports, shapes, sizes)
    closing = filled.step & (column_of(pipe, filled.position) == q - 1)
    column, load, _ = deserialize(pipe, data, arrived, closing)
    ending = _ending(pipe, filled, sizes)
    erased = _erased(pipe, filled.is_present, arrived, q) if sizes.with_erasures else literal(q, 0)
    index = level_of(pipe, ending.last_filled) if sizes.columns > 1 else literal(1, 0)
    storing = pipe.sample(pipe.enable & load, load.time).timed(load.time)
    storing.net.timed_by = None
    return Columns(column, storing, erased, index, index == ending.first_column), ending
