"""From a checked word to its engine, and its ticket for the sender.

report ─▶ triage, or turns ─┬─▶ ticket
syndromes, erasures ─▶ stores ─▶ delivery
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import burst, hold
from hermitian_hdl.blocks.syndrome_bank import pick
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, ram
from hermitian_hdl.decoder.fields import column_of, sampled
from hermitian_hdl.decoder.intake import Columns
from hermitian_hdl.decoder.queues import count_of, cursors, slot_of
from hermitian_hdl.decoder.sizes import Sizes, bits
from hermitian_hdl.decoder.syndromes import Report, Rows
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.triage import Activity, triage


class Ticket(NamedTuple):
    """A word waits for the verdict of an `engine`, or else it leaves as it came."""

    needs_engine: Wire
    is_flagged: Wire
    is_late: Wire
    engine: Wire
    code: Wire
    first_column: Wire


class Delivery(NamedTuple):
    """S(a,b) of a damaged word, by a and then by b. The word `arrives` with its first syndrome. A
    locator reads them by their order, so it cannot overtake."""

    delivering: Wire
    arrives: Wire
    engine: Wire
    delivered_slot: Wire
    delivered_a: Wire
    delivered_b: Wire
    syndrome: Wire
    delivered_code: Wire
    delivered_first: Wire


class Erasures(NamedTuple):
    """While `listing`, a bit for each symbol of a column. This starts as the word arrives."""

    listing: Wire
    has_erasures: Wire
    listed_column: Wire
    erased: Wire


@module("syndrome_store")
def _syndromes(
    pipe: Pipe, rows: Rows, starts: Wire, store: Wire, ticket: Ticket, sizes: Sizes
) -> tuple[Delivery, Wire]:
    """It keeps the rows of the latest words, and gives those of one word symbol by symbol. That
    takes at most n clocks, for which the second result is high."""
    levels, engine = sizes.code.row_checks[0], ticket.engine
    filling = count_of(pipe, rows.writing & (rows.row == sizes.q - 1), sizes.stores)
    code, first_column = (hold(pipe, wire, starts) for wire in (ticket.code, ticket.first_column))
    finals = [each.row_checks[0] * sizes.q - 1 for each in sizes.codes]
    final = pipe.lookup(code.timed(None), finals, "final", bits(finals[0]))
    delivering, (place, _) = burst(pipe, starts, final if len({*finals}) > 1 else finals[0])
    b = column_of(pipe, place)
    a = place.above(b.width) if levels > 1 else literal(1, 0)
    written_at, read_at = pipe.join([rows.row, filling]), pipe.join([b, store])
    row_sums = ram(pipe, rows.sums, written_at, read_at, write=rows.writing)
    syndrome = pick(pipe, row_sums, pipe.at(a, row_sums.time))
    laps = cursors(pipe, starts, engine, sizes.engines, sizes.queued)
    slot = pipe.multiplex(engine, [slot_of(lap, sizes.queued) for lap in laps])
    engine, slot = (hold(pipe, wire, starts) for wire in (engine, slot))
    arrives = pipe.register(starts, reset=True)
    delivery = Delivery(delivering, arrives, engine, slot, a, b, syndrome, code, first_column)
    return sampled(pipe, delivery, latencies.DELIVERING), delivering


@module("erasure_store")
def _erasures(
    pipe: Pipe, columns: Columns, starts: Wire, store: Wire, report: Report, sizes: Sizes
) -> tuple[Erasures, Wire]:
    """The same for the erasures, a column at a time."""
    storing, written = columns.storing.timed(None), columns.index
    filling = count_of(pipe, storing & (written == sizes.columns - 1), sizes.stores)
    listing, (column, _) = burst(pipe, starts, sizes.columns - 1, report.first_column)
    written_at, read_at = address(pipe, written, filling), address(pipe, column, store)
    erased = pipe.register(ram(pipe, columns.erased, written_at, read_at, write=storing))
    erasures = Erasures(listing, hold(pipe, report.has_erasures, starts), column, erased)
    return sampled(pipe, erasures, latencies.DELIVERING), listing


@module("dispatch")
def dispatch(
    pipe: Pipe,
    columns: Columns,
    rows: Rows,
    checked: Wire,
    report: Report,
    activities: list[Activity],
    sizes: Sizes,
) -> tuple[Wire, Ticket, Delivery, Erasures | None]:
    """It issues each word's ticket, and gives each damaged word to an engine. Unless the core never
    stalls, the engines take those words in turn, and queue them."""
    issued, is_delivering = checked, pipe.wire()
    if sizes.never_stall:
        issued, report, engine = triage(pipe, checked, report, activities, is_delivering, sizes)
    else:
        engine = count_of(pipe, issued & report.needs_engine, sizes.engines)
    starts, erasures = (issued & report.needs_engine).timed(0), None
    store = hold(pipe, report.store, starts)
    ticket = Ticket(*report[:3], engine, report.code, report.first_column)
    delivery, is_busy = _syndromes(pipe, rows, starts, store, ticket, sizes)
    if sizes.with_erasures:
        erasures, listing = _erasures(pipe, columns, starts, store, report, sizes)
        is_busy |= listing
    pipe.drive(is_delivering, is_busy.timed(None))
    return issued, ticket, delivery, erasures
