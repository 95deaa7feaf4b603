"""An encoder that takes a column on every clock, and so a word in q² clocks.

With the parity rows first, A = T·L·U in the Newton basis of the β_i. Then w = U·c has two kinds of
entry. From row l on, w_i depends on message symbols alone. Before row l, w_i is whatever makes
(T·L·w)_i equal row encoder i's parity symbol. Row i needs only the rows before it, so each runs a
clock behind the last, and one circuit serves every l.

    s_axis ─▶ gearbox ─▶ U ─▶ skew ─▶ rows 0 … q−1 ─▶ deskew ─▶ U⁻¹ ─▶ m_axis
                                       ▲        │
                                       └─ L, T ◀┘
"""

import numpy as np
from myhdl import block

from hermitian import HermitianCode
from hermitian.row_codes import RowCode
from hermitian_hdl import factors
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks import gearbox as packing
from hermitian_hdl.blocks.linear import linear_map
from hermitian_hdl.blocks.matrix import (
    history_needed,
    pipelined_product,
    product_latency,
    skewed_product,
)
from hermitian_hdl.blocks.position import counter, scheduled
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.row_encoder import row_encoder
from hermitian_hdl.blocks.stream import Ports, delayed_outlet
from hermitian_hdl.blocks.wiring import add, both, discard, field, gate, join, select, split
from hermitian_hdl.cores.core import Core, Shape
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts

_TAPS_PER_ADDER = 2


def _shape(code: HermitianCode) -> Shape:
    q = code.q
    latency = packing.latency(TowerBasis(code.curve)) + 2 * product_latency(q) + q + 1
    return Shape(q, -(-code.k // q), q * q, q * q, latency)


@block
def _row(
    domain: Domain,
    *,
    weight: Wire,
    moment: Wire,
    from_message: Wire,
    from_l: Wire,
    from_t: Wire,
    valid: Wire,
    is_parity: Wire,
    last_column: Wire,
    row_code: RowCode,
    basis: TowerBasis,
) -> Parts:
    """Row i: registers w_i and (L·w)_i, given (U·c)_i and the earlier rows' part of L and T."""
    step = bit()
    # Registers on the XORs that the taps share stop synthesis from undoing the sharing. That saves
    # a third of a row's LUTs at q = 16. Below it does not pay, and above it simulates too slowly.
    shared = basis.subset_sums if basis.curve.q == 16 else np.eye(basis.width, dtype=np.uint8)
    history, terms = [bits(len(shared)) for _ in range(_TAPS_PER_ADDER)], bits(len(shared))
    parity, shift, demanded, offered, residue = (like(weight) for _ in range(5))
    solved, next_weight, next_moment = like(weight), like(weight), like(weight)
    by_column = domain.when(step)

    stepping = both(step, domain.enable, valid)
    encoder = row_encoder(
        by_column,
        parity,
        history,
        extend=last_column,
        restart=last_column,
        lag=1,
        row_code=row_code,
        basis=basis,
    )
    choose_matrix = gate(shift, from_t, unless=last_column)
    if_parity = add(demanded, parity, shift)
    if_message = add(offered, from_message, from_l)
    solve = add(solved, demanded, from_l)
    choose_weight = select(next_weight, is_parity, solved, from_message)
    choose_moment = select(next_moment, is_parity, demanded, offered)
    hold_weight = register(domain, weight, next_weight)
    hold_moment = register(domain, moment, next_moment)
    feedback = add(residue, demanded, offered)
    share = linear_map(terms, residue, shared)
    quotient = register(by_column, history[0], terms, reset=True, clear=is_parity)
    earlier = [
        register(by_column, history[k], history[k - 1], reset=True)
        for k in range(1, _TAPS_PER_ADDER)
    ]
    return parts(locals())


@block
def _row_array(
    domain: Domain,
    weights: Wire,
    from_message: Wire,
    *,
    valid: Wire,
    parity_rows: Wire,
    last_column: Wire,
    code: HermitianCode,
    basis: TowerBasis,
) -> Parts:
    """From U·(x, anything) to w = U·c, in q clocks. Bit i of `parity_rows` is set if i < l."""
    q, width = code.q, basis.width
    inputs, skewed, weight, moment, from_l, from_t, aligned = (
        [bits(width) for _ in range(q)] for _ in range(7)
    )
    flags, is_parity = [bit() for _ in range(q)], [bit() for _ in range(q)]
    valids, lasts = (
        [valid, *(bit() for _ in range(1, q))],
        [last_column, *(bit() for _ in range(1, q))],
    )
    weight_history = [like(weights) for _ in range(q)]
    moment_history = [like(weights) for _ in range(history_needed(q))]
    l_sums, t_sums = like(weights), like(weights)

    cut, cut_flags = split(inputs, from_message), split(flags, parity_rows)
    skew = [delay(domain, skewed[i], inputs[i], i) for i in range(q)]
    skew_flag = [delay(domain, is_parity[i], flags[i], i) for i in range(q)]
    skew_valid = [register(domain, valids[i], valids[i - 1], reset=True) for i in range(1, q)]
    skew_last = [register(domain, lasts[i], lasts[i - 1]) for i in range(1, q)]
    row = [
        _row(
            domain,
            weight=weight[i],
            moment=moment[i],
            from_message=skewed[i],
            from_l=from_l[i],
            from_t=from_t[i],
            valid=valids[i],
            is_parity=is_parity[i],
            last_column=lasts[i],
            row_code=code.row_codes[i],
            basis=basis,
        )
        for i in range(q)
    ]

    gather_weights = join(weight_history[0], weight)
    age_weights = [register(domain, weight_history[k], weight_history[k - 1]) for k in range(1, q)]
    matrix_l = skewed_product(domain, l_sums, weight_history, factors.lower(code.curve), basis)
    gather_moments = join(moment_history[0], moment)
    age_moments = [
        register(domain, moment_history[k], moment_history[k - 1])
        for k in range(1, len(moment_history))
    ]
    matrix_t = skewed_product(domain, t_sums, moment_history, factors.taylor(code.curve), basis)
    cut_l, cut_t = split(from_l, l_sums), split(from_t, t_sums)

    deskew = [field(aligned[i], weight_history[q - 1 - i], i * width) for i in range(q)]
    ignore = discard(weight_history[-1])
    out = join(weights, aligned)
    return parts(locals())


@block
def parallel(ports: Ports, code: HermitianCode) -> Parts:
    q, basis, upper = code.q, TowerBasis(code.curve), factors.upper(code.curve)
    into_rows = packing.latency(basis) + product_latency(q)  # clocks after the column's step

    advance, step, column = bit(), bit(), bits(basis.width)
    domain = Domain(ports.clk, ports.rst, advance)
    message_column, from_message, weights, whole_column = (bits(q * basis.width) for _ in range(4))
    arrived, valid, in_last_column, last_column = (bit() for _ in range(4))
    staircase, parity_rows, parity_lanes = bits(q), bits(q), bits(q)
    flags = [bit() for _ in range(q)]
    by_column = domain.when(step)

    columns = counter(by_column, column)
    plan_rows = scheduled(by_column, staircase, column, [(1 << n) - 1 for n in code.parity_counts])
    plan_end = scheduled(by_column, in_last_column, column, [0] * (q * q - 1) + [1])
    wait_rows = delay(domain, parity_rows, staircase, into_rows)
    wait_end = delay(domain, last_column, in_last_column, into_rows)
    wait_valid = delay(domain, valid, arrived, into_rows - 1, reset=True)

    gearbox = packing.gearbox(
        domain,
        ports,
        message_column,
        valid=arrived,
        step=step,
        column=column,
        parity_counts=code.parity_counts,
        basis=basis,
    )
    module_a = pipelined_product(domain, from_message, message_column, upper, basis)
    rows = _row_array(
        domain,
        weights,
        from_message,
        valid=valid,
        parity_rows=parity_rows,
        last_column=last_column,
        code=code,
        basis=basis,
    )
    module_b = pipelined_product(domain, whole_column, weights, factors.inverse(upper), basis)

    cut_flags = split(flags, parity_rows)
    reverse = join(parity_lanes, flags[::-1])
    out = delayed_outlet(
        domain,
        ports,
        whole_column,
        q + product_latency(q),
        valid=valid,
        last=last_column,
        user=parity_lanes,
        basis=basis,
    )
    return parts(locals())


_PROBES = {
    "Position": {"pipeline_advances": "advance", "column_taken": "step", "column_j": "column"},
    "Module A (U)": {"column_x": "message_column", "U*x": "from_message"},
    "Module B (inverse of U)": {"w=U*c": "weights", "column_c": "whole_column"},
    "Module C (row 0)": {"valid": "valid", "parity_v": "rows_row0_parity"},
    "Module D (L and T)": {
        "first_l_rows": "parity_rows",
        "L*w": "rows_l_sums",
        "T*L*w": "rows_t_sums",
    },
}
CORE = Core("encoder", "a column a clock", _shape, parallel, _PROBES)
