"""Modules A to D, each alone in MyHDL's simulator, against the model's matrices and row codes."""

import random
from collections import defaultdict

import numpy as np
import pytest
from myhdl import ResetSignal, StopSimulation, block, delay, instance

from hermitian import HermitianCode
from hermitian.column_codes import ColumnCode
from hermitian.column_transform import inverse_a, matrix_a
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.module_b import module_b
from hermitian_hdl.blocks.module_c import module_c
from hermitian_hdl.blocks.module_d import latency, module_d
from hermitian_hdl.convert import quick_elaboration
from hermitian_hdl.signals import Domain, bit, bits


class Rig:
    """Drives signals and checks one, by the number of enabled clocks. Random clocks are idle."""

    def __init__(self, q):
        self.curve = HermitianCode(q, k=1).curve
        self.basis = TowerBasis(self.curve)
        self.domain = Domain(bit(), ResetSignal(0, active=1, isasync=False), bit())
        self._drives, self._expected = defaultdict(list), {}

    def symbols(self, count=1):
        return bits(count * self.basis.width)

    def packed(self, symbols):
        places = enumerate(np.atleast_1d(symbols))
        return sum(self.basis.inner(symbol) << at * self.basis.width for at, symbol in places)

    def times(self, matrix, vector):
        return (matrix * vector).sum(axis=1)

    def drive(self, clock, *pairs):
        self._drives[clock] += pairs

    def expect(self, clock, symbols):
        self._expected[clock] = self.packed(symbols)

    def check(self, module, output, *arguments, **keywords):
        seen, rng, (clk, _, enable) = {}, random.Random(0), self.domain

        @block
        def bench():
            @instance
            def play():
                for clock in range(max(self._expected) + 1):
                    for signal, value in self._drives[clock]:
                        signal.next = value
                    for enabled in [False] * (rng.random() < 0.2) + [True]:
                        clk.next, enable.next = False, enabled
                        yield delay(1)
                        seen[clock], clk.next = int(output), True
                        yield delay(1)
                raise StopSimulation

            return module(self.domain, output, *arguments, **keywords), play

        with quick_elaboration():
            simulation = bench()
        try:
            simulation.run_sim(quiet=1)
        finally:
            simulation.quit_sim()
        assert {clock: seen[clock] for clock in self._expected} == self._expected


SIZES = [2, 4, 8, 16]
LAST = [False, True, False, False]


@pytest.mark.parametrize("q", SIZES)
def test_module_a(q):
    rig = Rig(q)
    image, column, load, row = rig.symbols(), rig.symbols(q), bit(), bits(rig.basis.half)
    for index, last in enumerate(LAST):
        start, vector = index * q, rig.curve.field.Random(q, seed=index)
        rig.drive(start, (load, True), (column, rig.packed(vector)))
        rig.drive(start + 1, (load, False), (column, 0))
        for b, symbol in enumerate(rig.times(matrix_a(rig.curve, last_column=last), vector)):
            rig.drive(start + b + 2, (row, 0 if last else b))
            rig.expect(start + b + 3, symbol)
    rig.check(module_a, image, column, load, row, rig.basis)


@pytest.mark.parametrize("q", SIZES)
def test_module_b(q):
    rig = Rig(q)
    column, symbol, last_row, row = rig.symbols(q), rig.symbols(), bit(True), bits(rig.basis.half)
    for index, last in enumerate(LAST):
        start, vector = 2 + index * q, rig.curve.field.Random(q, seed=index)
        for b in range(q):
            rig.drive(start + b, (symbol, rig.packed(vector[b])), (last_row, b == q - 1))
            rig.drive(start + b, (row, 0 if last else b))
        rig.expect(start + q + 1, rig.times(inverse_a(rig.curve, last_column=last), vector))
    rig.check(module_b, column, symbol, last_row, row, rig.basis)


@pytest.mark.parametrize(
    ("checks", "loop", "pipeline"),
    [
        ([3, 1], 1, 0),
        ([6, 5, 4, 3], 1, 0),
        ([16, 15, 1, 0], 3, 0),
        ([12, 9, 9, 7, 3, 2, 1, 0], 4, 1),
    ],
)
def test_module_c(checks, loop, pipeline):
    q = len(checks)
    rig, code = Rig(q), HermitianCode(q, row_checks=checks)
    parity, symbol = rig.symbols(), rig.symbols()
    valid, row, last = bit(), bits(rig.basis.half), bit()
    for word in range(2):
        for b, row_code in enumerate(code.row_codes):
            message = code.field.Random(row_code.dimension, seed=word * q + b)
            for column, value in enumerate(row_code.encode(message)):
                clock = word * code.n + column * q + b
                rig.drive(clock, (valid, True), (row, b), (last, column == q * q - 1))
                rig.drive(clock + 1 + loop, (symbol, rig.packed(value)))
                if column >= row_code.dimension:
                    rig.expect(clock + 1, value)
    controls = {"valid": valid, "row": row, "last_column": last, "loop": loop, "pipeline": pipeline}
    constants = {"row_codes": code.row_codes, "basis": rig.basis}
    rig.check(module_c, parity, symbol, **controls, **constants)


@pytest.mark.parametrize(("q", "pipeline"), [(2, 0), (4, 0), (8, 1), (16, 1)])
def test_module_d(q, pipeline):
    rig = Rig(q)
    y, x, known, last_row, row = (
        rig.symbols(),
        rig.symbols(),
        bit(),
        bit(True),
        bits(rig.basis.half),
    )
    columns = [(count, last) for count in range(q + 1) for last in (False, True)]
    for index, (count, last) in enumerate(columns):
        start, vector = 2 + index * q, rig.curve.field.Random(q, seed=index)
        matrix = ColumnCode(rig.curve, count, last_column=last).matrix_d
        for b, symbol in enumerate(rig.times(matrix, vector)):
            rig.drive(start + b, (x, rig.packed(vector[b])), (row, 0 if last else b))
            rig.drive(start + b, (known, b < count), (last_row, b == q - 1))
            rig.expect(start + b + latency(pipeline), symbol)
    controls = {"known": known, "last_row": last_row, "shift_row": row}
    constants = {"stage_count": q - 1, "pipeline": pipeline, "basis": rig.basis}
    rig.check(module_d, y, x, **controls, **constants)
