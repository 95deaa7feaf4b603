"""The two encoders to compare with, in the cores' own stream shell and in the polynomial basis."""

import galois
import numpy as np
from galois import FieldArray
from myhdl import always_seq, block

from hermitian import HermitianCode
from hermitian_hdl import convert
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.blocks.position import counter, scheduled
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.stream import Ports, delayed_outlet, intake, lane_width
from hermitian_hdl.blocks.wiring import add, both, gate, join, select, split, widen
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts

REED_SOLOMON, GENERATOR_MATRIX = "reed_solomon", "generator_matrix"
RS_LENGTH, RS_DIMENSION = 255, 223
LATENCY = 2


class _PolynomialBasis(TowerBasis):
    def _choose_elements(self) -> FieldArray:
        return self.curve.field(1 << np.arange(self.width))


@block
def _shift_down(head: Wire, moved: Wire, symbols: Wire) -> Parts:
    if len(symbols) == len(head):
        cut, empty = split([head], symbols), add(moved, symbols, symbols)
    else:
        tail = bits(len(symbols) - len(head))
        cut, extend = split([head, tail], symbols), widen(moved, tail)
    return parts(locals())


@block
def _reed_solomon(ports: Ports, code: galois.ReedSolomon) -> Parts:
    """The textbook shift register, which divides by the generator polynomial."""
    clk, rst = ports.clk, ports.rst
    basis = _PolynomialBasis(HermitianCode(16, k=1).curve)
    advance, step, valid, arrival, is_parity, last = (bit() for _ in range(6))
    takes, closes, gives, ending, count = bit(True), bit(), bit(), bit(), bits(8)
    data, head, residue, feedback, symbol = (bits(8) for _ in range(5))
    remainder, moved, products, upcoming = (bits(8 * (code.n - code.k)) for _ in range(4))
    domain, zero, one = Domain(clk, rst, advance), constant(8, 0), constant(8, 1)
    before_final, before_end = code.k - 2, code.n - 2

    @always_seq(clk.posedge, reset=rst)
    def slot() -> None:
        if step:
            count.next = zero if ending else count + one
            closes.next = count == before_final
            ending.next = count == before_end
            takes.next = ending or (takes and not closes)
            gives.next = closes or (gives and not ending)

    port = intake(
        domain, ports, takes=takes, final=closes, step=step, valid=valid, data=data, basis=basis
    )
    wait_parity, wait_end = delay(domain, is_parity, gives, 1), delay(domain, last, ending, 1)
    shift = _shift_down(head, moved, remainder)
    divide = add(residue, data, head)
    mask = gate(feedback, residue, unless=is_parity)
    taps = multiples(products, feedback, code.generator_poly.coeffs[1:], basis)
    adder = add(upcoming, moved, products)
    arriving = both(arrival, advance, valid)
    state = register(domain.when(arrival), remainder, upcoming, reset=True)
    choose = select(symbol, is_parity, head, data)
    out = delayed_outlet(
        domain, ports, symbol, 0, valid=valid, last=last, user=is_parity, basis=basis
    )
    return parts(locals())


def _matrix_rows(code: HermitianCode) -> tuple[int, ...]:
    """For each position, its row of G at the parity positions that are still to come."""
    parity = np.setdiff1d(np.arange(code.n), code.info_positions)
    rows = [0] * code.n
    for position, row in zip(code.info_positions, np.asarray(code.G), strict=True):
        later = row[parity[parity > position]].tolist()
        rows[position] = sum(value << at * code.field.degree for at, value in enumerate(later))
    return tuple(rows)


@block
def _product(y: Wire, factor: Wire, powers: list[Wire]) -> Parts:
    """A general multiplier, given the other factor times each power of x."""
    digits, terms = [bit() for _ in powers], [like(y) for _ in powers]
    cut = split(digits, factor)
    keep = [gate(terms[k], powers[k], when=digits[k]) for k in range(len(powers))]
    adder = add(y, *terms)
    return parts(locals())


@block
def _generator_matrix(ports: Ports, code: HermitianCode) -> Parts:
    """A ROM of G's parity part, and n − k multipliers with accumulators that shift out in turn."""
    clk, basis, rom = ports.clk, _PolynomialBasis(code.curve), _matrix_rows(code)
    width, checks, message = basis.width, code.n - code.k, set(code.info_positions.tolist())
    advance, step, valid, arrival, takes, closes, gives, ending, is_parity, last = (
        bit() for _ in range(10)
    )
    position, data, head, symbol = bits(3 * basis.half), bits(width), bits(width), bits(width)
    row, sums, moved, products, added, upcoming = (bits(checks * width) for _ in range(6))
    factors, terms = ([bits(width) for _ in range(checks)] for _ in range(2))
    powers = [bits(width) for _ in range(width)]
    domain = Domain(clk, ports.rst, advance)
    by_slot, slots, final_slot = domain.when(step), range(code.n), max(message)

    @always_seq(clk.posedge, reset=None)
    def read() -> None:
        if advance:
            row.next = rom[int(position)]

    count = counter(by_slot, position)
    plan_takes = scheduled(by_slot, takes, position, [at in message for at in slots])
    plan_gives = scheduled(by_slot, gives, position, [at not in message for at in slots])
    plan_final = scheduled(by_slot, closes, position, [at == final_slot for at in slots])
    plan_end = scheduled(by_slot, ending, position, [at == slots[-1] for at in slots])
    port = intake(
        domain, ports, takes=takes, final=closes, step=step, valid=valid, data=data, basis=basis
    )
    wait_parity, wait_end = delay(domain, is_parity, gives, 1), delay(domain, last, ending, 1)
    raised = [multiples(powers[k], data, code.field(1 << k), basis) for k in range(width)]
    cut, gather = split(factors, row), join(products, terms)
    times = [_product(terms[at], factors[at], powers) for at in range(checks)]
    adder = add(added, sums, products)
    shift = _shift_down(head, moved, sums)
    source = select(upcoming, is_parity, moved, added)
    arriving = both(arrival, advance, valid)
    state = register(domain.when(arrival), sums, upcoming, reset=True)
    choose = select(symbol, is_parity, head, data)
    out = delayed_outlet(
        domain, ports, symbol, 0, valid=valid, last=last, user=is_parity, basis=basis
    )
    return parts(locals())


def _converted(build: object, code: HermitianCode | galois.ReedSolomon, name: str) -> str:
    width = lane_width(code.field.degree)
    top = convert.with_ports(build, code, data_width=width, user_width=1, synchronous=True)
    return convert.to_verilog(top, name)


def reed_solomon() -> str:
    """The Verilog of module `REED_SOLOMON`."""
    return _converted(_reed_solomon, galois.ReedSolomon(RS_LENGTH, RS_DIMENSION), REED_SOLOMON)


def generator_matrix(code: HermitianCode) -> str:
    """The Verilog of module `GENERATOR_MATRIX`."""
    return _converted(_generator_matrix, code, GENERATOR_MATRIX)
