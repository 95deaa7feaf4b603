"""Module C of the paper: q Reed-Solomon encoders, of which one steps on each clock."""

from collections.abc import Sequence

from hermitian.row_codes import RowCode
from hermitian_hdl.blocks.row_encoder import row_encoder
from hermitian_hdl.blocks.sweep import Sweep, row_strobes
from hermitian_hdl.circuit import Pipe, Wire, module, zeros
from hermitian_hdl.circuit.pipeline import TimingError
from hermitian_hdl.circuit.wires import Time


@module("module_c")
def module_c(
    pipe: Pipe, symbol: Wire, sweep: Sweep, row_codes: Sequence[RowCode], *, time: Time, spare: int
) -> Wire:
    """Module C of the paper (section IV): q row encoders. It offers each row's next parity symbol,
    and some clocks later takes the symbol that the row really got. Where a row still carries
    information, the parity is only a prediction.

                        ┌─▶ encoder 0 ───┐
        symbol ─▶(+)─▶ u ┼─▶ encoder 1 ───┼─▶ select ─┬─▶ parity
                  ▲     └─▶ …           ─┘           │
                  └──────────── delay ◀──────────────┘

    The parity comes at `time`. `spare` is 1 to register both it and u, or else 0.
    """
    q, parity = len(row_codes), pipe.loop(symbol.width, time)
    residue = pipe.add(symbol, parity)
    quotient = pipe.stage(residue, spare)
    read_row, extend = (
        pipe.at(wire, parity.after(-spare)) for wire in (sweep.row, sweep.last_column)
    )
    if read_row.until(quotient.time) >= q:
        raise TimingError(f"a row returns after {q} clocks, before its encoder has stepped")

    writing = pipe.when(pipe.at(sweep.valid, quotient.time))
    history = [quotient, writing.delay(quotient, q, reset=True)]
    rows = [row_code for row_code in row_codes if row_code.check_count]
    strobes = row_strobes(pipe, sweep, len(rows), quotient.time)
    restart = pipe.at(sweep.last_column, quotient.time)
    predictions = [
        row_encoder(pipe.on(strobe), history, extend=extend, restart=restart, lag=0, row_code=row)
        for strobe, row in zip(strobes, rows, strict=True)
    ]
    chosen = pipe.multiplex(read_row, predictions + [zeros(symbol.width)] * (q - len(rows)))
    pipe.close(parity, pipe.stage(chosen, spare))
    return parity
