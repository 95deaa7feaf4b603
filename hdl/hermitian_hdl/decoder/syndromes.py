"""The decoder's first stage: each word's syndromes, and whether it needs an engine."""

from dataclasses import replace
from typing import NamedTuple

from hermitian_hdl.blocks import control
from hermitian_hdl.blocks.counters import flag
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.blocks.sweep import sweep_rows
from hermitian_hdl.blocks.syndrome_bank import syndrome_bank
from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.input_stage import Column, Ending, Shaped
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies


class Row(Record):
    """While `valid`, the syndromes S(a,b) for one `b`, in a word of this `code`."""

    valid: Wire = field(1)
    b: Wire = field("row_bits")
    sums: Wire = field(None)
    code: Wire = field("code_bits")


class Report(Shaped):
    """What is known of a word once it is checked. One that `is_cut` has no syndromes."""

    needs_engine: Wire = field(1)
    is_uncorrectable: Wire = field(1)
    is_cut: Wire = field(1)
    has_erasures: Wire = field(1)


class Checked(NamedTuple):
    """Each `row` of a word's syndromes, and then its report. Those cannot wait."""

    row: Row
    reports: Stream[Report]


@module("damage")
def _damage(pipe: Pipe, row: Row, sizes: Sizes) -> tuple[Wire, Wire]:
    """A strobe after a word's last row, and whether it has a syndrome that is not zero."""

    def is_set(a: int, symbol: Wire) -> Wire:
        checks = [[a < count for count in each.row_checks] for each in sizes.codes]
        is_checked = control.by_code(pipe, row.code, row.b, checks, f"checks_a{a}")
        counts = (symbol != 0) & is_checked
        return counts

    symbols, so_far = row.sums.split(pipe.basis.width), pipe.wire()
    set_symbols = pipe.register(pipe.join([is_set(a, each) for a, each in enumerate(symbols)]))
    nonzero = set_symbols != 0
    found = so_far | nonzero
    valid, is_last = pipe.at(row.valid, found.time, reset=True), row.b == sizes.q - 1
    is_last = pipe.at(is_last, found.time)
    pipe.on(valid).load(so_far, found, reset=True, clear=is_last)
    ending, is_damaged = pipe.register(valid & is_last, reset=True), pipe.register(found)
    return ending, is_damaged


@module("syndromes")
def syndromes(pipe: Pipe, column: Column, ending: Ending, sizes: Sizes) -> Checked:
    """The syndromes of each word by Lemma 2, as in the `syndrome` core. It never stalls."""
    restart, place, load = None, None, column.valid
    one_word = replace(sizes, channels=1)  # the channels have been taken apart
    if sizes.per_frame:
        place = control.Column.of(column, ending)
    elif ending.stops_short.value is None:
        follows_cut = flag(pipe, ending.stops_short, load)
        restart = load & follows_cut
    sweep = sweep_rows(pipe, load, one_word, restart=restart, place=place)
    r_tilde = module_a(pipe, column.symbols, load, sweep.shift_row)
    found = syndrome_bank(pipe, r_tilde, load, sweep, one_word, restart)
    is_first_row = pipe.keep(found.ending, reset=True).timed(found.sums.time)
    in_last_column = is_first_row | found.later_row.timed(found.sums.time)
    row = Row(valid=in_last_column, b=found.sum_row, sums=found.sums, code=found.code)
    row = row.map(pipe.register)

    due, lag = load.after(latencies.CHECKING), latencies.CHECKING + sizes.q - 1
    is_whole, is_damaged = (pipe.sample(wire, due) for wire in _damage(pipe, row, sizes))
    ended = ending.map(lambda x: pipe.delay(x, lag))
    is_cut = pipe.delay(ending.is_cut, lag, reset=True)
    needs_engine, is_checked = is_damaged & ~ended.is_uncorrectable & ~is_cut, is_whole | is_cut
    report = Report.of(ended, needs_engine=needs_engine, is_cut=is_cut)
    return Checked(row=row, reports=Stream(valid=is_checked, ready=literal(1, 1), payload=report))
