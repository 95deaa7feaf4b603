"""The words in flight. Each has a *bay*, which is its place in the buffers, from its first
column in until its last symbol out.

A *cursor* counts words modulo twice the number of bays, so that a full buffer differs from an
empty one. All but its top bit are the bay.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.sizes import Sizes


class Inbox(NamedTuple):
    """`received` counts the words whose syndromes are stored. `damaged` has a bit for each bay."""

    received: Wire
    damaged: Wire


class Reading(NamedTuple):
    """The place that the sender wants next. Its pipeline moves when `ready` is high."""

    sent: Wire
    read_column: Wire
    read_row: Wire
    ready: Wire


def cursor(pipe: Pipe, step: Wire, sizes: Sizes) -> Wire:
    return counter(pipe.on(step), 2 * sizes.bays, None)


def bay_of(words: Wire) -> Wire:
    return words.bits(0, words.width - 1)


def next_word(pipe: Pipe, inbox: Inbox, words: Wire) -> tuple[Wire, Wire]:
    """Whether the word at this cursor has arrived, and if so whether it is damaged."""
    arrived = pipe.invert(pipe.equal(inbox.received, words))
    return arrived, pipe.multiplex(bay_of(words), inbox.damaged.split())


@module("word_buffer")
def word_buffer(
    pipe: Pipe, column: Wire, load: Wire, advance: Wire, reading: Reading, sizes: Sizes
) -> Wire:
    """The received words, stored a column at a time, and read a symbol at a time two clocks after
    the address. It stops the input while every bay is full."""
    storing = pipe.both(advance, load)
    write_column = counter(pipe.on(storing), sizes.columns, None)
    filled = cursor(pipe, pipe.both(storing, pipe.equal(write_column, sizes.columns - 1)), sizes)
    full = pipe.equal(pipe.minus(filled, reading.sent), sizes.bays)

    @pipe.clocked(reset=True)
    def admit() -> None:
        advance.next = not full

    sending = pipe.on(reading.ready)
    write_at = pipe.join([write_column, bay_of(filled)])
    read_at = pipe.join([reading.read_column, bay_of(reading.sent)])
    stored = sending.memory(column, write_at, read_at, write=storing)
    chosen = sending.multiplex(sending.register(reading.read_row), stored.split(pipe.basis.width))
    symbol = sending.register(chosen)
    return symbol
