"""The decoder's last stage: a walk over the stored word that adds its errors.

    reader ─┬─▶ word buffer ──────▶ corrector
            └─▶ engines' errors ──▶

Times here count the clocks on which the output is ready, from the reader's position on.
"""

from typing import NamedTuple

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.stream import Stream, fifo
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.chien_forney import Request, Verdict
from hermitian_hdl.decoder.dispatch import Descriptor
from hermitian_hdl.decoder.fields import all_at, column_of, timed
from hermitian_hdl.decoder.pointers import engine_pointers, slot_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.word_buffer import Reading
from hermitian_hdl.parameters import bits


class Turn(NamedTuple):
    """While `busy`, the word that is being sent. Its errors are in a `slot` of its `engine`."""

    busy: Wire
    is_final: Wire
    has_engine: Wire
    is_flagged: Wire
    count: Wire
    is_late: Wire
    engine: Wire
    slot: Wire
    code: Wire


class Sent(NamedTuple):
    message: Wire
    valid: Wire
    last: Wire
    user: Wire


@module("turn")
def _turn(
    pipe: Pipe,
    descriptors: Stream[Descriptor],
    verdicts: list[Verdict],
    is_almost_full: Wire,
    is_final: Wire,
    ready: Wire,
    sizes: Sizes,
) -> tuple[Turn, list[Wire], Descriptor]:
    """It takes up the next word as the one before ends. A word with an engine is due when that has
    judged it, or when the buffer is almost full. That is worked out a clock ahead, which even the
    shortest word allows.

    It returns the `turn`, each engine's result `pointers`, and the `upcoming` word's descriptor.
    """
    busy, queued = pipe.wire(resets=True), fifo(pipe, descriptors, sizes.most_words).output
    starting, oldest = queued.ready, queued.payload
    needs_engine, is_flagged, is_late = oldest.needs_engine, oldest.is_flagged, oldest.is_late
    engine = oldest.engine
    judged, is_right, count = (pipe.multiplex(engine, each) for each in zip(*verdicts, strict=True))
    waits, is_corrected = needs_engine & ~judged, needs_engine & judged & is_right
    due = pipe.keep(queued.valid & (~waits | is_almost_full) & ~starting, reset=True)
    has_engine, engine = pipe.keep(needs_engine), pipe.keep(engine)
    is_flagged = pipe.keep(pipe.select(needs_engine, ~is_corrected, is_flagged | is_late))
    count = pipe.keep(count, clear=~is_corrected)
    is_late = pipe.keep(pipe.select(needs_engine, waits, is_late)) if sizes.never_stall else is_late

    free = pipe.on((ready & is_final) | ~busy)
    pipe.drive(starting, free.enable & due)
    free.load(busy, due, reset=True)
    pointers = engine_pointers(
        pipe, starting & has_engine, engine, sizes.engines, sizes.result_places
    )
    slot = pipe.multiplex(engine, [slot_of(pointer, sizes.results) for pointer in pointers])
    code, first_column = pipe.keep(oldest.code), pipe.keep(oldest.first_column)
    word = map(free.keep, (has_engine, is_flagged, count, is_late, engine, slot, code))
    upcoming = Descriptor(
        needs_engine=has_engine,
        is_flagged=is_flagged,
        is_late=is_late,
        engine=engine,
        code=code,
        first_column=first_column,
    )
    return Turn(busy, is_final, *word), pointers, upcoming


def _walk_from_descriptor(
    pipe: Pipe, position: Wire, turn: Turn, upcoming: Descriptor, ready: Wire, sizes: Sizes
) -> None:
    """Drive the `position`, and whether it is final, for words that differ in shape."""
    q, finals = sizes.q, [int(code.info_positions[-1]) for code in sizes.codes]
    first = pipe.resized(pipe.padded(upcoming.first_column, below=pipe.basis.half), position.width)
    is_alone = pipe.multiplex(upcoming.code, [(first == x) & (x % q == 0) for x in finals])
    is_next = pipe.multiplex(turn.code, [(position == max(x - 1, 0)) for x in finals])
    moving, is_free = pipe.on(ready | ~turn.busy), turn.is_final | ~turn.busy
    moving.load(position, pipe.select(is_free, first, position + 1))
    moving.load(turn.is_final, pipe.select(is_free, is_alone, is_next))


@module("reader")
def reader(
    pipe: Pipe,
    descriptors: Stream[Descriptor],
    verdicts: list[Verdict],
    is_almost_full: Wire,
    ready: Wire,
    sizes: Sizes,
) -> tuple[Turn, Reading, list[Request]]:
    """It walks each word as far as its last message symbol, a position a clock."""
    final = int(sizes.code.info_positions[-1])
    position, is_final = pipe.number(bits(sizes.code.n - 1)), pipe.wire(start=final == 0)
    turn, pointers, upcoming = _turn(
        pipe, descriptors, verdicts, is_almost_full, is_final, ready, sizes
    )
    stepping = pipe.on(ready & turn.busy)
    if sizes.per_frame:
        _walk_from_descriptor(pipe, position, turn, upcoming, ready, sizes)
    else:
        stepping.load(position, position + 1, reset=True, clear=is_final)
        stepping.load(
            is_final, ~is_final & (position == final - 1) if final else is_final, reset=True
        )
    leaving, row = stepping.enable & is_final, column_of(pipe, position).timed(0)
    column = (position.above(row.width) if sizes.columns > 1 else literal(1, 0)).timed(0)
    frees = (leaving & turn.has_engine & (turn.engine == number) for number in range(sizes.engines))
    used = [pipe.keep(each, reset=True) for each in frees]
    requests = [
        Request(*own, turn.slot, column, row, ready) for own in zip(pointers, used, strict=True)
    ]
    leaves_column = stepping.enable & (is_final | (row.timed(None) == sizes.q - 1))
    return timed(turn, 0), Reading(leaving, column, row, ready, leaves_column), requests


@module("corrector")
def corrector(
    sending: Pipe, turn: Turn, reading: Reading, symbol: Wire, errors: list[Wire], sizes: Sizes
) -> Sent:
    """It adds the error that the word's engine has found to each symbol, and drops the parity."""
    rows = [[sizes.q - parity for parity in code.parity_counts] for code in sizes.codes]
    message_rows = by_code(
        sending, turn.code, reading.read_column, rows, "message_rows", bits(sizes.q)
    )
    is_message = reading.read_row < sending.register(message_rows)
    valid, is_corrected = turn.busy & is_message, turn.busy & turn.has_engine & ~turn.is_flagged
    correction = sending.register(sending.multiplex(turn.engine, errors), clear=~is_corrected)
    user = sending.join([turn.is_flagged, turn.count])
    if sizes.never_stall:
        user = sending.join([user, turn.is_late])
    beat = all_at(sending, Sent(symbol ^ correction, valid, turn.is_final, user), latencies.SENDING)
    return beat
