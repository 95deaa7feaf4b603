"""Modules A to D, each alone in MyHDL's simulator, against the model's matrices and row codes."""

import pytest

from hdl.tests.rig import Rig
from hermitian import HermitianCode
from hermitian.column_codes import ColumnCode
from hermitian.column_transform import inverse_a, matrix_a
from hermitian_hdl.blocks.module_a import module_a
from hermitian_hdl.blocks.module_b import module_b
from hermitian_hdl.blocks.module_c import module_c
from hermitian_hdl.blocks.module_d import module_d
from hermitian_hdl.blocks.sweep import Staircase, Sweep
from hermitian_hdl.circuit.pipeline import TimingError


@pytest.mark.parametrize("depth", [11, 12, 16, 17, 31])
def test_a_long_delay_line_is_a_memory_and_delays_like_any_other(depth):
    rig = Rig(16)
    x, pointer = rig.symbols(2), rig.input(5)
    for clock in range(80):
        rig.drive(clock, (pointer, (clock + 7) % 32))
    for clock, symbols in enumerate(rig.curve.field.Random((40, 2), seed=1)):
        rig.drive(clock, (x, rig.packed(symbols)))
        rig.expect(clock, symbols)
    rig.check(rig.pipe.with_pointer(pointer).delay(x, depth))
    memories = [
        wire for each in rig.pipe.circuit.processes for wire in each.writes if wire.net.words
    ]
    assert len(memories) == (depth >= 12)


SIZES = [2, 4, 8, 16]
LAST = [False, True, False, False]


@pytest.mark.parametrize("q", SIZES)
def test_module_a(q):
    rig = Rig(q)
    column, load, row = rig.symbols(q), rig.input(), rig.input(rig.basis.half, 2)
    for index, last in enumerate(LAST):
        start, vector = index * q, rig.curve.field.Random(q, seed=index)
        rig.drive(start, (load, True), (column, rig.packed(vector)))
        rig.drive(start + 1, (load, False), (column, 0))
        for b, symbol in enumerate(rig.times(matrix_a(rig.curve, last_column=last), vector)):
            rig.drive(start + b, (row, 0 if last else b))
            rig.expect(start + b, symbol)
    rig.check(module_a(rig.pipe, column, load, row))


@pytest.mark.parametrize("q", SIZES)
def test_module_b(q):
    rig = Rig(q)
    symbol, closing, row = rig.symbols(), rig.input(start=1), rig.input(rig.basis.half)
    for index, last in enumerate(LAST):
        start, vector = 2 + index * q, rig.curve.field.Random(q, seed=index)
        for b in range(q):
            rig.drive(start + b, (symbol, rig.packed(vector[b])), (closing, b == q - 1))
            rig.drive(start + b, (row, 0 if last else b))
        rig.expect(start, rig.times(inverse_a(rig.curve, last_column=last), vector))
    rig.check(module_b(rig.pipe, symbol, closing, row))


def rig_for_c(checks, loop, spare):
    rig, code = Rig(len(checks)), HermitianCode(len(checks), row_checks=checks)
    symbol = rig.symbols(time=1 + loop)
    valid = rig.input(resets=True)
    row = rig.input(rig.basis.half)
    sweep = rig.record_of(Sweep, valid=valid, row=row, last_column=rig.input())
    return (
        rig,
        code,
        symbol,
        sweep,
        module_c(rig.pipe, symbol, sweep, code.row_codes, time=1, spare=spare),
    )


@pytest.mark.parametrize(
    ("checks", "loop", "spare"),
    [
        ([3, 1], 1, 0),
        ([6, 5, 4, 3], 1, 0),
        ([16, 15, 1, 0], 3, 0),
        ([9, 7, 2, 1], 1, 1),
        pytest.param([12, 9, 9, 7, 3, 2, 1, 0], 4, 1, marks=pytest.mark.long),
    ],
)
def test_module_c(checks, loop, spare):
    rig, code, symbol, sweep, parity = rig_for_c(checks, loop, spare)
    q = code.q
    for word in range(2):
        for b, row_code in enumerate(code.row_codes):
            message = code.field.Random(row_code.dimension, seed=word * q + b)
            for column, value in enumerate(row_code.encode(message)):
                clock, last = word * code.n + column * q + b, column == q * q - 1
                rig.drive(clock, (sweep.valid, True), (sweep.row, b), (sweep.last_column, last))
                rig.drive(clock, (symbol, rig.packed(value)))
                if column >= row_code.dimension:
                    rig.expect(clock, value)
    rig.check(parity)


def test_module_c_refuses_a_loop_that_is_longer_than_a_column():
    with pytest.raises(TimingError, match="returns after 4 clocks"):
        rig_for_c([6, 5, 4, 3], 4, 0)


@pytest.mark.parametrize(
    ("q", "spare"), [(2, 0), (4, 0), (8, 1), pytest.param(16, 1, marks=pytest.mark.long)]
)
def test_module_d(q, spare):
    rig = Rig(q)
    x = rig.symbols()
    known = rig.input()
    closing = rig.input(start=1)
    row = rig.input(rig.basis.half)
    parity_count = rig.input(rig.basis.half + 1)
    columns = [(count, last) for count in range(q + 1) for last in (False, True)]
    for index, (count, last) in enumerate(columns):
        start, vector = 2 + index * q, rig.curve.field.Random(q, seed=index)
        matrix = ColumnCode(rig.curve, count, last_column=last).matrix_d
        for b, symbol in enumerate(rig.times(matrix, vector)):
            rig.drive(start + b, (x, rig.packed(vector[b])), (row, 0 if last else b))
            rig.drive(start + b, (known, b < count), (closing, b == q - 1))
            rig.drive(start + b, (parity_count, count))
            rig.expect(start + b, symbol)
    rows = rig.record_of(Staircase, known=known, closing=closing, parity_count=parity_count)
    code = HermitianCode(q, row_checks=range(q, 0, -1))  # it has a column for each l
    rig.check(module_d(rig.pipe, x, rows, row, code, spare))
