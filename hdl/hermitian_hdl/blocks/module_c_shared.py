"""Module C with O(q) multipliers: the loop around one encoder that the q rows use in turn.

moment ─▶(+)─▶ T ─▶ γ^(jb) ─▶ u ─▶ shared encoder
          ▲                              │
parity ◀──┴── T ◀── γ^−(j+1)b ◀──────────┘
"""

from collections.abc import Sequence

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.blocks.row_scaling import row_factors, scale
from hermitian_hdl.blocks.shared_encoder import (
    Place,
    column_ago,
    row_table,
    shared_encoder,
    spare_registers,
)
from hermitian_hdl.blocks.sweep import Sweep, in_columns
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, module


@module("module_c")
def module_c_shared(pipe: Pipe, moment: Wire, sweep: Sweep, row_checks: Sequence[int]) -> Wire:
    """Module C of the paper (section IV), with one encoder for all rows. It gives a row's next
    parity symbol, and on the same clock takes the symbol that the row really gets. Both are rows of
    A′·c. Where a row still carries information, the parity is only a prediction."""
    q, gamma, columns = len(row_checks), pipe.basis.curve.gamma, sweep.columns
    outer, inner = spare_registers(q)
    first_column = in_columns(pipe, sweep, columns[:1], "first_column")
    early = in_columns(pipe, sweep, columns[:2], "early")
    before_last = in_columns(pipe, sweep, columns[-2:-1], "before_last")
    place = Place(*(pipe.at(x, moment.time) for x in (sweep.row, first_column, early, before_last)))
    last_row, last_column = (pipe.at(x, moment.time) for x in (sweep.last_row, sweep.last_column))

    # The loop is one column long, and moves only when a symbol arrives.
    arriving = pipe.when(pipe.at(sweep.valid, moment.time))
    pointer = counter(arriving, 2 * q, None)
    arriving = arriving.with_pointer(pointer)
    returned = arriving.loop(moment.width, moment.after(q))
    parity = arriving.gate(column_ago(arriving, returned, moment.time), unless=place.first_column)

    residue = arriving.register(moment ^ parity)
    shifted = taylor_shift(arriving, residue, place.row)
    factor = row_factors(arriving, last_row, last_column, first=gamma**0, ratio=gamma)
    quotient = arriving.stage(scale(arriving, shifted, factor), outer)
    prediction = shared_encoder(arriving, quotient, place, row_checks)

    inverse = row_factors(arriving, last_row, last_column, first=gamma**-1, ratio=gamma**-1)
    padded = arriving.at(prediction, returned.after(-1 - inner))
    unscaled = arriving.stage(scale(arriving, padded, inverse), inner)
    late_row = row_table(
        arriving, place.row, range(q), unscaled.after(-1), "late_row", place.row.width
    )
    shift_row = arriving.register(late_row, clear=place.before_last)
    arriving.close(returned, taylor_shift(arriving, unscaled, shift_row))
    return parity
