"""The decoder's first stage: each word's syndromes, and whether any is not zero."""

from typing import NamedTuple

from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.sweep import sweep_rows
from hermitian_hdl.blocks.syndrome_bank import pick, syndrome_bank
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.bays import Inbox, bay_of, cursor
from hermitian_hdl.decoder.sizes import Sizes


class Request(NamedTuple):
    """S(a,b) of the word at the cursor `located`."""

    located: Wire
    wanted_a: Wire
    wanted_b: Wire


@module("damage")
def _damage(pipe: Pipe, sums: Wire, row: Wire, writing: Wire, sizes: Sizes) -> Inbox:
    """It notes for each bay whether the word has a syndrome that is not zero."""
    checks, stepping = sizes.code.row_checks, pipe.untimed
    flags = [
        stepping.both(
            stepping.nonzero(symbol),
            stepping.lookup(row, [a < count for count in checks], f"checks_a{a}"),
        )
        for a, symbol in enumerate(sums.split(pipe.basis.width))
    ]
    nonzero = stepping.some(*stepping.register(stepping.join(flags)).split())
    valid = stepping.delay(writing, 1, reset=True)
    last = stepping.register(stepping.equal(row, sizes.q - 1))
    so_far = pipe.wire()
    found, ending = stepping.some(so_far, nonzero), stepping.every(pipe.enable, valid, last)
    stepping.when(valid).load(so_far, found, reset=True, clear=last)
    received = cursor(pipe, ending, sizes)
    bays = (stepping.equal(bay_of(received), bay) for bay in range(sizes.bays))
    damaged = stepping.join([pipe.on(stepping.both(ending, one)).register(found) for one in bays])
    return Inbox(received, damaged)


@module("syndromes")
def syndromes(
    free: Pipe, pipe: Pipe, r: Wire, load: Wire, request: Request, sizes: Sizes
) -> tuple[Wire, Inbox]:
    """The syndromes of each word by Lemma 2, as in the `syndrome` core, kept in the word's bay.
    The one that the locator requests follows three clocks later."""
    sweep, gates = sweep_rows(pipe, load, sizes.columns), pipe.untimed
    r_tilde = module_a(pipe, r, load, sweep.shift_row)
    sums, row, ending, later_row = syndrome_bank(pipe, r_tilde, load, sweep, sizes.code)
    writing = gates.some(gates.delay(ending, 1, reset=True), later_row)
    write = gates.both(pipe.enable, writing)
    stored = cursor(pipe, gates.both(write, gates.equal(row, sizes.q - 1)), sizes)

    write_at = gates.join([row, bay_of(stored)])
    read_at = gates.join([request.wanted_b, bay_of(request.located)])
    row_sums = free.memory(sums, write_at, read_at, write=write)
    checked = pick(free, row_sums, request.wanted_a)  # that holds still for longer than this takes
    return checked, _damage(pipe, sums, row, writing, sizes)
