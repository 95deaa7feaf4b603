"""Syndromes by Lemma 2, a symbol a clock.

s_axis ─▶ column ─▶ A ─▶ q row syndrome units ─▶ buffer ─▶ m_axis
"""

from typing import NamedTuple

from hermitian import HermitianCode
from hermitian_hdl.blocks.columns import collect_columns
from hermitian_hdl.blocks.drain import drain, send_syndromes
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.row_syndromes import row_buffer, row_syndromes
from hermitian_hdl.blocks.stream import Ports
from hermitian_hdl.blocks.sweep import SWEEP_PROBES, in_columns, row_strobes, sweep_rows
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros
from hermitian_hdl.cores.core import Core
from hermitian_hdl.cores.steps import Array, Steps


class _Reading(NamedTuple):
    read_row: Wire
    move: Wire


@module("reading_order")
def _reading_order(pipe: Pipe, copy: Wire, emit: Wire, code: HermitianCode) -> _Reading:
    """It walks the checks S(a,b) by a, then b. `move` is high when the buffers load, or go on to
    the next a."""
    half = pipe.basis.half
    final_rows = [max(count - 1, 0) for count in reversed(code.parity_counts)]
    row, left, level = pipe.number(half), pipe.number(half), pipe.number(2 * half)
    move, at_final = pipe.wire(), pipe.wire()
    first_final, first_alone = constant(half, final_rows[0], "first_final_row"), final_rows[0] == 0
    row_zero, row_one = zeros(half), constant(half, 1, "one_row")
    level_zero, level_one = zeros(2 * half), constant(2 * half, 1, "one_level")
    upcoming = pipe.lookup(level, [*final_rows[1:], 0], "next_final_row", half)

    @pipe.comb
    def decide() -> None:
        move.next = copy or (emit and at_final)

    @pipe.clocked()
    def walk() -> None:
        if move:
            row.next = row_zero
            level.next = level_zero if copy else level + level_one
            left.next = first_final if copy else upcoming
            at_final.next = first_alone if copy else upcoming == row_zero
        elif emit:
            row.next = row + row_one
            left.next = left - row_one
            at_final.next = left == row_one

    return _Reading(row, move)


def syndrome(pipe: Pipe, ports: Ports, code: HermitianCode) -> Wire:
    """Syndromes by the paper's Lemma 2, a symbol a clock. Module A turns each column r into
    r̃ = A·r, and each row of r̃ has its own sums."""
    r, load = collect_columns(pipe, ports, (0,) * code.q**2)
    sweep = sweep_rows(pipe, load)
    r_tilde = module_a(pipe, r, load, sweep.shift_row)

    rows = [row_code for row_code in code.row_codes if row_code.check_count]
    strobes = row_strobes(pipe, sweep, len(rows), r_tilde.time)
    first_column = in_columns(pipe, sweep, range(1), "first_column")
    first, last = (pipe.at(flag, r_tilde.time) for flag in (first_column, sweep.last_column))
    sums = [
        row_syndromes(pipe.on(strobes[b]), r_tilde, first, last, row) for b, row in enumerate(rows)
    ]

    ends_word = pipe.both(sweep.last_row, sweep.last_column)
    ending = pipe.at(ends_word, r_tilde.time, reset=True)
    flow = drain(pipe, ending, beats=code.n - code.k, period=code.n)
    order = _reading_order(pipe, flow.copy, flow.emit, code)
    heads = [row_buffer(pipe.on(order.move), row_sums, flow.copy) for row_sums in sums]
    syndromes = pipe.multiplex(order.read_row, heads)
    return send_syndromes(pipe, syndromes, flow, ports)


def _steps(word: Steps) -> dict[str, Array]:
    return {"r": word.array, "r_tilde": word.checked(word.times_a(word.array))}


_PROBES = {
    **SWEEP_PROBES,
    "Module A": {"load": "load", "column_r": "r", "r_tilde=A*r": "r_tilde"},
    "Row syndromes": {"word_done": "u_drain.done", "to_buffer": "copy", "S(a,b)": "syndromes"},
}
CORE = Core("syndrome", False, "syndromes, a symbol a clock", syndrome, _PROBES, _steps)
