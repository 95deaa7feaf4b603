"""Syndromes by Lemma 2, a column a clock.

s_axis ─▶ A′ ─▶ T ─▶ q row syndrome units ─▶ buffer ─▶ m_axis
"""

from galois import FieldArray
from myhdl import always_comb, block

from hermitian import HermitianCode
from hermitian.column_transform import matrix_a
from hermitian_hdl import factors
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.drain import drain
from hermitian_hdl.blocks.matrix import pipelined_product, product_latency
from hermitian_hdl.blocks.position import counter, scheduled
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.row_syndromes import row_buffer, row_syndromes
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.blocks.wiring import both, join, select, split, widen
from hermitian_hdl.cores.core import Core, Shape
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts


def _transform_latency(code: HermitianCode) -> int:
    return product_latency(code.q) + product_latency(code.parity_counts[-1]) + 1


def _shape(code: HermitianCode) -> Shape:
    columns = code.q**2
    latency = columns + _transform_latency(code) + 4
    return Shape(code.q, columns, code.row_checks[0], columns, latency)


@block
def _transform(
    domain: Domain, image: Wire, column: Wire, last_column: Wire, rows: int, basis: TowerBasis
) -> Parts:
    """The first `rows` rows of A·c, or of A′·c in the last column."""
    prime: FieldArray = matrix_a(basis.curve, last_column=True)[:rows]
    first, second = product_latency(basis.curve.q), product_latency(rows)
    moments, waited, shifted, chosen, plain = (*(like(image) for _ in range(4)), bit())
    matrix_a_prime = pipelined_product(domain, moments, column, prime, basis)
    matrix_t = pipelined_product(
        domain, shifted, moments, factors.taylor(basis.curve)[:rows, :rows], basis
    )
    bypass = delay(domain, waited, moments, second)
    wait_last = delay(domain, plain, last_column, first + second)
    choose_matrix = select(chosen, plain, waited, shifted)
    stage = register(domain, image, chosen)
    return parts(locals())


@block
def syndrome_parallel(ports: Ports, code: HermitianCode) -> Parts:
    q, basis, lag = code.q, TowerBasis(code.curve), _transform_latency(code)
    row_codes = [row_code for row_code in code.row_codes if row_code.check_count]

    advance, step, column = bit(), bit(), bits(basis.width)
    domain = Domain(ports.clk, ports.rst, advance)
    arrived, valid, accumulate, ends_word, copy, emit, move = (bit() for _ in range(7))
    in_first_column, first_column, in_last_column, last_in, last_column = (bit() for _ in range(5))
    beat, data = bits(q * basis.width), bits(q * basis.width)
    a_out = bits(len(row_codes) * basis.width)
    used_lanes = data if len(row_codes) == q else like(a_out)
    symbols, heads = ([bits(basis.width) for _ in row_codes] for _ in range(2))
    sums = [bits(row_code.check_count * basis.width) for row_code in row_codes]
    by_column, every_slot = domain.when(step), bit()

    columns = counter(by_column, column)
    plan_takes = scheduled(by_column, every_slot, column, [1] * (q * q))
    plan_start = scheduled(by_column, in_first_column, column, [1] + [0] * (q * q - 1))
    plan_end = scheduled(by_column, in_last_column, column, [0] * (q * q - 1) + [1])
    port = intake(
        domain,
        ports,
        takes=every_slot,
        final=in_last_column,
        step=step,
        valid=arrived,
        data=beat,
        basis=basis,
    )
    wait_last_in = delay(domain, last_in, in_last_column, 1)
    module_a = _transform(domain, a_out, beat, last_in, len(row_codes), basis)

    wait_valid = delay(domain, valid, arrived, lag, reset=True)
    wait_first = delay(domain, first_column, in_first_column, lag + 1)
    wait_last = delay(domain, last_column, last_in, lag)
    stepping = both(accumulate, advance, valid)
    cut = split(symbols, a_out)
    unit = [
        row_syndromes(
            domain.when(accumulate),
            sums[b],
            symbols[b],
            first_column=first_column,
            last_column=last_column,
            row_code=row_codes[b],
            basis=basis,
        )
        for b in range(len(row_codes))
    ]

    @always_comb
    def moving() -> None:
        move.next = copy or emit

    word_end = both(ends_word, valid, last_column)
    buffer = [row_buffer(domain.when(move), heads[b], sums[b], copy) for b in range(len(heads))]
    gather = join(used_lanes, heads)
    if len(row_codes) < q:
        pad = widen(data, used_lanes)
    out = drain(
        ports,
        advance,
        ending=ends_word,
        copy=copy,
        emit=emit,
        data=data,
        beats=code.row_checks[0],
        period=q * q,
        basis=basis,
    )
    return parts(locals())


_PROBES = {
    "Position": {"pipeline_advances": "advance", "column_taken": "step", "column_j": "column"},
    "Module A": {"column_r": "beat", "r_tilde=A*r": "a_out"},
    "Row syndromes": {"word_done": "out_done", "to_buffer": "copy", "S(a,b)": "data"},
}
CORE = Core("syndrome", "syndromes, a column a clock", _shape, syndrome_parallel, _PROBES)
