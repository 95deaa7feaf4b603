"""The words in flight. Each has a *bay*, which is its place in the word buffer, from its first
column in until its last symbol out.

A *cursor* counts words modulo twice the number of places for them, so that all places full differs
from all empty. All but its top bit are the place.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.fields import address, fetched
from hermitian_hdl.decoder.sizes import Sizes


class Inbox(NamedTuple):
    """`received` counts the words whose syndromes are known. `damaged` has a bit for each bay."""

    received: Wire
    damaged: Wire


class Reading(NamedTuple):
    """The place that the reader wants. Its pipeline moves when `ready` is high."""

    sent: Wire
    read_column: Wire
    read_row: Wire
    ready: Wire


def count_of(pipe: Pipe, step: Wire, period: int) -> Wire:
    return counter(pipe.on(step), period, None) if period > 1 else literal(1, 0)


def cursor(pipe: Pipe, step: Wire, places: int) -> Wire:
    return count_of(pipe, step, 2 * places)


def slot_of(words: Wire) -> Wire:
    return words.bits(0, words.width - 1) if words.width > 1 else literal(1, 0)


def turns(pipe: Pipe, step: Wire, engines: int, places: int) -> tuple[Wire, Wire]:
    """The engines take the damaged words in turn. This is the next one, and its cursor."""
    engine = count_of(pipe, step, engines)
    lap = cursor(pipe, step & (engine == engines - 1), places)
    return engine, lap


@module("word_buffer")
def word_buffer(
    pipe: Pipe, column: Wire, storing: Wire, advance: Wire, reading: Reading, sizes: Sizes
) -> Wire:
    """The received words, stored a column at a time, and read a symbol at a time. It stops the
    input while every bay is full."""
    write_column = count_of(pipe, storing, sizes.columns)
    filled = cursor(pipe, storing & (write_column == sizes.columns - 1), sizes.bays)
    pipe.load(advance, filled - reading.sent != sizes.bays, reset=True)

    sending = pipe.under(reading.ready)
    write_at = address(pipe, write_column, slot_of(filled))
    read_at = address(sending, reading.read_column, slot_of(reading.sent).timed(0))
    held = fetched(sending, column, write_at, read_at, write=storing)
    symbol = sending.register(sending.multiplex(reading.read_row, held.split(pipe.basis.width)))
    return symbol
