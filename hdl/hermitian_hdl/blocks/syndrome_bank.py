"""Syndromes from one bank of ρ₀ Horner stages, which the q rows use in turn.

r̃ ─▶ γ^(jb) ─▶(+)──┬──▶ S(a,b), in the last column
               ▲    │
             ε^−a ◀─┴── one column ago
"""

from typing import NamedTuple

import numpy as np

from hermitian import HermitianCode
from hermitian_hdl.blocks.drain import Drain
from hermitian_hdl.blocks.linear import multiply_each
from hermitian_hdl.blocks.row_scaling import row_factors, scale
from hermitian_hdl.blocks.shared_encoder import column_ago
from hermitian_hdl.blocks.sweep import Sweep, in_columns
from hermitian_hdl.circuit import Pipe, Wire, constant, module, ram, zeros


class Sums(NamedTuple):
    """In the last column, symbol a of `sums` is S(a,b) for the row b. `ending` is high a clock
    before its row 0, and `later_row` in its other rows."""

    sums: Wire
    sum_row: Wire
    ending: Wire
    later_row: Wire


class _Reading(NamedTuple):
    read_row: Wire
    level: Wire


@module("syndrome_bank")
def syndrome_bank(pipe: Pipe, r_tilde: Wire, load: Wire, sweep: Sweep, code: HermitianCode) -> Sums:
    """The sums of Lemma 2. Scaled by γ^(jb), row b has the roots ε^a like every other row, so one
    stage of Horner's rule for each a serves them all. The last column goes to S(0,b) alone."""
    curve, count = code.curve, code.row_checks[0]
    first_column = in_columns(pipe, sweep, range(1), "first_column")
    turns = (pipe.at(wire, r_tilde.time) for wire in (sweep.last_row, sweep.last_column))
    stepping = pipe.when(pipe.at(sweep.valid, r_tilde.time))
    base = curve.gamma**code.dropped_columns
    lag, restart = sweep.valid.until(r_tilde.time), sweep.restart
    restart = None if restart is None else pipe.delay(restart, lag, reset=True)
    factor = row_factors(stepping, *turns, first=base, ratio=curve.gamma, restart=restart)
    scaled = pipe.register(scale(pipe, r_tilde, factor))

    flags = (sweep.valid, sweep.row, first_column, sweep.last_column)
    valid, row, first, last = (pipe.at(wire, scaled.time) for wire in flags)
    arriving = pipe.when(valid).with_pointer(row)
    sums = arriving.loop(count * scaled.width, scaled.time)
    earlier, roots = column_ago(arriving, sums, sums.time), curve.epsilon ** -np.arange(count)
    decayed = multiply_each(pipe, earlier, roots, "inverse_roots", "ε^−i")
    kept, cyclic = pipe.gate(decayed, unless=first), pipe.gate(scaled, unless=last)
    addends = pipe.join([scaled, *[cyclic] * (count - 1)])
    arriving.close(sums, kept ^ addends)

    starts = pipe.at(load, sweep.valid.time, reset=True)
    ending = pipe.at(starts & sweep.last_column, sums.after(-1), reset=True)
    goes_on = sweep.valid & sweep.last_column & ~sweep.last_row
    later_row = pipe.at(goes_on, sums.after(1), reset=True)
    return Sums(sums, row, ending.timed(ending.after(1 - code.q)), later_row)


@module("reading_order")
def _reading_order(pipe: Pipe, copy: Wire, emit: Wire, code: HermitianCode) -> _Reading:
    """It walks the checks S(a,b) by a, which is `level`, and then by b."""
    half, depth = pipe.basis.half, max(code.row_checks[0] - 1, 1).bit_length()
    final_rows = [count - 1 for count in reversed(code.parity_counts) if count]
    row, left, level = pipe.number(half), pipe.number(half), pipe.number(depth)
    at_final = pipe.wire()
    first_final, first_alone = constant(half, final_rows[0], "first_final_row"), final_rows[0] == 0
    row_zero, row_one = zeros(half), constant(half, 1, "one_row")
    level_zero, level_one = zeros(depth), constant(depth, 1, "one_level")
    upcoming = pipe.lookup(level, [*final_rows[1:], final_rows[-1]], "next_final_row", half)

    @pipe.clocked()
    def walk() -> None:
        if copy or (emit and at_final):
            row.next = row_zero
            level.next = level_zero if copy else level + level_one
            left.next = first_final if copy else upcoming
            at_final.next = first_alone if copy else upcoming == row_zero
        elif emit:
            row.next = row + row_one
            left.next = left - row_one
            at_final.next = left == row_one

    return _Reading(row, level)


def pick(pipe: Pipe, row: Wire, chosen: Wire, spare: int = 1) -> Wire:
    """One symbol of a row, chosen in two stages. Each has a register if there is one to `spare`."""
    symbols, low = row.split(pipe.basis.width), chosen.bits(0, min(chosen.width, 3))
    eights = (symbols[at : at + 8] for at in range(0, len(symbols), 8))
    picked = [pipe.stage(pipe.multiplex(low, eight), spare) for eight in eights]
    if picked[1:]:
        picked = [pipe.multiplex(pipe.register(chosen.above(3)), picked)]
    return pipe.stage(picked[0], spare)


@module("syndrome_buffer")
def syndrome_buffer(pipe: Pipe, found: Sums, flow: Drain, code: HermitianCode) -> Wire:
    """A memory with a word for each row of syndromes. Row 0 is written at `copy`, and the others
    on the clocks after it. The reading starts at once, and cannot overtake that. So it takes n − k
    of the n clocks before the next word's row 0 is due, and room for one word is enough."""
    order = _reading_order(pipe, flow.copy, flow.emit, code)
    write = flow.copy | found.later_row
    reading = pipe.on(flow.emit)
    row = ram(reading, found.sums, found.sum_row, order.read_row, write=write)
    row, chosen = (wire.timed(flow.busy.after(1)) for wire in (row, reading.keep(order.level)))
    spare = int(code.q > 2)  # four symbols at most need no registers to choose among them
    syndrome = pick(pipe.under(flow.ready), row, chosen, spare)
    return syndrome
