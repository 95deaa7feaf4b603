"""The decoder's first stage: each word's syndromes, and the engine that gets them."""

from typing import NamedTuple

from hermitian_hdl.blocks.counters import burst, hold
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.position import counter
from hermitian_hdl.blocks.sweep import sweep_rows
from hermitian_hdl.blocks.syndrome_bank import pick, syndrome_bank
from hermitian_hdl.circuit import Pipe, Wire, literal, module, ram
from hermitian_hdl.decoder.bays import Inbox, cursor, slot_of, turns
from hermitian_hdl.decoder.fields import column_of, registers, sampled
from hermitian_hdl.decoder.sizes import Sizes, bits
from hermitian_hdl.decoder.timing import latencies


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


@module("damage")
def _damage(pipe: Pipe, sums: Wire, row: Wire, writing: Wire, sizes: Sizes) -> tuple[Wire, Wire]:
    """A strobe after a word's last row, and whether it has a syndrome that is not zero."""
    checks = sizes.code.row_checks
    symbols = sums.split(pipe.basis.width)
    is_checked = [
        pipe.lookup(row, [a < count for count in checks], f"checks_a{a}") for a in range(checks[0])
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


@module("dispatch")
def _dispatch(
    pipe: Pipe, sums: Wire, row: Wire, writing: Wire, ending: Wire, is_damaged: Wire, sizes: Sizes
) -> Delivery:
    """It keeps a word's rows of syndromes, and gives those of a damaged word one by one to the
    engine whose turn it is. That takes at most n clocks."""
    code, starts = sizes.code, ending & is_damaged
    waiting = sizes.q + writing.until(ending.time) + 1
    words = 1 << bits(1 + waiting // code.n)
    written = counter(pipe.on(writing & (row == sizes.q - 1)), words, None)
    ended = counter(pipe.on(ending), words, None)
    delivering, (place, _) = burst(pipe, starts, code.row_checks[0] * sizes.q)
    b = column_of(pipe, place)
    a = place.above(b.width) if code.row_checks[0] > 1 else literal(1, 0)
    read_at = pipe.join([b, hold(pipe, ended, starts)])
    row_sums = ram(pipe, sums, pipe.join([row, written]), read_at, write=writing)
    syndrome = pick(pipe, row_sums, pipe.at(a, row_sums.time))
    turn = turns(pipe, starts, sizes.engines, sizes.queued)
    engine, lap = (hold(pipe, wire, starts) for wire in turn)
    arrives = pipe.register(starts, reset=True)
    delivery = Delivery(delivering, arrives, engine, slot_of(lap), a, b, syndrome)
    delivery = sampled(pipe, delivery, ending.after(latencies.DELIVERING))
    return delivery


@module("syndromes")
def syndromes(pipe: Pipe, r: Wire, load: Wire, sizes: Sizes) -> tuple[Delivery, Inbox]:
    """The syndromes of each word by Lemma 2, as in the `syndrome` core. It never stalls."""
    sweep = sweep_rows(pipe, load, sizes.columns)
    r_tilde = module_a(pipe, r, load, sweep.shift_row)
    sums, row, last_column, later_row = syndrome_bank(pipe, r_tilde, load, sweep, sizes.code)
    in_last_column = pipe.keep(last_column, reset=True) | later_row.timed(None)
    writing = pipe.register(in_last_column.timed(sums.time), reset=True)
    sums, row = pipe.register(sums), pipe.register(row)
    checked = _damage(pipe, sums, row, writing, sizes)
    ending, is_damaged = (pipe.at(wire, load.after(latencies.CHECKING)) for wire in checked)
    delivery = _dispatch(pipe, sums, row, writing, ending, is_damaged, sizes)
    received = cursor(pipe, ending, sizes.bays)
    damaged_in_bay = registers(pipe, is_damaged, slot_of(received), ending, sizes.bays)
    damaged = pipe.join(damaged_in_bay)
    return delivery, Inbox(received, damaged)
