"""An encoder with O(q) multipliers, whose state is in delay lines.

    s_axis ─▶ column ─▶ A′ ──┬─▶(+)─▶ D′ ─▶(+)──┬─▶ B′ ─▶ m_axis
                             │   ▲          ▲   │
                             └───│──────────┘   │
                                 └── shared C ◀─┘

It differs from the serial core in three ways. The rows take turns in one encoder. The factor T of
A = T·A′ cancels between modules A, D and B, so it is applied only around Module C. And Module B is
given all of A′·c, so it returns the message too and nothing has to delay that.
"""

from myhdl import block

from hermitian import HermitianCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.columns import collect_columns, serialize
from hermitian_hdl.blocks.module_a import module_a_prime
from hermitian_hdl.blocks.module_b import module_b_prime
from hermitian_hdl.blocks.module_c_shared import module_c_shared
from hermitian_hdl.blocks.module_d import module_d_prime, stages_needed
from hermitian_hdl.blocks.registers import delay
from hermitian_hdl.blocks.stream import Ports, delayed_outlet
from hermitian_hdl.blocks.sweep import SWEEP_PROBES, Sweep, staircase_flags, sweep_rows
from hermitian_hdl.blocks.wiring import add
from hermitian_hdl.cores.core import Core, Shape
from hermitian_hdl.signals import Domain, Parts, bit, bits, parts


def _shape(code: HermitianCode) -> Shape:
    return Shape(1, code.k, code.n, code.n, 2 * code.q + 7)


@block
def compact(ports: Ports, code: HermitianCode) -> Parts:
    q, basis = code.q, TowerBasis(code.curve)
    solved = q + 2  # clocks from the sweep's first row until Module B has the column

    advance, load, sweep = bit(), bit(), Sweep.create(basis)
    domain = Domain(ports.clk, ports.rst, advance)
    message_column, whole_column = bits(q * basis.width), bits(q * basis.width)
    valid, known, closing, is_parity, ends_word, closing_b, unload = (bit() for _ in range(7))
    a_out, c_out, d_in, d_out, c_in, b_in, b_out = (bits(basis.width) for _ in range(7))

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

    module_a = module_a_prime(domain, a_out, message_column, load, basis)
    module_c = module_c_shared(domain, c_out, c_in, sweep, code.row_checks, basis)
    step2 = add(d_in, c_out, a_out)
    stage_count = stages_needed(code.parity_counts, q)
    module_d = module_d_prime(domain, d_out, d_in, known, closing, stage_count, basis)
    step5 = add(c_in, d_out, a_out)

    stage = delay(domain, b_in, c_in, 1)
    wait_closing = delay(domain, closing_b, closing, 1)
    module_b = module_b_prime(domain, whole_column, b_in, closing_b, basis)
    wait_unload = delay(domain, unload, load, solved + 1)
    send = serialize(domain, b_out, whole_column, unload)
    out = delayed_outlet(
        domain, ports, b_out, solved + 1, valid=valid, last=ends_word, user=is_parity, basis=basis
    )
    return parts(locals())


_PROBES = {
    **SWEEP_PROBES,
    "Module A": {"load": "load", "column_x": "message_column", "b=A'(x,0)": "a_out"},
    "Module B": {"column_c": "whole_column", "symbol_c": "b_out"},
    "Module C": {"parity_v": "c_out", "row_symbol_(v,u)": "c_in"},
    "Module D": {"first_l_rows": "known", "b_hat=v-b": "d_in", "b_tilde=D'*b_hat": "d_out"},
}
CORE = Core("encoder", "O(q) multipliers, a symbol a clock", _shape, compact, _PROBES)
