"""The word buffer. Each word in flight has a *slot* there, from its first column in until its last
symbol out.

If frames differ in length and the input may never wait, many short ones can follow a long one. So
there the buffer is a *ring* of columns, and each word takes only as many as it has.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import fill_level, step_count
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.fields import column_of, fetched
from hermitian_hdl.decoder.input_stage import Columns, Ending
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.parameters import bits


class Reading(NamedTuple):
    """The place that the reader wants. Its pipeline moves when `ready` is high, and a word is
    `leaving` as it moves past that word's last place. `leaves_column` is the same for a column."""

    leaving: Wire
    read_column: Wire
    read_row: Wire
    ready: Wire
    leaves_column: Wire


@module("cut_words")
def _in_cut_words(
    sending: Pipe, ending: Ending, filled: Wire, sent: Wire, reading: Reading
) -> tuple[Wire, Wire]:
    """The lane that has a row's symbol, and whether the word was cut before it. The last symbols
    of such a word have not moved all the way down their column."""
    last = ram(sending, ending.last_filled, filled, sent, write=ending.ends)
    position = address(sending, reading.read_row, reading.read_column)
    is_in_last = (position | (sending.basis.curve.q - 1)) >= last
    shortfall = sending.gate(~column_of(sending, last), when=is_in_last)
    lane, is_past = sending.register(reading.read_row + shortfall), position > last
    return lane, sending.register(is_past)


@module("ring_place")
def _in_ring(pipe: Pipe, step: Wire, ends_word: Wire, column: Wire, sizes: Sizes) -> Wire:
    """A pointer into the ring. It moves on by a column, or else past all that the word has left."""
    place = pipe.number(bits(sizes.buffer_slots * sizes.columns - 1) + 1)
    left = literal(place.width, sizes.columns) - column.timed(None)
    stride = pipe.select(ends_word, left, literal(place.width, 1))
    pipe.on(step).load(place, place + stride, reset=True)
    return place


@module("ring")
def _ring(
    pipe: Pipe, columns: Columns, ending: Ending, write: Wire, reading: Reading, sizes: Sizes
) -> tuple[Wire, Wire, Wire, Wire]:
    """Where to write and to read, whether it has room, and whether it is filled to its deadline.
    Those two are a clock behind, so three more words may be cut before the input stops."""
    newest = _in_ring(pipe, write, ending.is_cut, columns.index, sizes)
    oldest = _in_ring(pipe, reading.leaves_column, reading.leaving, reading.read_column, sizes)
    write_at, read_at = (place.bits(0, place.width - 1) for place in (newest, oldest.timed(0)))
    level = pipe.keep(newest - oldest, reset=True)
    has_room = level < (sizes.buffer_slots - 3) * sizes.columns
    return write_at, read_at, has_room, level >= sizes.deadline * sizes.columns


@module("word_buffer")
def word_buffer(
    pipe: Pipe, columns: Columns, ending: Ending, advance: Wire, reading: Reading, sizes: Sizes
) -> tuple[Wire, Wire]:
    """The received words, stored a column at a time, and read a symbol at a time. It stops the
    input while it is full.

    It returns the `symbol`, and `is_almost_full`, which says that the oldest word can wait no
    longer.
    """
    write, sending = columns.storing.timed(None) | ending.is_cut, pipe.under(reading.ready)
    filled, sent = (step_count(pipe, x, sizes.most_words) for x in (ending.ends, reading.leaving))
    if sizes.has_ring:
        write_at, read_at, has_room, is_late = _ring(pipe, columns, ending, write, reading, sizes)
    else:
        words = fill_level(pipe, ending.ends, reading.leaving, sizes.buffer_slots)
        # Words that are cut can end on successive clocks, so one more may come after it stops.
        has_room = words < (sizes.buffer_slots - 1 if sizes.never_stall else sizes.buffer_slots)
        is_late = words >= sizes.deadline if sizes.never_stall else literal(1, 0)
        write_at = address(pipe, columns.index, filled)
        read_at = address(sending, reading.read_column, sent.timed(0))
    pipe.load(advance, has_room & ~ending.must_wait, reset=True)

    held = fetched(sending, columns.column.timed(None), write_at, read_at, write=write)
    lane, is_past, is_almost_full = reading.read_row, None, literal(1, 0)
    if ending.is_cut.value is None:
        lane, is_past = _in_cut_words(sending, ending, filled, sent.timed(0), reading)
    if sizes.never_stall:
        is_almost_full = pipe.keep(is_late, reset=True)
    symbol = sending.register(sending.multiplex(lane, held.split(pipe.basis.width)), clear=is_past)
    return symbol, is_almost_full
