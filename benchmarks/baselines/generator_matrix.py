"""The encoder that multiplies by the generator matrix."""

from collections.abc import Sequence

import numpy as np

from benchmarks.baselines import shell
from hermitian import HermitianCode
from hermitian_hdl.blocks.axis import Ports, input_stage, output_stage
from hermitian_hdl.blocks.counters import counter, scheduled
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.circuit import Pipe, Wire, module

NAME = "generator_matrix"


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
    return pipe.sum(terms)


def _encoder(pipe: Pipe, ports: Ports, code: HermitianCode) -> Wire:
    """A ROM of G's parity part, and n − k multipliers with accumulators that shift out in turn."""
    width, rom, message = pipe.basis.width, _matrix_rows(code), set(code.info_positions.tolist())
    step, advance, slots, final_slot = pipe.loop(time=0), pipe.enable, range(code.n), max(message)
    by_slot = pipe.on(step)
    position = counter(by_slot, code.n, step.time)
    following = [(at + 1) % code.n in message for at in slots]
    will_take = scheduled(by_slot, position, following, "will_take")
    gives = scheduled(by_slot, position, [at not in message for at in slots], "gives")
    closes = scheduled(by_slot, position, [at == final_slot for at in slots], "closes")
    ending = scheduled(by_slot, position, [at == slots[-1] for at in slots], "ending")
    data, valid = input_stage(pipe, step, ports, will_take=will_take, is_final=closes)
    row, sums = (pipe.wire((code.n - code.k) * width, data.time) for _ in range(2))

    @pipe.clocked()
    def read() -> None:
        if advance:
            row.next = rom[int(position)]

    powers = [multiples(pipe, data, code.field(1 << k), f"x{k}", f"x^{k}") for k in range(width)]
    added = sums ^ pipe.join([_product(pipe, each, powers) for each in row.split(width)])
    pipe.when(valid).load(
        sums, pipe.select(gives, shell.shifted_down(pipe, sums), added), reset=True
    )
    symbol = pipe.select(gives, sums.bits(0, width), data)
    return output_stage(pipe, symbol, ports, valid=valid, last=ending, user=gives)


def verilog(code: HermitianCode) -> str:
    return shell.converted(_encoder, code, code.field, NAME)
