"""What the operators of a wire build. Numbers have no sign and wrap round.

The operands wait for each other in the pipe that is open, and what a constant decides is left out.
"""

import operator
from dataclasses import dataclass

import numpy as np
from myhdl import EnumItemType

from hermitian_hdl.circuit.formulas import AND, OR, concatenation
from hermitian_hdl.circuit.logic import Logic
from hermitian_hdl.circuit.wires import Time, Wire, constant, zeros

_BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_ARITHMETIC = {"+": operator.add, "-": operator.sub}
_EQUALITIES = {"==": operator.eq, "!=": operator.ne}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def literal(width: int, value: int) -> Wire:
    """A constant that is named after its value and its width."""
    name = f"{'minus' if value < 0 else 'k'}{abs(value)}_w{width}"
    return constant(width, value % (1 << width), name)


def sign(number: Wire) -> Wire:
    """The top bit, which says whether a difference went below zero if it had a bit to spare."""
    return number.bits(number.width - 1)


def _as_wire(operand: object, symbol: str, width: int) -> Wire:
    """An integer takes the width of the wire beside it."""
    if isinstance(operand, Wire):
        return operand
    if not isinstance(operand, int | np.integer | np.bool_):
        raise TypeError(f"`{symbol}` takes wires and integers, not {operand!r}")
    most = (1 << width) - 1
    least = -most if symbol in _ARITHMETIC else 0
    if not least <= int(operand) <= most:
        raise ValueError(
            f"`{symbol}` with a {width}-bit wire takes an integer from {least} to {most}, not "
            f"{operand}. Widen the wire with `pipe.padded` if it needs more bits."
        )
    return literal(width, int(operand))


def _extremes(x: Wire) -> tuple[int, ...]:
    return (0, (1 << x.width) - 1) if x.value is None else (x.value,)


@dataclass(frozen=True, eq=False)
class Operators(Logic):
    def operate(self, symbol: str, *operands: object) -> Wire:
        """What a wire's operator calls. At least one of the operands is a wire."""
        state, item = operands[0], operands[-1]
        if isinstance(state, Wire) and (state.net.states or isinstance(item, EnumItemType)):
            return self._in_state(symbol, state, item)
        width = next(each.width for each in operands if isinstance(each, Wire))
        wires = [_as_wire(each, symbol, width) for each in operands]
        if symbol == "~":
            return self._inverted(*wires)
        if symbol in _BITWISE and wires[0].width != wires[1].width:
            raise ValueError(
                f"`{symbol}` takes wires of one width, not of {wires[0].width} and "
                f"{wires[1].width} bits. Use `pipe.gate` to switch a vector by a flag, or else "
                "`pipe.padded` or `bits`."
            )
        time, (a, b) = self.align(*wires)
        if symbol in _BITWISE:
            return self._bitwise(symbol, a, b, time)
        if symbol in _ARITHMETIC:
            return self._arithmetic(symbol, a, b, time)
        return self._comparison(symbol, a, b, time)

    def _in_state(self, symbol: str, state: Wire, item: object) -> Wire:
        if symbol not in _EQUALITIES or getattr(item, "_type", 0) is not state.net.states:
            raise TypeError("a state takes only `==` and `!=`, with an item of its own enum")
        y = self.wire(1, state.time, resets=True)
        y.net.derived = state, f"is_{item}".lower() if symbol == "==" else f"is_not_{item}".lower()

        def equal() -> None:
            y.next = state == item

        def unequal() -> None:
            y.next = state != item

        self.comb(equal if symbol == "==" else unequal)
        return y

    def _inverted(self, x: Wire) -> Wire:
        if x.value is not None:
            return literal(x.width, x.value ^ (1 << x.width) - 1)
        is_flag = x.width == 1
        y = self.wire(x.width, x.time)
        return self.formula(y, "not {0}" if is_flag else "~{0}", x, is_term=is_flag)

    def _bitwise(self, symbol: str, a: Wire, b: Wire, time: Time) -> Wire:
        ones = (1 << a.width) - 1
        neutral, deciding = {"&": (ones, 0), "|": (0, ones), "^": (0, -1)}[symbol]
        if a.value == deciding or b.value == neutral:
            return a
        if b.value == deciding or a.value == neutral:
            return b
        if a.value is not None and b.value is not None:
            return literal(a.width, _BITWISE[symbol](a.value, b.value))
        if a.width == 1 and symbol != "^":
            y = self.wire(1, time, resets=a.net.resets or b.net.resets)
            return self.formula(y, AND if symbol == "&" else OR, a, b, is_term=True)
        # MyHDL does not take a ^ of two flags for a flag until it has been through a signal.
        y = self.wire(a.width, time)
        return self.formula(y, f"{{0}} {symbol} {{1}}", a, b, is_term=a.width > 1)

    def _arithmetic(self, symbol: str, a: Wire, b: Wire, time: Time) -> Wire:
        width = max(a.width, b.width)
        if a.value is not None and b.value is not None:
            return literal(width, _ARITHMETIC[symbol](a.value, b.value))
        if b.value == 0:
            return self.padded(a, above=width - a.width)
        if symbol == "-" and b.value is not None:
            symbol, b = "+", literal(width, -b.value)
        return self.formula(self.number(width, time), f"{{0}} {symbol} {{1}}", *self._even(a, b))

    def _comparison(self, symbol: str, a: Wire, b: Wire, time: Time) -> Wire:
        """Linters object to a comparison that has only one answer."""
        compare = (_EQUALITIES | _ORDERS)[symbol]
        left, right = _extremes(a), _extremes(b)
        answers = {compare(x, y) for x in left for y in right}
        may_be_equal = left[0] <= right[-1] and right[0] <= left[-1]
        if len(answers | ({compare(0, 0)} if may_be_equal else set())) == 1:
            return literal(1, answers.pop())
        y = self.wire(1, time)
        return self.formula(y, f"{{0}} {symbol} {{1}}", *self._even(a, b), is_term=True)

    def _even(self, a: Wire, b: Wire) -> list[Wire]:
        """Both at the greater width."""
        width = max(a.width, b.width)
        return [x if x.width == width else self._widened(x, width) for x in (a, b)]

    def _widened(self, x: Wire, width: int) -> Wire:
        if x.value is not None:
            return literal(width, x.value)
        y = self.wire(width, x.time)
        return self.formula(y, concatenation(2), x, zeros(width - x.width), is_term=True)
