"""The decoder's first stage: each word's syndromes, and whether it needs an engine."""

from typing import NamedTuple

from hermitian_hdl.blocks.control import Column, by_code
from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.sweep import sweep_rows
from hermitian_hdl.blocks.syndrome_bank import syndrome_bank
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.intake import Columns, Ending
from hermitian_hdl.decoder.queues import count_of
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies


class Rows(NamedTuple):
    """While `writing`, the syndromes S(a,b) of one `row` b, in a word of this `code`."""

    writing: Wire
    row: Wire
    sums: Wire
    code: Wire


class Report(NamedTuple):
    """What is known of a word once it is checked. Its syndromes are kept in the `store`."""

    needs_engine: Wire
    is_flagged: Wire
    is_late: Wire
    has_erasures: Wire
    store: Wire
    code: Wire
    first_column: Wire


@module("damage")
def _damage(pipe: Pipe, rows: Rows, sizes: Sizes) -> tuple[Wire, Wire]:
    """A strobe after a word's last row, and whether it has a syndrome that is not zero."""
    codes, (writing, row, sums, code) = [each.row_checks for each in sizes.codes], rows
    symbols = sums.split(pipe.basis.width)
    is_checked = [
        by_code(pipe, code, row, [[a < count for count in each] for each in codes], f"checks_a{a}")
        for a in range(len(symbols))
    ]
    is_set = [(symbol != 0) & checked for symbol, checked in zip(symbols, is_checked, strict=True)]
    nonzero, so_far = pipe.register(pipe.join(is_set)) != 0, pipe.wire()
    found = so_far | nonzero
    valid, is_last = (
        pipe.at(writing, found.time, reset=True),
        pipe.at(row == sizes.q - 1, found.time),
    )
    pipe.on(valid).load(so_far, found, reset=True, clear=is_last)
    ending, is_damaged = pipe.register(valid & is_last, reset=True), pipe.register(found)
    return ending, is_damaged


@module("syndromes")
def syndromes(
    pipe: Pipe, columns: Columns, ending: Ending, sizes: Sizes
) -> tuple[Rows, Wire, Report]:
    """The syndromes of each word by Lemma 2, as in the `syndrome` core. It never stalls. The second
    result is a strobe for the word's report."""
    r, load, *_ = columns
    restart, place = None, None
    if sizes.per_frame:
        place = Column(columns.index, ending.code, columns.is_first, literal(1, 0))
    elif ending.is_cut.value is None:
        restart = load & flag(pipe, ending.is_cut, load)
    sweep = sweep_rows(pipe, load, sizes.columns, restart, place=place)
    r_tilde = module_a(pipe, r, load, sweep.shift_row)
    found = syndrome_bank(pipe, r_tilde, load, sweep, sizes.code)
    sums, row, last_column, later_row, _, code = found
    in_last_column = pipe.keep(last_column, reset=True) | later_row.timed(None)
    writing = pipe.register(in_last_column.timed(sums.time), reset=True)
    rows = Rows(writing, *map(pipe.register, (row, sums, code)))

    due, lag = load.after(latencies.CHECKING), latencies.CHECKING + sizes.q - 1
    is_whole, is_damaged = (pipe.sample(wire, due) for wire in _damage(pipe, rows, sizes))
    is_cut = pipe.delay(ending.is_cut, lag, reset=True)
    is_hopeless, has_erasures = (pipe.delay(x, lag) for x in ending[2:4])
    is_flagged, store = is_hopeless | is_cut, count_of(pipe, is_whole, sizes.stores)
    shape = (pipe.delay(x, lag) for x in (ending.code, ending.first_column))
    report = Report(
        is_damaged & ~is_flagged, is_flagged, is_cut & ~is_hopeless, has_erasures, store, *shape
    )
    checked = is_whole | is_cut
    return rows, checked, report
