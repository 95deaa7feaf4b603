"""The paper's encoder (section IV): modules A to D carry out Algorithm 3 on each column.

                     ┌───────────── delay ─────────────────────────┐
                     │                                             ▼
s_axis ─▶ column ────┴─▶ A ──┬─▶(+)─▶ D ──┬──────────────▶ B ────▶(+)─▶ m_axis
                             │   ▲        ▼
                             └───│──────▶(+)
                                 └── C ◀──┘
"""

from myhdl import block

from hermitian import HermitianCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks import module_d as column_code
from hermitian_hdl.blocks.columns import collect_columns, serialize
from hermitian_hdl.blocks.module_a import module_a as multiply_by_a
from hermitian_hdl.blocks.module_b import module_b as divide_by_a
from hermitian_hdl.blocks.module_c import module_c as encode_rows
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.stream import Ports, delayed_outlet
from hermitian_hdl.blocks.sweep import SWEEP_PROBES, Sweep, in_columns, staircase_flags, sweep_rows
from hermitian_hdl.blocks.wiring import add
from hermitian_hdl.cores.core import Core, Shape
from hermitian_hdl.signals import Domain, Parts, bit, bits, like, parts


def _pipeline(q: int) -> int:
    """The loop through C and D must close in q clocks. From q = 8 there is room for registers."""
    return int(q >= 8)


def _shape(code: HermitianCode) -> Shape:
    latency = 2 * code.q + 9 + 3 * _pipeline(code.q)
    return Shape(1, code.k, code.n, code.n, latency)


@block
def serial(ports: Ports, code: HermitianCode) -> Parts:
    q, basis, pipeline = code.q, TowerBasis(code.curve), _pipeline(code.q)
    # Times count from the clock on which the sweep shows a row.
    into_d = 2 + pipeline
    out_of_d = into_d + column_code.latency(pipeline)
    solved = out_of_d + q + 1  # Module B has the column

    advance, load, sweep = bit(), bit(), Sweep.create(basis)
    domain = Domain(ports.clk, ports.rst, advance)
    message_column, parity_column = bits(q * basis.width), bits(q * basis.width)
    valid, known, closing, is_parity, ends_word = (bit() for _ in range(5))
    last_column, last_column_c, known_d, closing_d, closing_b, unload = (bit() for _ in range(6))
    row, row_a, row_d, row_b = (like(sweep.row) for _ in range(4))
    a_out, c_out, difference, d_in, d_out, a_late, c_in = (bits(basis.width) for _ in range(7))
    message, message_late, b_out, symbol = (bits(basis.width) for _ in range(4))

    collect = collect_columns(domain, ports, message_column, load, code.parity_counts, basis)
    counters = sweep_rows(domain, sweep, load)
    staircase = staircase_flags(
        domain,
        sweep,
        code.parity_counts,
        known=known,
        closing=closing,
        is_parity=is_parity,
        ends_word=ends_word,
    )
    wait_valid = delay(domain, valid, sweep.valid, 1, reset=True)
    wait_row = delay(domain, row, sweep.row, 1)
    ending = in_columns(domain, last_column, sweep, range(q * q)[-1:])
    choose_matrix = register(domain, row_a, sweep.row, clear=last_column)

    # Step 1: b = A·(x, 0).
    module_a = multiply_by_a(domain, a_out, message_column, load, row_a, basis)

    # Step 2: b̂ = v − b, where v comes from the row encoders.
    wait_last_column = delay(domain, last_column_c, last_column, 1)
    module_c = encode_rows(
        domain,
        c_out,
        c_in,
        valid=valid,
        row=row,
        last_column=last_column_c,
        loop=out_of_d - 2,
        pipeline=pipeline,
        row_codes=code.row_codes,
        basis=basis,
    )
    step2 = add(difference, c_out, a_out)
    stage = delay(domain, d_in, difference, pipeline)

    # Step 3: b̃ = D·b̂.
    wait_known = delay(domain, known_d, known, into_d - 1)
    wait_closing = delay(domain, closing_d, closing, into_d - 1)
    wait_row_d = delay(domain, row_d, row_a, into_d - 1)
    module_d = column_code.module_d(
        domain,
        d_out,
        d_in,
        known=known_d,
        last_row=closing_d,
        shift_row=row_d,
        stage_count=column_code.stages_needed(code.parity_counts, q),
        pipeline=pipeline,
        basis=basis,
    )

    # Step 4: (x, y) = (x, 0) + A⁻¹·b̃.
    wait_closing_b = delay(domain, closing_b, closing_d, out_of_d - into_d)
    wait_row_b = delay(domain, row_b, row_d, out_of_d - into_d)
    module_b = divide_by_a(domain, parity_column, d_out, closing_b, row_b, basis)
    wait_unload = delay(domain, unload, load, solved + 1)
    send_parity = serialize(domain, b_out, parity_column, unload)
    send_message = serialize(domain, message, message_column, load)
    wait_message = delay(domain, message_late, message, solved + 1)
    step4 = add(symbol, message_late, b_out)

    # Step 5: (v, u) = b̃ + b, which goes back to the row encoders.
    wait_a = delay(domain, a_late, a_out, out_of_d - 2)
    step5 = add(c_in, d_out, a_late)

    out = delayed_outlet(
        domain, ports, symbol, solved + 1, valid=valid, last=ends_word, user=is_parity, basis=basis
    )
    return parts(locals())


_PROBES = {
    **SWEEP_PROBES,
    "Module A": {"load": "load", "column_x": "message_column", "b=A(x,0)": "a_out"},
    "Module B": {"parity_y": "parity_column", "parity_symbol": "b_out", "symbol_c": "symbol"},
    "Module C": {"parity_v": "c_out", "row_symbol_(v,u)": "c_in"},
    "Module D": {"first_l_rows": "known_d", "b_hat=v-b": "d_in", "b_tilde=D*b_hat": "d_out"},
}
CORE = Core("encoder", "the paper's modules A to D, a symbol a clock", _shape, serial, _PROBES)
