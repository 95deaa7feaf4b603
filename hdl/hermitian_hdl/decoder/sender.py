"""The decoder's last stage: a walk over the stored word that adds its errors.

    reader ─┬─▶ word buffer ──────▶ sender
            └─▶ engines' errors ──▶

Times here count the clocks on which the output is ready, from the reader's position on.
"""

from typing import NamedTuple

from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.bays import Inbox, Reading, cursor, slot_of, turns
from hermitian_hdl.decoder.fields import all_at, column_of, timed
from hermitian_hdl.decoder.finisher import Request, Verdict
from hermitian_hdl.decoder.sizes import Sizes, bits
from hermitian_hdl.decoder.timing import latencies


class Turn(NamedTuple):
    """While `busy`, the word that is being sent. `count` is zero unless it was corrected."""

    busy: Wire
    is_damaged: Wire
    count: Wire
    engine: Wire
    is_final: Wire


class Sent(NamedTuple):
    message: Wire
    valid: Wire
    last: Wire
    user: Wire


@module("turn")
def _turn(
    pipe: Pipe, inbox: Inbox, verdicts: list[Verdict], is_final: Wire, ready: Wire, sizes: Sizes
) -> tuple[Turn, Wire, Wire]:
    """It takes up the next word as the one before ends. A clean word is due at once, and a damaged
    one when its engine has judged it. That is worked out a clock ahead, which even the shortest
    word allows. The other results are as in a `Request`."""
    busy, starting, next_is_damaged = pipe.wire(resets=True), pipe.wire(), pipe.wire()
    started = cursor(pipe, starting, sizes.bays)
    damaged = pipe.multiplex(slot_of(started), inbox.damaged.split())
    pipe.load(next_is_damaged, damaged)
    next_engine, lap = turns(pipe, starting & next_is_damaged, sizes.engines, sizes.results)
    judged = pipe.multiplex(next_engine, [verdict.judged for verdict in verdicts])
    corrected = pipe.multiplex(next_engine, [verdict.corrected for verdict in verdicts])
    due = pipe.keep((inbox.received != started) & (judged | ~damaged) & ~starting, reset=True)
    next_count = pipe.keep(corrected, clear=~damaged)
    free = pipe.on((ready & is_final) | ~busy)
    pipe.drive(starting, free.enable & due)
    free.load(busy, due, reset=True)
    is_damaged, count = free.keep(due & next_is_damaged), free.keep(next_count, clear=~due)
    engine, slot = free.keep(next_engine), free.keep(slot_of(lap))
    return Turn(busy, is_damaged, count, engine, is_final), lap, slot


@module("reader")
def reader(
    pipe: Pipe, inbox: Inbox, verdicts: list[Verdict], ready: Wire, sizes: Sizes
) -> tuple[Turn, Reading, Request, list[Wire]]:
    """It walks each word as far as its last message symbol, a position a clock. The last result
    tells each engine when one of its results has been used."""
    final = int(sizes.code.info_positions[-1])
    position, is_final = pipe.number(bits(sizes.code.n - 1)), pipe.wire(start=final == 0)
    turn, lap, slot = _turn(pipe, inbox, verdicts, is_final, ready, sizes)
    stepping = pipe.on(ready & turn.busy)
    stepping.load(position, position + 1, reset=True, clear=is_final)
    stepping.load(is_final, ~is_final & (position == final - 1) if final else is_final, reset=True)
    ending = stepping.enable & is_final
    frees = (ending & turn.is_damaged & (turn.engine == number) for number in range(sizes.engines))
    used = [pipe.keep(each, reset=True) for each in frees]
    sent, row = cursor(pipe, ending, sizes.bays), column_of(pipe, position).timed(0)
    column = (position.above(row.width) if sizes.columns > 1 else literal(1, 0)).timed(0)
    reading, request = Reading(sent, column, row, ready), Request(lap, slot, column, row, ready)
    return timed(turn, 0), reading, request, used


@module("sender")
def sender(
    sending: Pipe, turn: Turn, reading: Reading, symbol: Wire, errors: list[Wire], sizes: Sizes
) -> Sent:
    """It adds the error that the word's engine has found to each symbol, and drops the parity."""
    rows = [sizes.q - parity for parity in sizes.code.parity_counts]
    message_rows = sending.lookup(reading.read_column, rows, "message_rows", bits(sizes.q))
    is_message = reading.read_row < sending.register(message_rows)
    valid, is_corrected = turn.busy & is_message, turn.count != 0
    correction = sending.register(sending.multiplex(turn.engine, errors), clear=~is_corrected)
    user = sending.join([turn.is_damaged & ~is_corrected, turn.count])
    beat = all_at(sending, Sent(symbol ^ correction, valid, turn.is_final, user), latencies.SENDING)
    return beat
