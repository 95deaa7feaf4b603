"""Module C of the paper: q Reed-Solomon encoders, of which one steps on each clock."""

from collections.abc import Sequence

from myhdl import block

from hermitian.row_codes import RowCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.registers import delay
from hermitian_hdl.blocks.row_encoder import row_encoder
from hermitian_hdl.blocks.sweep import row_strobes
from hermitian_hdl.blocks.wiring import add, both, multiplex
from hermitian_hdl.signals import Domain, Parts, Wire, bit, like, parts

_TAPS_PER_ADDER = 2


@block
def module_c(
    domain: Domain,
    parity: Wire,
    symbol: Wire,
    *,
    valid: Wire,
    row: Wire,
    last_column: Wire,
    loop: int,
    pipeline: int,
    row_codes: Sequence[RowCode],
    basis: TowerBasis,
) -> Parts:
    """Offer each row's next parity symbol, and then take the symbol that the row really got.

                        ┌─▶ encoder 0 ───┐
        symbol ─▶(+)─▶ u ┼─▶ encoder 1 ───┼─▶ select ─┬─▶ parity
                  ▲     └─▶ …           ─┘           │
                  └──────────── delay ◀──────────────┘

    The controls come one clock before `parity`, and `symbol` comes `loop` clocks after it. Where a
    row still carries information, `parity` is only a prediction. `pipeline` is 1 to register the
    output and u, or else 0. A row returns after q clocks, so loop + 2·pipeline must be below q.
    """
    q = len(row_codes)
    read_row, extend = like(row), bit()
    predictions, chosen, predicted = [like(parity) for _ in range(q)], like(parity), like(parity)
    residue, history = like(parity), [like(parity) for _ in range(_TAPS_PER_ADDER)]
    next_valid, next_row, writing, step, restart = bit(), like(row), bit(), bit(), bit()
    strobes = [bit() for _ in range(q)]

    wait_row = delay(domain, read_row, row, 1 - pipeline)
    wait_extend = delay(domain, extend, last_column, 1 - pipeline)
    choose = multiplex(chosen, read_row, predictions)
    out = delay(domain, parity, chosen, pipeline)

    remember = delay(domain, predicted, parity, loop)
    feedback = add(residue, symbol, predicted)
    quotient = delay(domain, history[0], residue, pipeline)
    wait_valid = delay(domain, next_valid, valid, loop + pipeline, reset=True)
    wait_write = delay(domain, next_row, row, loop + pipeline)
    wait_restart = delay(domain, restart, last_column, loop + pipeline + 1)
    decode = row_strobes(domain, strobes, next_valid, next_row)
    write = delay(domain, writing, next_valid, 1, reset=True)
    stepping = both(step, domain.enable, writing)
    earlier = [
        delay(domain.when(step), history[k], history[k - 1], q, reset=True)
        for k in range(1, _TAPS_PER_ADDER)
    ]
    encoder = [
        row_encoder(
            domain.when(strobes[b]),
            predictions[b],
            history,
            extend=extend,
            restart=restart,
            lag=0,
            row_code=row_codes[b],
            basis=basis,
        )
        for b in range(q)
    ]
    return parts(locals())
