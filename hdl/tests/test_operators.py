"""The operators of a wire: their answers, the Verilog that they give, and each misuse."""

import operator
import random
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

from hdl.tests.rig import Rig
from hermitian_hdl.circuit import constant, module
from hermitian_hdl.circuit.pipeline import TimingError

BITWISE = [operator.and_, operator.or_, operator.xor]
ARITHMETIC = [operator.add, operator.sub]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
A, B = np.indices((8, 8)).reshape(2, -1)


class Twin:
    """A wire or an integer, beside its values in Python's integers for each of 64 inputs."""

    def __init__(self, wire, width, values):
        self.wire, self.width = wire, width
        self.values = [int(value) for value in np.broadcast_to(values, 64)]

    def apply(self, operation, *others):
        operands = [self, *others]
        width = 1 if operation in COMPARISONS else max(each.width for each in operands)
        results = map(operation, *(each.values for each in operands))
        wire = operation(*(each.wire for each in operands))
        assert wire.width == width
        return Twin(wire, width, [result % 2**width for result in results])


def pairs(a, b):
    """Operands of each kind. A single bit may be a slice, a comparison or a number."""
    x, y, narrow = Twin(a, 3, A), Twin(b, 3, B), Twin(b.bits(1, 2), 2, B >> 1)
    bit, other = Twin(a.bits(0), 1, A & 1), Twin(b.bits(2), 1, B >> 2)
    number, flag = bit.apply(operator.add, other), x.apply(operator.lt, y)
    five, two = (Twin(constant(width, n, f"c{n}"), width, n) for width, n in ((3, 5), (2, 2)))
    integers = [(x, Twin(n, 0, n)) for n in (0, np.int64(3), 7)]
    integers += [(five, Twin(5, 0, 5)), (flag, Twin(False, 0, 0)), (flag, Twin(np.True_, 0, 1))]
    uneven = [(x, narrow), (flag, x), (narrow, five), (two, x), (two, five)]
    found = [(x, y), (bit, other), (number, flag), (x, five), *integers, *uneven]
    return [*found, *(pair[::-1] for pair in found[2:]), (x, x)]


def each_operator(a, b):
    operands = pairs(a, b)
    for operation, (x, y) in product(BITWISE + ARITHMETIC + COMPARISONS, operands):
        if operation not in BITWISE or len({x.width, y.width} - {0}) == 1:
            yield x.apply(operation, y)
    for operation, (x, _) in product((operator.invert, operator.neg), operands):
        if x.width:
            yield x.apply(operation)
    yield from (Twin(a, 3, A).apply(each, Twin(-3, 0, -3)) for each in ARITHMETIC)


def nested(a, b):
    """Random expressions. No variable holds their parts, so each merges as far as it may."""
    rng = random.Random(1)

    def grown(width, depth):
        if not depth:
            (wire, values), low = rng.choice([(a, A), (b, B)]), rng.randint(0, 3 - width)
            return Twin(wire.bits(low, width), width, (values >> low) % 2**width)
        unary = [operator.invert, operator.neg]
        operation = rng.choice(BITWISE * 2 + ARITHMETIC + unary + COMPARISONS * (width == 1))
        if operation in COMPARISONS:
            widths = rng.choices([1, 2, 3], k=2)
        elif operation in ARITHMETIC:
            widths = rng.sample([width, rng.randint(1, width)], 2)
        else:
            widths = [width] * (1 + (operation in BITWISE))
        return Twin.apply(
            grown(widths[0], depth - 1), operation, *(grown(each, depth - 1) for each in widths[1:])
        )

    return [grown(rng.choice([1, 1, 3]), 3) for _ in range(60)]


def described(expressions):
    """A rig, its inputs, all the results side by side, and their value for each input."""
    rig = Rig(2)
    a, b = rig.input(3, name="a"), rig.input(3, name="b")
    with rig.pipe as pipe:
        twins = [*expressions(a, b)]
        y = pipe.join([twin.wire for twin in twins])
    y.net.name = "y"
    bits = (
        "".join(f"{twin.values[at]:0{twin.width}b}" for twin in reversed(twins)) for at in range(64)
    )
    return rig, a, b, y, [int(each, 2) for each in bits]


@pytest.mark.parametrize("expressions", [each_operator, nested])
def test_operators_agree_with_pythons_integers_in_myhdl(expressions):
    rig, a, b, y, wanted = described(expressions)
    for clock, value in enumerate(wanted):
        rig.drive(clock, (a, int(A[clock])), (b, int(B[clock])))
        rig.expect_bits(clock, value)
    rig.check(y)


@pytest.mark.parametrize("expressions", [each_operator, nested])
def test_their_verilog_agrees_too_and_passes_lint(expressions, tool, tmp_path):
    rig, _, _, y, wanted = described(expressions)
    (tmp_path / "top.v").write_text(rig.verilog(y))
    (tmp_path / "bench.v").write_text(f"""
        module bench; integer i; wire [{y.width - 1}:0] y; top top(.a(i[5:3]), .b(i[2:0]), .y(y));
        initial for (i = 0; i < 64; i = i + 1) #1 $display("%h", y); endmodule""")
    assert tool("iverilog -o sim top.v bench.v").status == 0
    assert [int(line, 16) for line in tool("vvp sim").out.split()] == wanted
    linted = tool("verilator --lint-only -Wall top.v")
    assert (linted.status, "%Warning" in linted.err) == (0, False), linted.err


@pytest.fixture
def rig():
    rig = Rig(2, flat=False)
    with rig.pipe:
        yield rig


def assignments(text):
    return re.findall(r"assign (?!unused)(.*);", text)


def test_an_expression_is_one_assignment_and_a_variable_is_a_signal(rig):
    @module("window")
    def window(pipe, used, early, size, top):
        """A block for the tests."""
        below = size < top
        more = used & (early | below) & ~(size == 5)
        return more

    inputs = [rig.input(width, name=name) for width, name in zip([1, 1, 3, 4], "uest", strict=True)]
    assert assignments(rig.verilog(window(rig.pipe, *inputs))) == [
        "below = ({ZEROS1, s} < t)",
        "more = ((u && (e || below)) && (!(s == K5_W3)))",
    ]


def test_a_term_stays_in_the_module_that_made_it(rig):
    @module("inner")
    def inner(pipe, x):
        """A block for the tests."""
        return x.bits(0) & x.bits(1)

    x = rig.input(2, name="x")
    _, top, part = rig.verilog(~inner(rig.pipe, x)).split("\nmodule ")
    assert ("&&" in top, "&&" in part) == (False, True)


def test_what_a_constant_decides_leaves_no_logic(rig):
    x = rig.input(3)
    assert [each.key for each in (x & 7, 0 | x, x ^ 0, x + 0, x - 0)] == [x.key] * 5
    decided = x & 0, x | 7, x >= 0, x > 7, x == constant(4, 8, "eight")
    assert [each.value for each in decided] == [0, 7, 1, 0, 0]
    assert not rig.pipe.circuit.processes


def test_an_operand_waits_in_the_pipe_that_is_open(rig):
    def waits_for():
        assert (x ^ late).time == 1
        return [*rig.pipe.circuit.taps.values()][-1].enable.key

    x, late, slow = rig.input(), rig.input(time=1), rig.pipe.when(rig.input())
    with slow:
        assert waits_for() == slow.enable.key
    assert waits_for() == rig.pipe.enable.key
    assert module("part")(lambda pipe: waits_for())(slow) == slow.enable.key
    with rig.pipe.untimed:
        assert (x ^ late).time is None
    assert len(rig.pipe.circuit.taps) == 3


def test_an_operand_does_not_wait_for_another_pipes_clocks(rig):
    x, slow = rig.input(2), rig.pipe.when(rig.input())
    late = slow.register(x)
    for spelling in (late, ~late, late ^ slow.at(x, 1), late.bits(0)):
        with pytest.raises(TimingError, match=r"`\+`, `x` must wait until time 1.* under `with`"):
            x + spelling
    with slow:
        assert (x + late).time == 1
        with pytest.raises(TimingError, match="another enable"):
            x + rig.pipe.register(x)


MISUSES = {
    "a and b": (TypeError, "`a & b` for `a and b`"),
    "a or b": (TypeError, "`a | b` for `a or b`"),
    "not a": (TypeError, "`~a` for `not a`"),
    "x if a else y": (TypeError, "`pipe.select(c, x, y)` for `if`"),
    "x if x == y else y": (TypeError, "no truth value"),
    "1 < x < y": (TypeError, "`(a < b) & (b < c)`"),
    "x == 1 & y == 2": (TypeError, "each comparison in parentheses"),
    "max(x, y)": (TypeError, "no truth value"),
    "x in [y, x]": (TypeError, "`a.key in keys`"),
    "{x: 1}": (TypeError, "Use its `key`"),
    "x in {1}": (TypeError, "Use its `key`"),
    "x == None": (TypeError, "`==` takes wires and integers, not None"),
    "1.0 + x": (TypeError, "`+` takes wires and integers, not 1.0"),
    "x ^ symbol": (TypeError, "`^` takes wires and integers, not GF(2"),
    "x * y": (TypeError, "unsupported operand"),
    "x & a": (ValueError, "not of 3 and 1 bits. Use `pipe.gate`"),
    "a | x": (ValueError, "`|` takes wires of one width"),
    "x ^ y.above(1)": (ValueError, "not of 3 and 2 bits"),
    "x < 8": (ValueError, "a 3-bit wire takes an integer from 0 to 7, not 8"),
    "x == -1": (ValueError, "from 0 to 7, not -1"),
    "2 & a": (ValueError, "from 0 to 1, not 2"),
    "x - 8": (ValueError, "from -7 to 7, not 8"),
    "-8 + x": (ValueError, "from -7 to 7, not -8"),
}


@pytest.mark.parametrize("text", MISUSES)
def test_a_misuse_says_what_to_write(rig, text):
    wires = {name: rig.input(width) for name, width in {"a": 1, "b": 1, "x": 3, "y": 3}.items()}
    error, message = MISUSES[text]
    with pytest.raises(error, match=re.escape(message)):
        eval(text, wires | {"symbol": rig.curve.field(2)})


def test_a_key_names_the_same_bits_at_any_time(rig):
    x, loop = rig.input(3), rig.pipe.loop(2)
    rig.pipe.close(loop, x.above(1))
    assert len({x.key, x.timed(5).key, x.bits(0, 3).key}) == 1
    assert loop.key == x.above(1).key != x.bits(0, 2).key


def test_an_operator_needs_an_open_pipe():
    rig = Rig(2)
    x = rig.input()
    with pytest.raises(ValueError, match="not 2"), rig.pipe:
        x + 2
    with pytest.raises(RuntimeError, match="`~` belongs to a circuit, but no pipe is open"):
        operator.invert(x)
    with rig.pipe, ThreadPoolExecutor(1) as thread, pytest.raises(RuntimeError, match="no pipe"):
        thread.submit(operator.invert, x).result()


def test_a_wire_of_another_circuit_is_refused(rig):
    with pytest.raises(AssertionError, match="belongs to another circuit"):
        rig.verilog(rig.input() & Rig(2).input())
