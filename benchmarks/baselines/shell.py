"""What the baselines share: their slots, their shift register and their conversion."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from galois import FieldArray

from hermitian.curve import Curve
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.counters import counter, scheduled
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros
from hermitian_hdl.circuit.formatting import whole_file
from hermitian_hdl.description import Block, Description
from hermitian_interface import Interface
from hermitian_interface.kinds.encoder import Encoder


class _PolynomialBasis(TowerBasis):
    def _choose_elements(self) -> FieldArray:
        return self.curve.field(1 << np.arange(self.width))


class Run(NamedTuple):
    """So many slots in a row, of message or of parity."""

    length: int
    is_parity: bool


class Slots(NamedTuple):
    """`closes` marks the message's last symbol, and `ending` the word's. `run` counts the runs."""

    will_take: Wire
    gives: Wire
    closes: Wire
    ending: Wire
    run: Wire
    new_run: Wire


@module("runs")
def slots(pipe: Pipe, step: Wire, runs: Sequence[Run]) -> Slots:
    """A word's runs of message and of parity."""
    width, first = max(run.length for run in runs).bit_length(), runs[0].length
    left, ends_run = pipe.number(width, start=first - 1), pipe.wire(1, step.time, start=first == 1)
    new_run = step & ends_run
    by_run, zero, one = pipe.on(new_run), zeros(width), constant(width, 1, "one")
    run = counter(by_run, len(runs), step.time)
    following = [each.length - 1 for each in (*runs[1:], runs[0])]
    upcoming = pipe.lookup(run, following, "next_length", width)

    @pipe.clocked(reset=True)
    def count() -> None:
        if step:
            left.next = upcoming if ends_run else left - one
            ends_run.next = upcoming == zero if ends_run else left == one

    def marking(number: int, name: str) -> Wire:
        within = scheduled(by_run, run, [at == number for at in range(len(runs))], name)
        return within & ends_run

    taking = [not each.is_parity for each in runs]
    takes = scheduled(by_run, run, taking, "takes")
    next_takes = scheduled(by_run, run, [*taking[1:], taking[0]], "next_takes")
    will_take = pipe.select(ends_run, next_takes, takes)
    gives = scheduled(by_run, run, [each.is_parity for each in runs], "gives")
    closes = marking(max(at for at, each in enumerate(runs) if not each.is_parity), "closing")
    return Slots(will_take, gives, closes, marking(len(runs) - 1, "last_run"), run, new_run)


def shifted_down(pipe: Pipe, symbols: Wire) -> Wire:
    width = pipe.basis.width
    return pipe.padded(symbols.above(width), above=width) if symbols.width > width else zeros(width)


def interface(field: type[FieldArray]) -> Interface:
    """The ports of an encoder for a symbol a clock. Its code is of no account."""
    q = 1 << field.degree // 2
    poly = int(field.irreducible_poly)
    return Encoder(q=q, row_checks=(1,) * q, poly=poly, dropped=0, lanes=1)


def converted(build: Block, code: object, field: type[FieldArray], name: str) -> str:
    description = Description(build, code, interface(field), _PolynomialBasis(Curve(field)))
    top, *parts = description.library(name).texts().values()
    return whole_file("", top, parts)
