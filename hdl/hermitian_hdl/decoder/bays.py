"""The word buffer. Each word in flight has a *bay* there, from its first column in until its last
symbol out."""

from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, literal, module, ram
from hermitian_hdl.decoder.fields import address, column_of, fetched
from hermitian_hdl.decoder.intake import Columns, Ending
from hermitian_hdl.decoder.queues import balance, count_of
from hermitian_hdl.decoder.sizes import Sizes


class Reading(NamedTuple):
    """The place that the reader wants. Its pipeline moves when `ready` is high, and a word is
    `leaving` as it moves past that word's last place."""

    leaving: Wire
    read_column: Wire
    read_row: Wire
    ready: Wire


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


@module("word_buffer")
def word_buffer(
    pipe: Pipe, columns: Columns, ending: Ending, advance: Wire, reading: Reading, sizes: Sizes
) -> tuple[Wire, Wire]:
    """The received words, stored a column at a time, and read a symbol at a time. It stops the
    input while it is full. The second result says that the oldest word can wait no longer."""
    write, sending = columns.storing.timed(None) | ending.is_cut, pipe.under(reading.ready)
    filled, sent = (count_of(pipe, step, sizes.bays) for step in (ending.ends, reading.leaving))
    words = balance(pipe, ending.ends, reading.leaving, sizes.bays)
    # Words that are cut can end on successive clocks, so one more may come after the input stops.
    pipe.load(advance, words < sizes.bays - sizes.never_stall, reset=True)

    write_at = address(pipe, columns.index, filled)
    read_at = address(sending, reading.read_column, sent.timed(0))
    held = fetched(sending, columns.column.timed(None), write_at, read_at, write=write)
    lane, is_past, is_urgent = reading.read_row, None, literal(1, 0)
    if sizes.never_stall:
        lane, is_past = _in_cut_words(sending, ending, filled, sent.timed(0), reading)
        is_urgent = pipe.keep(words >= sizes.deadline, reset=True)
    symbol = sending.register(sending.multiplex(lane, held.split(pipe.basis.width)), clear=is_past)
    return symbol, is_urgent
