"""The Chien search and Forney's formula: from a word's locators to its errors and its verdict.

locators, syndromes ─▶ evaluator Ω ─▶ roots of f ─▶ errors Ω/f′, by position
"""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import count_up, flag, step_count
from hermitian_hdl.circuit import Pipe, Wire, address, literal, module, sign
from hermitian_hdl.decoder.chien_forney.chien_search import Errors, Narrowed, Scan, chien_search
from hermitian_hdl.decoder.chien_forney.evaluator import Stock, evaluator
from hermitian_hdl.decoder.dispatch import Erasures
from hermitian_hdl.decoder.fields import column_of, connect, fetched, level_of, registers
from hermitian_hdl.decoder.key_equation import Copy, Feed, Handover, Room
from hermitian_hdl.decoder.pointers import fifo_pointer, slot_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.parameters import bits


class Request(NamedTuple):
    """What the reader asks of an engine.

    `pointer` is that of the next result that it wants, and `used` says that it is done with one.
    It reads one position of the result in `read_slot` when it is `ready`.
    """

    pointer: Wire
    used: Wire
    read_slot: Wire
    read_column: Wire
    read_row: Wire
    ready: Wire


class Verdict(NamedTuple):
    """If the result has been `judged`, whether it `is_right`, and how many errors it has."""

    judged: Wire
    is_right: Wire
    corrected: Wire


@module("scans")
def _scans(
    pipe: Pipe, handover: Handover, stock: Stock, leaves_open: Wire, searching: Wire
) -> tuple[Scan, Wire, Wire]:
    """It starts each scan once the evaluator has supplied what that needs, until no point is open
    or no track is left.

    It returns the scan, `wanted`, which is high until then, and the strobe `concludes`.
    """
    handed, wanted, scanning, finds_values = handover.handed, *(pipe.wire() for _ in range(3))
    begins, track = pipe.wire(resets=True), pipe.wire(stock.locators.width)
    supplied = pipe.select(finds_values, stock.evaluators, stock.locators)
    may_begin = wanted & ~scanning & (supplied != track)
    pipe.load(begins, may_begin, reset=True)
    ends = pipe.wire(resets=True)
    pipe.load(ends, scanning & ~begins & ~searching & ~ends, reset=True)
    pipe.drive(scanning, flag(pipe, may_begin, ends))
    pipe.on(ends | handed).load(finds_values, ~finds_values & ~handed)
    pipe.drive(track, count_up(pipe, track.width, ends & finds_values, handed))

    any_open = flag(pipe, leaves_open, begins)
    newest = pipe.on(handed).keep(handover.newest)
    is_done = ends & finds_values & (~any_open | (track == newest))
    pipe.drive(wanted, flag(pipe, handed & ~handover.too_many, is_done))
    concludes = pipe.keep(is_done | (handed & handover.too_many), reset=True)
    top = pipe.keep(pipe.select(track.bits(0), stock.odd_top, stock.even_top))
    first_column = pipe.on(handed).keep(handover.first_column)
    return Scan(begins, finds_values, track, top, first_column), wanted, concludes


@module("kept_erasures")
def _is_erased(
    pipe: Pipe, erasures: Erasures, written: Wire, concludes: Wire, position: Wire, sizes: Sizes
) -> Wire:
    """Whether a position of the word in hand is erased. `written` is the slot of a delivery."""
    slot, has_columns = step_count(pipe, concludes, sizes.queued), sizes.columns > 1
    column = level_of(pipe, position) if has_columns else literal(1, 0).timed(position.time)
    written_at = address(pipe, erasures.listed_column, written)
    read_at = address(pipe, column, slot.timed(position.time))
    rows = fetched(pipe, erasures.erased, written_at, read_at, write=erasures.listing)
    is_erased = pipe.multiplex(column_of(pipe, position), rows.split())
    return is_erased


@module("verdict")
def _verdict(pipe: Pipe, handover: Handover, errors: Errors, is_erased: Wire, sizes: Sizes) -> Wire:
    """A bit for whether the word is corrected, and above it the errors outside the erasures.

    The locators have at most as many common zeros as they counted errors. If each of those is a
    point of the word, the syndromes are those of the errors found, so none needs checking again.
    """
    handed = handover.handed
    found, too_many = map(pipe.on(handed).keep, (handover.found, handover.too_many))
    is_set = pipe.register((errors.valued & (errors.error != 0)).timed(0), reset=True)
    is_error = pipe.sample(is_set & ~is_erased, latencies.COUNTING)
    count = count_up(pipe, sizes.count_width, is_error, handed)
    is_right = (count == found) & ~too_many
    outcome = pipe.join([is_right, found])
    return outcome


@module("results")
def _results(
    pipe: Pipe, scan: Scan, narrowed: Narrowed, errors: Errors, slot: Wire, request: Request
) -> Wire:
    """The errors of the latest words, by position. Only the columns in which the first locator
    has a root are written, so a second memory says which those are."""
    sending, read_slot = pipe.under(request.ready), request.read_slot.timed(0)
    is_first_scan = (scan.track == 0) & ~scan.finds_values
    has_root = fetched(
        sending,
        narrowed.still_open != 0,
        address(pipe, narrowed.narrowed_column, slot),
        address(sending, request.read_column, read_slot),
        write=narrowed.narrowing & is_first_scan,
    )
    read_at = address(sending, request.read_row, request.read_column, read_slot)
    written_at = address(pipe, errors.position, slot)
    error = fetched(sending, errors.error, written_at, read_at, write=errors.valued)
    correction = sending.gate(sending.register(error), when=sending.register(has_root))
    return correction


@module("chien_forney")
def chien_forney(
    pipe: Pipe,
    handover: Handover,
    copy: Copy,
    feed: Feed,
    request: Request,
    erasures: tuple[Erasures, Wire] | None,
    sizes: Sizes,
) -> tuple[Verdict, Wire, Room]:
    """It finds one word's errors at a time, and keeps them until the corrector has used them.

    It returns the verdict, the `correction` at the position that the request names, and its room.
    `erasures` come with the slot of their delivery.
    """
    wanted, searching, leaves_open = (pipe.wire() for _ in range(3))
    in_use = pipe.wire(bits(sizes.q) + 1)
    supply, stock = evaluator(pipe, handover, copy, feed, wanted, in_use, sizes)
    scan, is_wanted, concludes = _scans(pipe, handover, stock, leaves_open, searching)
    narrowed, errors, is_searching = chien_search(pipe, scan, supply, sizes)
    connect(pipe, (wanted, in_use, searching), (is_wanted, scan.track, is_searching))
    pipe.drive(leaves_open, narrowed.narrowing & (narrowed.still_open != 0))

    concluded, freed = (
        fifo_pointer(pipe, step, sizes.result_places) for step in (concludes, request.used)
    )
    slot, is_erased = slot_of(concluded, sizes.results), literal(1, 0)
    if erasures:
        is_erased = _is_erased(pipe, *erasures, concludes, errors.next_position.timed(-1), sizes)
    outcome = _verdict(pipe, handover, errors, is_erased, sizes)
    outcome_in = registers(pipe, outcome, slot, concludes, sizes.results)
    correction = _results(pipe, scan, narrowed, errors, slot, request)
    busy = flag(pipe, handover.handed, concludes)
    is_idle = ~(handover.handed | busy | stock.evaluating)
    vacant = pipe.keep(is_idle & (concluded - freed != sizes.results))
    wanted_outcome = pipe.multiplex(slot_of(request.pointer, sizes.results), outcome_in)
    judged = sign(request.pointer - concluded)
    verdict = Verdict(judged, wanted_outcome.bits(0), wanted_outcome.above(1))
    return verdict, correction, Room(is_idle | sizes.overlaps, vacant)
