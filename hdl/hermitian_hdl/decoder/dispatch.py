"""From a checked word to its key-equation solver, and its descriptor for the corrector.

reports ─▶ FIFO ─▶ admission control ─┬─▶ descriptors
syndromes, erasures ─▶ stores ────────┴─▶ delivery
"""

from typing import NamedTuple

from myhdl import enum

from hermitian_hdl.blocks.control import by_code
from hermitian_hdl.blocks.counters import burst, count_up, step_count
from hermitian_hdl.blocks.multiplier import in_other_basis
from hermitian_hdl.blocks.stream import Stream, fifo
from hermitian_hdl.blocks.syndrome_bank import select_symbol
from hermitian_hdl.circuit import Pipe, Record, Wire, address, field, literal, module, ram
from hermitian_hdl.decoder.column_scan import Points
from hermitian_hdl.decoder.input_stage import Column, Shaped
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import Checked, Report, Row
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits

Admission = enum("DECIDING", "ISSUING")
State = enum("IDLE", "READING", "ENDING")


class Descriptor(Shaped):
    """What the corrector must know of a word. That waits for the verdict of an engine, or else it
    leaves as it came."""

    needs_engine: Wire = field(1)
    is_uncorrectable: Wire = field(1)
    is_late: Wire = field(1)


class Delivery(Shaped):
    """While `valid`, the syndromes of a damaged word by their `order`, in the normal basis. A gap
    has zero, and so has a syndrome that the code does not check."""

    valid: Wire = field(1)
    begins: Wire = field(1)
    ends: Wire = field(1)
    order: Wire = field("order_bits")
    syndrome: Wire = field("symbol_bits")
    has_erasures: Wire = field(1)


class Room(Record):
    """Whether the next solver is free, and how many words may wait if the core never stalls."""

    has_solver: Wire = field(1)
    longest_queue: Wire = field("queue_bits")


class Dispatched(NamedTuple):
    """The `descriptors` cannot wait. The `erasures` come as the delivery begins, by column."""

    descriptors: Stream[Descriptor]
    delivery: Delivery
    erasures: Points


class _Admitted(NamedTuple):
    """A word that `starts` has this `report`, and its syndromes are in the `store`."""

    descriptors: Stream[Descriptor]
    starts: Wire
    report: Report
    store: Wire


@module("admission")
def _admission(
    pipe: Pipe, reports: Stream[Report], is_idle: Wire, room: Room, sizes: Sizes
) -> _Admitted:
    """Admission control. It keeps the words in their order, until the first needs no solver or has
    one. In a core that never stalls, it refuses that word if too many wait.

    State     Meaning
    DECIDING  It waits until the first word can go on.
    ISSUING   It gives that word's descriptor, and starts any delivery.
    """
    state, queue = pipe.state(Admission), fifo(pipe, reports, sizes.most_words)
    oldest, waiting, is_too_late = queue.output, queue.level, literal(1, 0)
    if sizes.never_stall:
        is_too_late = pipe.keep(waiting > room.longest_queue, reset=True)
    first, is_issuing = oldest.payload, state == Admission.ISSUING
    goes_on = oldest.valid & (~first.needs_engine | is_too_late | (is_idle & room.has_solver))

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == Admission.DECIDING:
            if goes_on:
                state.next = Admission.ISSUING
        elif state == Admission.ISSUING:
            state.next = Admission.DECIDING
        else:
            state.next = Admission.DECIDING

    pipe.drive(oldest.ready, is_issuing)
    is_late = (first.needs_engine & is_too_late) | (first.is_cut & ~first.is_uncorrectable)
    descriptor = Descriptor.of(
        first,
        needs_engine=pipe.keep(first.needs_engine & ~is_too_late),
        is_late=pipe.keep(is_late),
    )
    starts, was_stored = is_issuing & descriptor.needs_engine, is_issuing & ~first.is_cut
    store = step_count(pipe, was_stored, sizes.stores)
    descriptors = Stream(valid=is_issuing, ready=literal(1, 1), payload=descriptor)
    return _Admitted(descriptors=descriptors, starts=starts, report=first, store=store)


@module("syndrome_store")
def _syndromes(pipe: Pipe, row: Row, store: Wire, order: Wire, code: Wire, sizes: Sizes) -> Wire:
    """It keeps the rows of the latest words, and gives the syndrome of one order."""
    level, b = quotient(order, sizes.q), remainder(order, sizes.q)
    is_gap, a = pipe.register(level < b), pipe.register(level - b)
    if 1 << a.width > sizes.q**2:
        a = pipe.lookup(a, [*map(sizes.folded, range(1 << a.width))], "folded", a.width)
    counts = [each.row_checks for each in sizes.codes]
    checks = pipe.register(by_code(pipe, code, b, counts, "checks", bits(counts[0][0])))
    is_missing = pipe.register(is_gap | (a >= checks))

    is_last_row = row.valid & (row.b == sizes.q - 1)
    filling = step_count(pipe, is_last_row, sizes.stores)
    write_at, read_at = pipe.join([row.b, filling]), pipe.join([b, store])
    sums = pipe.register(ram(pipe, row.sums, write_at, read_at, write=row.valid))
    stored = select_symbol(pipe, sums, pipe.at(pipe.resized(a, bits(counts[0][0] - 1)), sums.time))
    syndrome = pipe.register(in_other_basis(pipe, stored), clear=is_missing)
    return syndrome


@module("erasure_store")
def _erasures(pipe: Pipe, column: Column, word: _Admitted, store: Wire, sizes: Sizes) -> Points:
    """It keeps the erasures of the latest words, and gives those of one by column."""
    column, starts = column.timed(None), word.starts.timed(-1)
    is_last_column = column.valid & (column.index == sizes.columns - 1)
    filling = step_count(pipe, is_last_column, sizes.stores)
    listing, count = burst(pipe, starts, sizes.columns - 1, word.report.first_column)
    write_at = address(pipe, column.index, filling)
    read_at = address(pipe, count.index, store.timed(0))
    erased = pipe.register(ram(pipe, column.erased, write_at, read_at, write=column.valid))
    return Points(valid=listing, column=count.index, rows=erased).sample(latencies.DELIVERING)


@module("dispatch")
def dispatch(pipe: Pipe, column: Column, checked: Checked, room: Room, sizes: Sizes) -> Dispatched:
    """It issues each word's descriptor, and delivers each damaged word to the next solver.

    State    Meaning
    IDLE     It waits for a word that admission control lets in.
    READING  It reads a syndrome on each clock, up to the last that any step needs.
    ENDING   The last ones are on their way.
    """
    state, ends = pipe.state(State, 0), pipe.wire()
    word = _admission(pipe, checked.reports, pipe.sample(state == State.IDLE, 0), room, sizes)
    starts, is_reading = word.starts, state == State.READING
    order = count_up(pipe, sizes.order_bits, is_reading, starts).timed(0)
    is_last = is_reading & (order == sizes.last_step)

    @pipe.clocked(reset=True)
    def control() -> None:
        if state == State.IDLE:
            if starts:
                state.next = State.READING
        elif state == State.READING:
            if is_last:
                state.next = State.ENDING
        elif state == State.ENDING:
            if ends:
                state.next = State.IDLE
        else:
            state.next = State.IDLE

    report, store = word.report.map(pipe.on(starts).keep), pipe.on(starts).keep(word.store)
    delivery = Delivery.of(
        report,
        valid=is_reading,
        begins=pipe.keep(starts, reset=True).timed(0),
        ends=is_last,
        order=order,
        syndrome=_syndromes(pipe, checked.row, store, order, report.code, sizes),
    ).sample(latencies.DELIVERING)
    pipe.drive(ends, delivery.ends)
    erasures = _erasures(pipe, column, word, store, sizes) if sizes.with_erasures else Points.of()
    return Dispatched(descriptors=word.descriptors, delivery=delivery, erasures=erasures)
