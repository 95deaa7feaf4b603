"""Syndromes by Lemma 2, a symbol a clock.

s_axis ─▶ column ─▶ A ─▶ q row syndrome units ─▶ buffer ─▶ m_axis
"""

from myhdl import always_comb, always_seq, block

from hermitian import HermitianCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.columns import collect_columns
from hermitian_hdl.blocks.drain import drain
from hermitian_hdl.blocks.module_a import module_a as multiply_by_a
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.row_syndromes import row_buffer, row_syndromes
from hermitian_hdl.blocks.stream import Ports
from hermitian_hdl.blocks.sweep import SWEEP_PROBES, Sweep, in_columns, row_strobes, sweep_rows
from hermitian_hdl.blocks.wiring import both, lookup, multiplex
from hermitian_hdl.cores.core import Core, Shape
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts


def _shape(code: HermitianCode) -> Shape:
    return Shape(1, code.n, code.n - code.k, code.n, code.n + code.q + 7)


@block
def _reading_order(
    clk: Wire, row: Wire, move: Wire, *, copy: Wire, emit: Wire, code: HermitianCode
) -> Parts:
    """Walk the checks by a, then b. `move` is high when the buffers load or go on to the next a."""
    final_rows = [max(count - 1, 0) for count in reversed(code.parity_counts)]
    level, left, upcoming, final = bits(2 * len(row)), like(row), like(row), bit()
    first_final, row_zero, row_one = (constant(len(row), value) for value in (final_rows[0], 0, 1))
    first_alone = final_rows[0] == 0
    level_zero, level_one, wrap = (constant(len(level), value) for value in (0, 1, code.q**2 - 1))
    table = lookup(upcoming, level, [*final_rows[1:], 0])

    @always_comb
    def decide() -> None:
        move.next = copy or (emit and final)

    @always_seq(clk.posedge, reset=None)
    def walk() -> None:
        if move:
            row.next = row_zero
            level.next = level_zero if copy else (level + level_one) & wrap
            left.next = first_final if copy else upcoming
            final.next = first_alone if copy else upcoming == row_zero
        elif emit:
            row.next = row + row_one
            left.next = left - row_one
            final.next = left == row_one

    return parts(locals())


@block
def syndrome(ports: Ports, code: HermitianCode) -> Parts:
    q, basis = code.q, TowerBasis(code.curve)
    row_codes = [row_code for row_code in code.row_codes if row_code.check_count]

    advance, load, sweep = bit(), bit(), Sweep.create(basis)
    domain = Domain(ports.clk, ports.rst, advance)
    column, a_out, symbol = bits(q * basis.width), bits(basis.width), bits(basis.width)
    valid, in_last_column, first_column, last_column = (bit() for _ in range(4))
    ends_word, completing, copy, emit, move = (bit() for _ in range(5))
    row, row_a, read_row = (like(sweep.row) for _ in range(3))
    strobes, heads = [bit() for _ in row_codes], [like(symbol) for _ in row_codes]
    sums = [bits(row_code.check_count * basis.width) for row_code in row_codes]

    collect = collect_columns(domain, ports, column, load, (0,) * (q * q), basis)
    counters = sweep_rows(domain, sweep, load)
    ending = in_columns(domain, in_last_column, sweep, range(q * q)[-1:])
    choose_matrix = register(domain, row_a, sweep.row, clear=in_last_column)
    module_a = multiply_by_a(domain, a_out, column, load, row_a, basis)

    wait_valid = delay(domain, valid, sweep.valid, 1, reset=True)
    wait_row = delay(domain, row, sweep.row, 1)
    decode = row_strobes(domain, strobes, valid, row)
    starting = in_columns(domain, first_column, sweep, range(1), 2)
    wait_ending = delay(domain, last_column, in_last_column, 2)
    unit = [
        row_syndromes(
            domain.when(strobes[b]),
            sums[b],
            a_out,
            first_column=first_column,
            last_column=last_column,
            row_code=row_codes[b],
            basis=basis,
        )
        for b in range(len(row_codes))
    ]

    word_end = both(ends_word, sweep.last_row, in_last_column)
    wait_end = delay(domain, completing, ends_word, 2, reset=True)
    order = _reading_order(ports.clk, read_row, move, copy=copy, emit=emit, code=code)
    buffer = [row_buffer(domain.when(move), heads[b], sums[b], copy) for b in range(len(heads))]
    choose = multiplex(symbol, read_row, heads + heads[-1:] * (q - len(heads)))
    out = drain(
        ports,
        advance,
        ending=completing,
        copy=copy,
        emit=emit,
        data=symbol,
        beats=code.n - code.k,
        period=code.n,
        basis=basis,
    )
    return parts(locals())


_PROBES = {
    **SWEEP_PROBES,
    "Module A": {"load": "load", "column_r": "column", "r_tilde=A*r": "a_out"},
    "Row syndromes": {"word_done": "out_done", "to_buffer": "copy", "S(a,b)": "symbol"},
}
CORE = Core("syndrome", "syndromes, a symbol a clock", _shape, syndrome, _PROBES)
