"""The encoder of Heegard, Little and Saints, which divides by a Gröbner basis of the code.

The map (x, y) → (εx, γy) keeps the code, and splits its points into q + 2 orbits. With z for that
map, each orbit's symbols are a polynomial in z, and the code is a module over GF(q²)[z].
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np
from galois import FieldArray

from benchmarks.baselines import shell
from hermitian import HermitianCode
from hermitian_hdl.blocks.axis import Ports, input_stage, output_stage
from hermitian_hdl.blocks.counters import scheduled
from hermitian_hdl.blocks.linear import multiples
from hermitian_hdl.circuit import Pipe, Wire, zeros

NAME = "groebner"


class Orbit(NamedTuple):
    """One row of the basis, and the orbit on its diagonal.

    `sent` has the orbit's positions in the order of transmission, the last `degree` being parity.
    `tail` is z^degree on this orbit, written in the lower powers of it and of each later orbit.
    """

    sent: list[int]
    degree: int
    tail: FieldArray


def orbits(code: HermitianCode) -> list[Orbit]:
    """With the columns of H in the right order, its echelon form holds the whole basis."""
    q, last = code.q, code.n - code.q
    points = [*(range(row, last, q) for row in range(q)), range(last + 1, code.n), [last]]
    order = [position for orbit in reversed(points) for position in orbit]
    echelon = code.field(code.H[:, order]).row_reduce()
    pivots = {order[at] for at in np.argmax(np.asarray(echelon) > 0, axis=1)}
    found, used = [], 0
    for orbit in reversed(points):
        size, degree = len(orbit), len(pivots.intersection(orbit))
        used += degree
        tail = np.flip(echelon[:used, order.index(orbit[degree % size])])
        found.append(Orbit([orbit[(degree - 1 - t) % size] for t in range(size)], degree, tail))
    return found[::-1]


def _encoder(pipe: Pipe, ports: Ports, basis: list[Orbit]) -> Wire:
    """Division by a Gröbner basis: one shift register for each orbit, whose quotient also feeds
    the registers of all later orbits. The word leaves orbit by orbit."""
    width, step = pipe.basis.width, pipe.loop(time=0)
    owners, runs = zip(
        *(
            (number, shell.Run(length, is_parity))
            for number, (sent, degree, _) in enumerate(basis)
            for length, is_parity in ((len(sent) - degree, False), (degree, True))
            if length
        ),
        strict=True,
    )
    slot = shell.slots(pipe, step, runs)
    data, valid = input_stage(pipe, step, ports, will_take=slot.will_take, is_final=slot.closes)
    remainders = pipe.wire(width * sum(orbit.degree for orbit in basis))
    starts = accumulate((width * orbit.degree for orbit in basis), initial=0)
    shifted, products, leaving = [], [], []
    for number, (orbit, start) in enumerate(zip(basis, starts, strict=False)):
        turns = [owner == number for owner in owners]
        in_turn = scheduled(pipe.on(slot.new_run), slot.run, turns, f"in_orbit{number}")
        head = remainders.bits(start, width) if orbit.degree else zeros(width)
        if orbit.degree:
            shifted.append(shell.shifted_down(pipe, remainders.bits(start, width * orbit.degree)))
        leaving.append(pipe.gate(head, when=pipe.at(in_turn, data.time)))
        own = pipe.gate(data ^ head, unless=slot.gives)
        quotient = pipe.select(in_turn, own, head)
        if len(orbit.tail):
            taps = multiples(pipe, quotient, orbit.tail, "taps", "a row of the basis")
            products.append(pipe.padded(taps, below=start))
    state = pipe.when(valid).untimed
    state.load(remainders, state.sum([state.join(shifted), *products]), reset=True)
    symbol = pipe.select(slot.gives, pipe.sum(leaving), data)
    return output_stage(pipe, symbol, ports, valid=valid, last=slot.ending, user=slot.gives)


def verilog(code: HermitianCode) -> str:
    return shell.converted(_encoder, orbits(code), code.field, NAME)
