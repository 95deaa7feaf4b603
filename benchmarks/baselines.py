"""The two encoders to compare with, in the cores' own stream shell and in the polynomial basis."""

from collections.abc import Sequence

import galois
import numpy as np
from galois import FieldArray

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.blocks.position import counter, scheduled
from hermitian_hdl.blocks.stream import Ports, intake, outlet
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros
from hermitian_hdl.description import Block, Description

REED_SOLOMON, GENERATOR_MATRIX = "reed_solomon", "generator_matrix"
RS_LENGTH, RS_DIMENSION = 255, 223
LATENCY = 2


class _PolynomialBasis(TowerBasis):
    def _choose_elements(self) -> FieldArray:
        return self.curve.field(1 << np.arange(self.width))


def _shifted_down(pipe: Pipe, symbols: Wire) -> Wire:
    width = pipe.basis.width
    return pipe.padded(symbols.above(width), above=width) if symbols.width > width else zeros(width)


def _reed_solomon(pipe: Pipe, ports: Ports, code: galois.ReedSolomon) -> Wire:
    """The textbook shift register, which divides by the generator polynomial."""
    step, count, zero, one = pipe.loop(time=0), pipe.number(8), zeros(8), constant(8, 1, "one")
    takes, closes, gives, ending = (pipe.wire(1, step.time, start=at == 0) for at in range(4))
    before_final, before_end = code.k - 2, code.n - 2

    @pipe.clocked(reset=True)
    def slot() -> None:
        if step:
            count.next = zero if ending else count + one
            closes.next = count == before_final
            ending.next = count == before_end
            takes.next = ending or (takes and not closes)
            gives.next = closes or (gives and not ending)

    data, valid = intake(pipe, step, ports, takes=takes, is_final=closes)
    remainder = pipe.wire(8 * (code.n - code.k))
    feedback = pipe.gate(pipe.add(data, remainder.bits(0, 8)), unless=gives)
    products = multiples(pipe, feedback, code.generator_poly.coeffs[1:], "taps", "each tap")
    pipe.when(valid).load(remainder, pipe.add(_shifted_down(pipe, remainder), products), reset=True)
    symbol = pipe.select(gives, remainder.bits(0, 8), data)
    return outlet(pipe, symbol, ports, valid=valid, last=ending, user=gives)


def _matrix_rows(code: HermitianCode) -> tuple[int, ...]:
    """For each position, its row of G at the parity positions that are still to come."""
    parity = np.setdiff1d(np.arange(code.n), code.info_positions)
    rows = [0] * code.n
    for position, row in zip(code.info_positions, np.asarray(code.G), strict=True):
        later = row[parity[parity > position]].tolist()
        rows[position] = sum(value << at * code.field.degree for at, value in enumerate(later))
    return tuple(rows)


@module("multiplier")
def _product(pipe: Pipe, factor: Wire, powers: Sequence[Wire]) -> Wire:
    """A general multiplier, given the other factor times each power of x."""
    terms = [pipe.gate(x, when=digit) for x, digit in zip(powers, factor.split(), strict=True)]
    return pipe.add(*terms)


def _generator_matrix(pipe: Pipe, ports: Ports, code: HermitianCode) -> Wire:
    """A ROM of G's parity part, and n − k multipliers with accumulators that shift out in turn."""
    width, rom, message = pipe.basis.width, _matrix_rows(code), set(code.info_positions.tolist())
    step, advance, slots, final_slot = pipe.loop(time=0), pipe.enable, range(code.n), max(message)
    by_slot = pipe.on(step)
    position = counter(by_slot, 3 * pipe.basis.half, step.time)
    takes = scheduled(by_slot, position, [at in message for at in slots], "takes")
    gives = scheduled(by_slot, position, [at not in message for at in slots], "gives")
    closes = scheduled(by_slot, position, [at == final_slot for at in slots], "closes")
    ending = scheduled(by_slot, position, [at == slots[-1] for at in slots], "ending")
    data, valid = intake(pipe, step, ports, takes=takes, is_final=closes)
    row, sums = (pipe.wire((code.n - code.k) * width, data.time) for _ in range(2))

    @pipe.clocked()
    def read() -> None:
        if advance:
            row.next = rom[int(position)]

    powers = [multiples(pipe, data, code.field(1 << k), f"x{k}", f"x^{k}") for k in range(width)]
    added = pipe.add(sums, pipe.join([_product(pipe, each, powers) for each in row.split(width)]))
    pipe.when(valid).load(sums, pipe.select(gives, _shifted_down(pipe, sums), added), reset=True)
    symbol = pipe.select(gives, sums.bits(0, width), data)
    return outlet(pipe, symbol, ports, valid=valid, last=ending, user=gives)


def _converted(build: Block, code: object, like: HermitianCode, name: str) -> str:
    return Description(build, code, Design(like).layout, _PolynomialBasis(like.curve)).verilog(name)


def reed_solomon() -> str:
    """The Verilog of module `REED_SOLOMON`."""
    code = galois.ReedSolomon(RS_LENGTH, RS_DIMENSION)
    return _converted(_reed_solomon, code, HermitianCode(16, k=1), REED_SOLOMON)


def generator_matrix(code: HermitianCode) -> str:
    """The Verilog of module `GENERATOR_MATRIX`."""
    return _converted(_generator_matrix, code, code, GENERATOR_MATRIX)
