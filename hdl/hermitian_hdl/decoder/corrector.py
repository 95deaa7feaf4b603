"""The decoder's last stage: a walk over the stored word that adds its errors.

    reader ─┬─▶ word buffer ──────▶ corrector
            └─▶ engines' errors ──▶

Times here count the clocks on which the output is ready, from the reader's position on.
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.counters import fill_level
from hermitian_hdl.blocks.stream import Stream, fifo, skid_buffer
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.chien_forney import Verdict
from hermitian_hdl.decoder.dispatch import Descriptor
from hermitian_hdl.decoder.input_stage import Place
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies

State = enum("IDLE", "SENDING")
Verdicts = Stream[Verdict]


class Outcome(Descriptor):
    """What has become of a word. If it `has_result`, an engine holds its errors."""

    has_result: Wire = field(1)
    is_flagged: Wire = field(1)
    count: Wire = field("count_bits")


class Reading(NamedTuple):
    """The `place` in hand, and its word's `outcome`. Each strobe of `frees` says that the engines
    may forget their oldest result."""

    place: Place
    outcome: Outcome
    frees: Wire


class Sent(Record):
    valid: Wire = field(1)
    message: Wire = field("symbol_bits")
    last: Wire = field(1)
    user: Wire = field(None)


@module("outcomes")
def _outcomes(
    pipe: Pipe, source: Stream[Descriptor], verdicts: Verdicts, is_almost_full: Wire, sizes: Sizes
) -> tuple[Stream[Outcome], Wire]:
    """It offers each word once that has its verdict or needs none. That is worked out a clock
    ahead, which even the shortest word allows.

    If the buffer is almost full, it abandons a word that has no verdict yet. The second result is a
    strobe that drops such a verdict when it comes.
    """
    queued = skid_buffer(pipe, fifo(pipe, source, sizes.most_words).output)
    oldest, verdict, starts = queued.payload, verdicts.payload, pipe.wire()
    drops, is_abandoned = literal(1, 0), pipe.wire()
    if sizes.never_stall:
        drops, most = pipe.wire(), sizes.contexts * sizes.solvers + sizes.results * sizes.searches
        abandons = starts & is_abandoned
        abandoned = fill_level(pipe, abandons, drops, most + 1)
        pipe.drive(drops, verdicts.valid & (abandoned != 0))
    has_result = oldest.needs_engine & verdicts.valid & ~drops
    waits, is_corrected = oldest.needs_engine & ~has_result, has_result & verdict.is_right
    is_uncorrected, was_flagged = ~is_corrected, oldest.is_uncorrectable | oldest.is_late
    was_abandoned = waits if sizes.never_stall else literal(1, 0)
    outcome = Outcome.of(
        oldest,
        has_result=has_result,
        is_flagged=pipe.select(oldest.needs_engine, is_uncorrected, was_flagged),
        is_late=pipe.select(oldest.needs_engine, was_abandoned, oldest.is_late),
        count=pipe.gate(verdict.count, when=is_corrected),
    ).map(pipe.keep)
    is_due = pipe.keep(queued.valid & (~waits | is_almost_full) & ~starts, reset=True)
    outcomes = Stream(valid=is_due, ready=pipe.wire(), payload=outcome)
    pipe.load(is_abandoned, waits)
    pipe.drive(starts, outcomes.transfers)
    pipe.drive(queued.ready, starts)
    pipe.drive(verdicts.ready, (starts & outcome.has_result) | drops)
    return outcomes, drops


@module("reader")
def reader(
    pipe: Pipe,
    descriptors: Stream[Descriptor],
    verdicts: Verdicts,
    is_almost_full: Wire,
    ready: Wire,
    sizes: Sizes,
) -> Reading:
    """It takes up one word after another.

    State    Meaning
    IDLE     It waits for the next word's outcome.
    SENDING  It walks the word as far as its last message symbol, while the output is `ready`.
    """
    upcoming, drops = _outcomes(pipe, descriptors, verdicts, is_almost_full, sizes)
    state, is_due, is_final = pipe.state(State), upcoming.valid, pipe.wire()
    is_sending = state == State.SENDING
    leaves, is_free = ready & is_sending & is_final, is_final | ~is_sending

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == State.IDLE:
            if is_due:
                state.next = State.SENDING
        elif state == State.SENDING:
            if leaves and not is_due:
                state.next = State.IDLE
        else:
            state.next = State.IDLE

    moves = ready | ~is_sending
    pipe.drive(upcoming.ready, moves & is_free)
    outcome = upcoming.payload.map(pipe.on(upcoming.ready).keep)
    position, moving = pipe.number(sizes.position_bits), pipe.on(moves)
    first = pipe.padded(upcoming.payload.first_column, below=sizes.row_bits)
    first, finals = pipe.resized(first, position.width), [x.info_positions[-1] for x in sizes.codes]
    begins_at_final = [first == final for final in finals]
    precedes_final = [position == max(final - 1, 0) for final in finals]
    is_alone = pipe.multiplex(upcoming.payload.code, begins_at_final)
    is_next = pipe.multiplex(outcome.code, precedes_final)
    moving.load(position, pipe.select(is_free, first, position + 1))
    moving.load(is_final, pipe.select(is_free, is_alone, is_next))
    is_first = moving.keep(is_free)
    place = Place.of(
        outcome, valid=is_sending, is_first=is_first, is_final=is_final, position=position
    )
    frees = (leaves & outcome.has_result) | drops
    return Reading(place=place.timed(0), outcome=outcome.timed(0), frees=frees)


@module("corrector")
def corrector(sending: Pipe, reading: Reading, symbol: Wire, error: Wire, sizes: Sizes) -> Sent:
    """It adds to each symbol the error that an engine has found there, and drops the parity."""
    place, outcome, q = reading.place, reading.outcome, sizes.q
    rows = [[q - parity for parity in code.parity_counts] for code in sizes.codes]
    column, width = quotient(place.position, q), sizes.row_count_bits
    message_rows = by_code(sending, outcome.code, column, rows, "message_rows", width)
    is_message = remainder(place.position, q) < sending.register(message_rows)
    is_corrected = place.valid & outcome.has_result & ~outcome.is_flagged
    is_unchanged = ~is_corrected
    correction = sending.register(error, clear=is_unchanged)
    late = [outcome.is_late] if sizes.never_stall else []
    beat = Sent(
        valid=place.valid & is_message,
        message=symbol ^ correction,
        last=place.is_final,
        user=sending.join([outcome.is_flagged, outcome.count, *late]),
    )
    return beat.at(latencies.sending(sizes))
