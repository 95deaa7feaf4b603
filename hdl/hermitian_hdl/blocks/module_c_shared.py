"""Module C with O(q) multipliers: one encoder that the q rows use in turn.

Scaled by γ^(jb), row b has the generator Π (1 + ε^−a·z) over 0 < a < ρ_b. The factors that all rows
have are multiplied out into one tap chain. Each further factor is a stage of a cascade, which
only the rows that have it switch in. Every delay of one column is a delay line q symbols deep.

    moment ─▶(+)─▶ T ─▶ γ^(jb) ─▶ u ─▶ common taps ─▶ cascade ─▶ running sum
              ▲                             │            │           │
              │                             └───▶(+)◀────┘           ▼
    parity ◀──┴── T ◀── γ^−(j+1)b ◀───────────────┴──────────────▶ select

The loop holds exactly q registers, all enabled together, so it only moves when a symbol arrives.
None is reset: what they hold from before the word is masked in its first columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from galois import FieldArray
from myhdl import block

from hermitian.row_codes import feedback_polynomial
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import add_symbols, multiples, multiply_each, running_sums
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.row_encoder import tap_chain
from hermitian_hdl.blocks.row_scaling import row_factors, scale
from hermitian_hdl.blocks.sweep import Sweep, in_columns
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.blocks.wiring import (
    add,
    both,
    connect,
    discard,
    gate,
    join,
    lookup,
    select,
    split,
)
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts

_TAPS_PER_ADDER = 2
_STAGES_PER_SECTION = 4


@dataclass(frozen=True)
class _Plan:
    """How the loop's q registers are spent, and which factors go where."""

    outer: int  # 1 if there is a register after the scaling, and one on each stage's input
    inner: int  # 1 if there are also registers after each section, and after the unscaling
    common: int  # the number of factors in the tap chain
    sections: list[range]  # the a of the other factors, a clock for each group

    @classmethod
    def make(cls, row_checks: Sequence[int]) -> "_Plan":
        q = len(row_checks)
        outer, inner = int(q >= 4), int(q >= 8)
        useful = [count for count in row_checks if 1 < count < q * q] or [1]
        common = min(useful) - 1 if outer else 0
        rest = range(common + 1, max(useful))
        most = 1 + inner * (q - 6)
        size = max(_STAGES_PER_SECTION, -(-len(rest) // most))
        return cls(outer, inner, common, [rest[at : at + size] for at in range(0, len(rest), size)])

    @property
    def predicted_at(self) -> int:
        """The number of registers from the module's input to the encoder's output."""
        return 1 + 2 * self.outer + self.inner * len(self.sections)


@block
def _switch(domain: Domain, y: Wire, x: Wire, off: Wire, registered: int) -> Parts:
    hold = register(domain, y, x, clear=off) if registered else gate(y, x, unless=off)
    return parts(locals())


@block
def _section(
    domain: Domain,
    *,
    stream_out: Wire,
    total_out: Wire,
    stream_in: Wire,
    total_in: Wire,
    first_column: Wire,
    switched_off: Sequence[Wire],
    roots: FieldArray,
    plan: _Plan,
    basis: TowerBasis,
) -> Parts:
    """Stages f_a = f_(a−1) + ε^−a·(f_(a−1) one column ago). The products also add to a total.

    The stream and the total each leave `plan.inner` clocks after they enter. The total runs
    `plan.outer` clocks behind the stream, and the switches are in step with it.
    """
    q, width, count = basis.curve.q, basis.width, len(roots)
    inputs, products, waited, fresh = (bits(count * width) for _ in range(4))
    terms, sums = bits((count + 1) * width), bits((count + 1) * width)
    each_sum, each_input = [bits(width) for _ in range(count + 1)], [bits(width) for _ in roots]
    subtotal, total = like(total_in), like(total_in)

    mask = gate(fresh, waited, unless=first_column)
    line_up = join(terms, [stream_in, fresh])
    accumulate = running_sums(sums, terms, width)
    cut = split(each_sum, sums)
    stage = delay(domain, stream_out, each_sum[-1], plan.inner)
    switch = [
        _switch(domain, each_input[k], each_sum[k], switched_off[k], plan.outer)
        for k in range(count)
    ]
    gather = join(inputs, each_input)
    times = multiply_each(products, inputs, roots, basis)
    line = delay(domain, waited, products, q - plan.outer)
    fold = add_symbols(subtotal, products)
    adder = add(total, total_in, subtotal)
    out = delay(domain, total_out, total, plan.inner)
    return parts(locals())


@block
def _common_factors(
    domain: Domain,
    *,
    stream: Wire,
    total: Wire,
    quotient: Wire,
    early: Sequence[Wire],
    taps: FieldArray,
    basis: TowerBasis,
) -> Parts:
    """The factors that all rows have. early[k] is high in the first k + 1 columns."""
    q, stride = basis.curve.q, len(early)
    history = [quotient, *(like(quotient) for _ in range(1, stride))]
    waited = [like(quotient) for _ in range(stride)]
    predicted = like(quotient)
    earlier = [delay(domain, waited[k], history[k - 1], q) for k in range(1, stride)]
    mask = [gate(history[k], waited[k], unless=early[0]) for k in range(1, stride)]
    chain = tap_chain(domain, total, history, taps, basis, spacing=q, stale=early[-1])
    line = delay(domain, waited[0], total, q - 1)
    mask_head = gate(predicted, waited[0], unless=early[0])
    adder = add(stream, quotient, predicted)
    return parts(locals())


@block
def _row_table(domain: Domain, y: Wire, row: Wire, values: Sequence[int], offset: int) -> Parts:
    """values[b] for the row b that came in `offset` symbols ago."""
    q = len(values)
    if offset == 0:
        return parts({"table": lookup(y, row, values)})
    upcoming = like(y)
    table = lookup(upcoming, row, [values[(b + 1 - offset) % q] for b in range(q)])
    hold = register(domain, y, upcoming)
    return parts(locals())


@block
def _encoder(
    domain: Domain,
    prediction: Wire,
    quotient: Wire,
    *,
    row: Wire,
    early: Sequence[Wire],
    before_last: Wire,
    row_checks: Sequence[int],
    plan: _Plan,
    basis: TowerBasis,
) -> Parts:
    """From the scaled quotient to the next column's scaled parity symbol.

    The controls are those of the symbol at the input of the whole module, which is
    1 + plan.outer symbols ahead of `quotient`.
    """
    q, count, inner, outer = basis.curve.q, len(plan.sections), plan.inner, plan.outer
    start = 1 + outer
    streams, totals = ([like(quotient) for _ in range(count + 1)] for _ in range(2))
    early_here, first = [bit() for _ in early], [bit() for _ in range(count + 1)]
    off = [[bit() for _ in stages] for stages in plan.sections]
    roots = basis.curve.epsilon ** -np.arange(row_checks[0])
    waited, carried, running, extension, extend = (*(like(quotient) for _ in range(4)), bit())

    wait_early = [delay(domain, early_here[k], early[k], start) for k in range(len(early))]
    wait_first = [
        delay(domain, first[s], first[s - 1], inner) if s else connect(first[0], early_here[0])
        for s in range(count + 1)
    ]
    if plan.common:
        common = _common_factors(
            domain,
            stream=streams[0],
            total=totals[0],
            quotient=quotient,
            early=early_here,
            taps=feedback_polynomial(roots[1 : plan.common + 1])[1:],
            basis=basis,
        )
    else:
        passed = connect(streams[0], quotient)
        nothing = multiples(totals[0], quotient, basis.curve.field(0), basis)
    switch = [
        _row_table(
            domain, off[s][k], row, [a >= checks for checks in row_checks], start + inner * s
        )
        for s, stages in enumerate(plan.sections)
        for k, a in enumerate(stages)
    ]
    section = [
        _section(
            domain,
            stream_out=streams[s + 1],
            total_out=totals[s + 1],
            stream_in=streams[s],
            total_in=totals[s],
            first_column=first[s],
            switched_off=off[s],
            roots=roots[stages.start : stages.stop],
            plan=plan,
            basis=basis,
        )
        for s, stages in enumerate(plan.sections)
    ]

    # The end of the cascade is the scaled row itself, and its sum is the extension symbol.
    line = delay(domain, waited, extension, q - outer)
    mask = gate(carried, waited, unless=first[-1])
    adder = add(running, streams[-1], carried)
    align = delay(domain, extension, running, outer)
    wait_extend = delay(domain, extend, before_last, plan.predicted_at)
    choose = select(prediction, extend, extension, totals[-1])
    ignore = discard(row, *early_here)
    return parts(locals())


@block
def module_c_shared(
    domain: Domain,
    parity: Wire,
    moment: Wire,
    sweep: Sweep,
    row_checks: Sequence[int],
    basis: TowerBasis,
) -> Parts:
    """The row encoders, seen through T so that they take and give rows of A′·c.

    One clock after the sweep, `parity` is the row's next parity symbol, and `moment` must be the
    symbol that the row really gets. Where a row still carries information, `parity` is only a
    prediction.
    """
    q, gamma, plan = basis.curve.q, basis.curve.gamma, _Plan.make(row_checks)
    columns, scaled_at, unscaled_at = range(q * q), 1, q - 1 - plan.inner
    valid, step, row, last_row = bit(), bit(), like(sweep.row), bit()
    early, before_last, last_column = [bit() for _ in range(_TAPS_PER_ADDER)], bit(), bit()
    loop = domain.when(step)
    difference, residue, shifted, scaled, quotient = (like(moment) for _ in range(5))
    prediction, padded, unscaled, held, unshifted, returned = (like(moment) for _ in range(6))
    row_in, row_out, shift_row, factor, inverse, factor_in, factor_out = (
        like(row) for _ in range(7)
    )
    plain = bit()

    wait_valid = delay(domain, valid, sweep.valid, 1, reset=True)
    stepping = both(step, domain.enable, valid)
    wait_row = delay(domain, row, sweep.row, 1)
    wait_last_row = delay(domain, last_row, sweep.last_row, 1)
    starting = [in_columns(domain, early[k], sweep, columns[: k + 1], 1) for k in range(len(early))]
    ending = in_columns(domain, before_last, sweep, columns[-2:-1], 1)
    ended = in_columns(domain, last_column, sweep, columns[-1:], 1)
    place = {"last_row": last_row, "last_column": last_column, "basis": basis}
    up = row_factors(loop, factor, first=gamma**0, ratio=gamma, **place)
    down = row_factors(loop, inverse, first=gamma**-1, ratio=gamma**-1, **place)

    feedback = add(difference, moment, parity)
    take = register(loop, residue, difference)
    wait_row_in = delay(loop, row_in, row, scaled_at)
    shift_in = taylor_shift(loop, shifted, residue, row_in, basis)
    wait_factor = delay(loop, factor_in, factor, scaled_at)
    scale_in = scale(scaled, shifted, factor_in, basis)
    stage_in = delay(loop, quotient, scaled, plan.outer)

    encoder = _encoder(
        loop,
        prediction,
        quotient,
        row=row,
        early=early,
        before_last=before_last,
        row_checks=row_checks,
        plan=plan,
        basis=basis,
    )

    pad = delay(loop, padded, prediction, unscaled_at - plan.predicted_at)
    wait_inverse = delay(loop, factor_out, inverse, unscaled_at)
    scale_out = scale(unscaled, padded, factor_out, basis)
    stage_out = delay(loop, held, unscaled, plan.inner)
    wait_plain = delay(loop, plain, before_last, q - 2)
    ahead = _row_table(loop, row_out, row, range(q), q - 2)
    choose_matrix = register(loop, shift_row, row_out, clear=plain)
    shift_out = taylor_shift(loop, unshifted, held, shift_row, basis)
    give = register(loop, returned, unshifted)
    mask = gate(parity, returned, unless=early[0])
    return parts(locals())
