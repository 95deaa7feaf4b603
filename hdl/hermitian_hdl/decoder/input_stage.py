"""The decoder's input: from beats to symbols and columns, and what each word lacks.

Zeros complete a short frame, one on each clock. A core that never stalls cannot keep the next
frame waiting for that. So if one begins too soon, the short word is *cut* off where it is.

Inside the receiver, a beat may come with `restart`. It then begins a word, and one that is not yet
complete is forgotten.
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.axis import Ports, Received, in_tower_basis
from hermitian_hdl.blocks.columns import deserialize
from hermitian_hdl.blocks.control import Shape, control, own_shapes
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits

State = enum("RECEIVING", "PADDING")


class Shaped(Record):
    """What goes with a word through every stage: its code, and the column that begins it."""

    code: Wire = field("code_bits")
    first_column: Wire = field("column_index_bits")


class Place(Shaped):
    """While `valid`, a `position` of a word."""

    valid: Wire = field(1)
    is_first: Wire = field(1)
    is_final: Wire = field(1)
    position: Wire = field("position_bits")


class Column(Record):
    """While `valid`, a whole column of `symbols`, with a bit for each that is `erased`."""

    valid: Wire = field(1)
    symbols: Wire = field(None)
    erased: Wire = field("q")
    index: Wire = field("column_index_bits")
    is_first: Wire = field(1)


class Ending(Shaped):
    """It is `valid` with a word's last column, or else as the word is cut after its `last_filled`
    position. The word `is_uncorrectable` if too many symbols are missing or erased. Its shape holds
    for each of its columns too. It `stops_short` if it is cut or forgotten."""

    valid: Wire = field(1)
    is_cut: Wire = field(1)
    stops_short: Wire = field(1)
    is_uncorrectable: Wire = field(1)
    has_erasures: Wire = field(1)
    last_filled: Wire = field("position_bits")


class Word(NamedTuple):
    """Each `symbol` and its `place` come a clock after their beat, and the rest a clock later."""

    symbol: Wire
    place: Place
    column: Column
    ending: Ending


class _Filled(NamedTuple):
    """A place whose symbol `is_present` unless it is missing or erased. It `cuts` the word before
    if that was not complete, or else `overwrites` it. The word's shape, and the `symbol`, follow a
    clock later."""

    place: Place
    is_present: Wire
    cuts: Wire
    overwrites: Wire
    symbol: Received


@module("input_stage", holds_delays=True)
def _input_stage(pipe: Pipe, ports: Ports, shapes: Stream[Shape], sizes: Sizes) -> _Filled:
    """It fills each position of a word from s_axis, or with zeros, and changes the symbols to the
    tower basis.

    State      Meaning
    RECEIVING  Each position takes a beat.
    PADDING    The frame has ended early, so zeros fill the rest of its word.
    """
    tvalid, tlast, n = ports["s_axis_tvalid"], ports["s_axis_tlast"], sizes.code.n
    state, at_end, at_start = pipe.state(State), pipe.wire(), pipe.wire(start=1)
    padding = state == State.PADDING if tlast.value is None else literal(1, 0)
    has_shape = shapes.valid | ~(at_start | padding)
    is_open = has_shape if sizes.never_stall else has_shape & ~padding
    takes = tvalid & is_open
    fills = (takes if sizes.per_frame else tvalid) | padding
    cuts = takes & padding if sizes.never_stall else literal(1, 0)
    restarts = ports.get("restart", literal(1, 0))
    begins = cuts | restarts
    is_first, is_final, steps = at_start | begins, at_end & ~begins, pipe.enable & fills

    @pipe.clocked(reset=True)
    def control() -> None:
        if steps:
            if state == State.RECEIVING:
                if tlast and not is_final:
                    state.next = State.PADDING
            elif state == State.PADDING:
                if is_final or (takes and not tlast):
                    state.next = State.RECEIVING
            else:
                state.next = State.RECEIVING

    upcoming, stepping = pipe.number(sizes.position_bits), pipe.on(steps)
    first = pipe.padded(shapes.payload.first_column, below=sizes.row_bits)
    first = pipe.resized(first, upcoming.width)
    position = pipe.select(is_first if sizes.per_frame else begins, first, upcoming)
    stepping.load(upcoming, position + 1, reset=True, clear=is_final)
    stepping.load(at_end, position == n - 2, reset=True)
    stepping.load(at_start, is_final, reset=True)
    is_early = pipe.enable & takes & tlast & ~is_final
    pipe.every_clock.load(ports["event_short_frame"], is_early, reset=True)
    pipe.drive(ports["s_axis_tready"], pipe.enable & is_open)
    pipe.drive(shapes.ready, steps & is_first)
    shape = shapes.payload.map(pipe.on(shapes.ready).keep)

    pipe.mark_pace(fills.timed(0))
    data = pipe.register(pipe.mask(in_tower_basis(pipe, ports).timed(0), when=takes))
    place = Place.of(shape, valid=fills, is_first=is_first, is_final=is_final, position=position)
    is_present = takes & ~ports.get("s_axis_tuser", literal(1, 0))
    symbol = Received(
        data=pipe.sample(data, 1).timed(1), valid=pipe.at(fills.timed(0), 1, reset=True)
    )
    overwrites = steps & restarts & ~at_start
    return _Filled(place, is_present=is_present, cuts=cuts, overwrites=overwrites, symbol=symbol)


@module("ending")
def _ending(pipe: Pipe, filled: _Filled, sizes: Sizes) -> Ending:
    """It counts the symbols that are neither missing nor erased, and gives its account two clocks
    after a word's last position."""
    present, n, place = pipe.number(bits(sizes.code.n)), sizes.code.n, filled.place
    dropped = place.position if sizes.per_frame else literal(1, 0)  # those are present zeros
    so_far = pipe.select(place.is_first, pipe.resized(dropped, present.width), present)
    fills = pipe.enable & place.valid
    pipe.on(fills).load(present, so_far + filled.is_present)
    least = [n - each.most_lost for each in sizes.of_codes]
    fewest = pipe.lookup(place.code, least, "fewest_present", present.width)
    completes = place.valid & place.is_final
    was_completed = pipe.delay(completes, 2, reset=True)
    was_cut = pipe.keep(filled.cuts, reset=True)
    is_cut = pipe.enable & was_cut
    return Ending(
        valid=pipe.enable & (was_completed | was_cut),
        is_cut=is_cut,
        stops_short=is_cut | pipe.keep(filled.overwrites, reset=True),
        is_uncorrectable=pipe.keep(present < fewest),
        has_erasures=pipe.keep(present != n) if sizes.with_erasures else literal(1, 0),
        last_filled=pipe.delay(place.position, 2),
        code=pipe.keep(place.code),
        first_column=pipe.keep(place.first_column),
    )


@module("erasure_collector")
def _erased(pipe: Pipe, is_present: Wire, arrived: Wire, q: int) -> Wire:
    """A bit for each symbol of the column."""
    erased, newest = pipe.wire(q), pipe.keep(~is_present)
    pipe.on(pipe.enable & arrived).load(erased, pipe.join([erased.above(1), newest]))
    return erased


def receive(pipe: Pipe, ports: Ports, sizes: Sizes) -> Word:
    shapes = control(pipe, ports, sizes) if sizes.per_frame else own_shapes(pipe)
    q, filled = sizes.q, _input_stage(pipe, ports, shapes, sizes)
    symbol, arrived = filled.symbol.data, filled.symbol.valid
    closing = filled.place.valid & (remainder(filled.place.position, q) == q - 1)
    collected, ending = deserialize(pipe, symbol, arrived, closing), _ending(pipe, filled, sizes)
    with pipe.untimed:  # the stages after this one never stall, so they take each column once
        is_whole = pipe.enable & collected.load
    index, erased = quotient(ending.last_filled, q), literal(q, 0)
    if sizes.with_erasures:
        erased = _erased(pipe, filled.is_present, arrived, q)
    valid, is_first = is_whole.timed(collected.load.time), index == ending.first_column
    column = Column(
        valid=valid, symbols=collected.column, erased=erased, index=index, is_first=is_first
    )
    takes_slot = filled.place.is_first & ~filled.overwrites
    place = filled.place.replace(is_first=takes_slot).timed(0)
    place = place.replace(valid=arrived, first_column=filled.place.first_column.timed(1))
    return Word(symbol=symbol, place=place.at(1), column=column, ending=ending)
