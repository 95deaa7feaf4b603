"""From a checked word to its engine, and its descriptor for the corrector.

report ─▶ admission control, or turns ─▶ descriptor
syndromes, erasures ─▶ stores ─▶ delivery
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import burst, hold, step_count
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.blocks.syndrome_bank import select_symbol
from hermitian_hdl.circuit import Pipe, Record, Wire, address, field, literal, module, ram
from hermitian_hdl.decoder.admission import Activity, admission
from hermitian_hdl.decoder.fields import column_of, sampled
from hermitian_hdl.decoder.input_stage import Columns
from hermitian_hdl.decoder.pointers import engine_pointers, slot_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Checked, Report, Rows
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Descriptor(Record):
    """What the corrector must know of a word. That waits for the verdict of an `engine`, or else it
    leaves as it came."""

    needs_engine: Wire = field(1)
    is_flagged: Wire = field(1)
    is_late: Wire = field(1)
    engine: Wire = field("engine_bits")
    code: Wire = field("code_bits")
    first_column: Wire = field("column_index_bits")


class Delivery(NamedTuple):
    """S(a,b) of a damaged word, by a and then by b. The word `arrives` with its first syndrome. A
    solver reads them by their order, so it cannot overtake."""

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
    pipe: Pipe, rows: Rows, starts: Wire, store: Wire, descriptor: Descriptor, sizes: Sizes
) -> tuple[Delivery, Wire]:
    """It keeps the rows of the latest words, and gives those of one word symbol by symbol.

    It returns the delivery, and `delivering`, which is high for those n clocks or fewer.
    """
    levels, engine = sizes.code.row_checks[0], descriptor.engine
    filling = step_count(pipe, rows.writing & (rows.row == sizes.q - 1), sizes.stores)
    code, first_column = (
        hold(pipe, wire, starts) for wire in (descriptor.code, descriptor.first_column)
    )
    finals = [each.row_checks[0] * sizes.q - 1 for each in sizes.codes]
    final = pipe.lookup(code.timed(None), finals, "final", bits(finals[0]))
    delivering, (place, _) = burst(pipe, starts, final if len({*finals}) > 1 else finals[0])
    b = column_of(pipe, place)
    a = place.above(b.width) if levels > 1 else literal(1, 0)
    written_at, read_at = pipe.join([rows.row, filling]), pipe.join([b, store])
    row_sums = ram(pipe, rows.sums, written_at, read_at, write=rows.writing)
    syndrome = select_symbol(pipe, row_sums, pipe.at(a, row_sums.time))
    pointers = engine_pointers(pipe, starts, engine, sizes.engines, sizes.queued)
    slot = pipe.multiplex(engine, [slot_of(pointer, sizes.queued) for pointer in pointers])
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
    filling = step_count(pipe, storing & (written == sizes.columns - 1), sizes.stores)
    listing, (column, _) = burst(pipe, starts, sizes.columns - 1, report.first_column)
    written_at, read_at = address(pipe, written, filling), address(pipe, column, store)
    erased = pipe.register(ram(pipe, columns.erased, written_at, read_at, write=storing))
    erasures = Erasures(listing, hold(pipe, report.has_erasures, starts), column, erased)
    return sampled(pipe, erasures, latencies.DELIVERING), listing


class Dispatched(NamedTuple):
    """The `descriptors` go to the corrector, and cannot wait. The rest goes to the engines."""

    descriptors: Stream[Descriptor]
    delivery: Delivery
    erasures: Erasures | None


@module("dispatch")
def dispatch(
    pipe: Pipe, columns: Columns, checked: Checked, activities: list[Activity], sizes: Sizes
) -> Dispatched:
    """It issues each word's descriptor, and gives each damaged word to an engine. Unless the core
    never stalls, the engines take those words in turn, and queue them."""
    (rows, reports), is_delivering = checked, pipe.wire()
    if sizes.never_stall:
        reports, engine = admission(pipe, reports, activities, is_delivering, sizes)
    else:
        engine = step_count(pipe, reports.valid & reports.payload.needs_engine, sizes.engines)
    issued, report = reports.valid, reports.payload
    starts, erasures = (issued & report.needs_engine).timed(0), None
    store = hold(pipe, report.store, starts)
    descriptor = Descriptor(
        needs_engine=report.needs_engine,
        is_flagged=report.is_flagged,
        is_late=report.is_late,
        engine=engine,
        code=report.code,
        first_column=report.first_column,
    )
    delivery, is_busy = _syndromes(pipe, rows, starts, store, descriptor, sizes)
    if sizes.with_erasures:
        erasures, listing = _erasures(pipe, columns, starts, store, report, sizes)
        is_busy |= listing
    pipe.drive(is_delivering, is_busy.timed(None))
    return Dispatched(Stream(issued, literal(1, 1), descriptor), delivery, erasures)
