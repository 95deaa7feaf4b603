"""The decoder's first stage: each word's syndromes, and whether it needs an engine."""

from dataclasses import replace
from typing import NamedTuple

from hermitian_hdl.blocks.control import Column, by_code
from hermitian_hdl.blocks.counters import flag, step_count
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.blocks.sweep import sweep_rows
from hermitian_hdl.blocks.syndrome_bank import syndrome_bank
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.input_stage import Columns, Ending
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies


class Rows(NamedTuple):
    """While `writing`, the syndromes S(a,b) of one `row` b, in a word of this `code`."""

    writing: Wire
    row: Wire
    sums: Wire
    code: Wire


class Report(Record):
    """What is known of a word once it is checked. Its syndromes are kept in the `store`."""

    needs_engine: Wire = field(1)
    is_flagged: Wire = field(1)
    is_late: Wire = field(1)
    has_erasures: Wire = field(1)
    store: Wire = field("store_bits")
    code: Wire = field("code_bits")
    first_column: Wire = field("column_index_bits")


class Checked(NamedTuple):
    """The `rows` of each word's syndromes, and then its report. Those cannot wait."""

    rows: Rows
    reports: Stream[Report]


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
def syndromes(pipe: Pipe, columns: Columns, ending: Ending, sizes: Sizes) -> Checked:
    """The syndromes of each word by Lemma 2, as in the `syndrome` core. It never stalls."""
    r, load = columns.column, columns.storing
    restart, place = None, None
    one_word = replace(sizes, channels=1)  # the channels have been taken apart
    if sizes.per_frame:
        place = Column(
            index=columns.index,
            code=ending.code,
            is_first=columns.is_first,
            parity_count=literal(1, 0),
        )
    elif ending.is_cut.value is None:
        restart = load & flag(pipe, ending.is_cut, load)
    sweep = sweep_rows(pipe, load, one_word, restart=restart, place=place)
    r_tilde = module_a(pipe, r, load, sweep.shift_row)
    found = syndrome_bank(pipe, r_tilde, load, sweep, one_word, restart)
    in_last_column = pipe.keep(found.ending, reset=True) | found.later_row.timed(None)
    writing = pipe.register(in_last_column.timed(found.sums.time), reset=True)
    rows = Rows(writing, *map(pipe.register, (found.sum_row, found.sums, found.code)))

    due, lag = load.after(latencies.CHECKING), latencies.CHECKING + sizes.q - 1
    is_whole, is_damaged = (pipe.sample(wire, due) for wire in _damage(pipe, rows, sizes))
    is_cut = pipe.delay(ending.is_cut, lag, reset=True)
    is_uncorrectable = pipe.delay(ending.is_uncorrectable, lag)
    is_flagged = is_uncorrectable | is_cut
    report = Report(
        needs_engine=is_damaged & ~is_flagged,
        is_flagged=is_flagged,
        is_late=is_cut & ~is_uncorrectable,
        has_erasures=pipe.delay(ending.has_erasures, lag),
        store=step_count(pipe, is_whole, sizes.stores),
        code=pipe.delay(ending.code, lag),
        first_column=pipe.delay(ending.first_column, lag),
    )
    checked = is_whole | is_cut
    return Checked(rows, Stream(checked, literal(1, 1), report))
