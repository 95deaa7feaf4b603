"""The corner turn, or block interleaver: a block of symbols goes into a RAM by rows, and comes out
by columns.

    in:   a0 b0 c0 a1 b1 c1        fast = 3, slow = 2
    out:  a0 a1 b0 b1 c0 c1

The RAM has a *bank* for each of several blocks, so one comes in while another goes out.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import modulo_counter
from hermitian_hdl.circuit import Pipe, Record, Wire, address, field, literal, module, ram


class Cell(NamedTuple):
    """A symbol's address. `fast` counts each symbol that comes in, and `slow` each round of
    those."""

    fast: Wire
    slow: Wire
    bank: Wire


class Addresses(NamedTuple):
    """Where the next symbol is `written`, and which is `read` while the RAM `has_block`.

    Attributes:
        fills: the symbol that is being written ends its block.
        ends_line: the one that is read has the last `slow` of its `fast`.
        is_last: the one that is read ends its block.
    """

    written: Cell
    fills: Wire
    has_room: Wire
    read: Cell
    has_block: Wire
    ends_line: Wire
    is_last: Wire


class Turned(Record):
    """While `valid`, a `symbol`. `closing` comes a clock before the last one of each column."""

    symbol: Wire = field(None)
    valid: Wire = field(1)
    closing: Wire = field(1)


@module("turn_addresses")
def turn_addresses(
    reading: Pipe, write: Wire, fast: int, slow: int, banks: int = 2, cut: Wire | None = None
) -> Addresses:
    """The addresses at which a block is written by rows, and then read by columns on each enabled
    clock. A symbol that comes with a `cut` ends its block early."""
    with reading.untimed as pipe:
        is_cut, held = literal(1, 0) if cut is None else cut, pipe.wire(banks)
        in_fast, fast_is_done = modulo_counter(pipe.on(write), fast, cut)
        in_slow, slow_is_done = modulo_counter(pipe.on(write & (fast_is_done | is_cut)), slow, cut)
        fills = write & ((fast_is_done & slow_is_done) | is_cut)
        written = Cell(in_fast, in_slow, modulo_counter(pipe.on(fills), banks).index)

        has_block = held.bits(0)
        step = pipe.enable & has_block
        out_slow, ends_line = modulo_counter(pipe.on(step), slow)
        out_fast, in_last_line = modulo_counter(pipe.on(step & ends_line), fast)
        is_last = ends_line & in_last_line
        empties = step & is_last
        read = Cell(out_fast, out_slow, modulo_counter(pipe.on(empties), banks).index)

        # The count of full banks is kept as so many ones.
        more = pipe.join([literal(1, 1), held.bits(0, banks - 1)])
        fewer = pipe.padded(held.above(1), above=1)
        pipe.on(fills != empties).load(held, pipe.select(fills, more, fewer), reset=True)
        return Addresses(
            written=written,
            fills=fills,
            has_room=~held.bits(banks - 1),
            read=read,
            has_block=has_block,
            ends_line=ends_line,
            is_last=is_last,
        )


@module("corner_turn")
def corner_turn(pipe: Pipe, x: Wire, valid: Wire, fast: int, slow: int) -> Turned:
    """It turns each block of symbols from rows into columns, and gives it with no gap."""
    time, (x, valid) = pipe.align(x, valid)
    assert time is not None
    write, start = pipe.when(valid).enable.timed(None), time + fast * slow
    turn = turn_addresses(pipe, write, fast, slow)
    written_at, read_at = address(pipe, *turn.written), address(pipe, *turn.read).timed(start)
    symbol = pipe.register(ram(pipe, x.timed(None), written_at, read_at, write=write))
    is_valid = pipe.at(turn.has_block.timed(start), symbol.time, reset=True)
    is_valid.net.resets = True
    closing = pipe.register((turn.has_block & turn.ends_line).timed(start), reset=True)
    return Turned(symbol=symbol, valid=is_valid, closing=closing)
