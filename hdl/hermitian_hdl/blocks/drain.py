"""The output side of a syndrome core, which runs apart from the pipeline that fills its buffer."""

from myhdl import always_comb, always_seq, block

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.stream import Ports, outlet
from hermitian_hdl.blocks.wiring import both
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts


@block
def _flagged_outlet(
    ports: Ports, ready: Wire, *, valid: Wire, data: Wire, last: Wire, basis: TowerBasis
) -> Parts:
    """An `outlet`, a clock later, that flags a word's last beat if any beat was not zero."""
    domain, zero = Domain(ports.clk, ports.rst, ready), constant(len(data), 0)
    held, held_valid, held_last = like(data), bit(), bit()
    nonzero, dirty, flag = bit(), bit(), bit()

    @always_seq(ports.clk.posedge, reset=None)
    def inspect() -> None:
        if ready:
            nonzero.next = data != zero
            dirty.next = held_valid and not held_last and (dirty or nonzero)

    @always_comb
    def verdict() -> None:
        flag.next = held_last and (dirty or nonzero)

    hold_data, hold_last = register(domain, held, data), register(domain, held_last, last)
    hold_valid = register(domain, held_valid, valid, reset=True)
    port = outlet(ports, ready, valid=held_valid, data=held, last=held_last, user=flag, basis=basis)
    return parts(locals())


@block
def drain(
    ports: Ports,
    advance: Wire,
    *,
    ending: Wire,
    copy: Wire,
    emit: Wire,
    data: Wire,
    beats: int,
    period: int,
    basis: TowerBasis,
) -> Parts:
    """Send `beats` beats of `data` for each word. Words are at least `period` clocks apart.

    `ending` says that the pipeline's next step completes a word's sums. They are copied out as
    soon as the word before has left, and only until then does the core stop. `emit` is high as a
    beat leaves the buffer.

    `advance` and `copy` reach most of the core, so they are worked out a clock ahead. Only where
    the beats fill the whole period must the copy coincide with the last beat, which needs gates.
    """
    clk, rst = ports.clk, ports.rst
    done, busy, next_done, next_busy, ready, last = (bit() for _ in range(6))
    remaining = bits(beats.bit_length())  # beats after the present one
    full, one = constant(len(remaining), beats - 1), constant(len(remaining), 1)
    single = beats == 1
    unblocked, vacant = (bit(), bit()) if beats == period else (advance, copy)

    if beats == period:

        @always_comb
        def overlap() -> None:
            advance.next = unblocked or (done and ready and last)
            copy.next = vacant or (done and ready and last)

    @always_comb
    def plan() -> None:
        next_done.next = ending if advance else done
        next_busy.next = copy or (busy and not (ready and last))

    @always_seq(clk.posedge, reset=rst)
    def state() -> None:
        done.next = next_done
        busy.next = next_busy
        unblocked.next = not (next_done and next_busy)
        vacant.next = next_done and not next_busy

    @always_seq(clk.posedge, reset=None)
    def count() -> None:
        if copy:
            remaining.next = full
            last.next = single
        elif emit and not last:
            remaining.next = remaining - one
            last.next = remaining == one

    give = both(emit, busy, ready)
    send = _flagged_outlet(ports, ready, valid=busy, data=data, last=last, basis=basis)
    return parts(locals())
