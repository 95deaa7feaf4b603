"""Whole numbers and flags, for control. Numbers wrap round, so the top bit can serve as a sign."""

from dataclasses import dataclass
from functools import reduce

from hermitian_hdl.circuit.logic import Logic
from hermitian_hdl.circuit.wires import Time, Wire, constant


def literal(width: int, value: int) -> Wire:
    """A constant that is named after its value and its width."""
    name = f"{'minus' if value < 0 else 'k'}{abs(value)}_w{width}"
    return constant(width, value % (1 << width), name)


def sign(number: Wire) -> Wire:
    return number.bits(number.width - 1)


@dataclass(frozen=True)
class Arithmetic(Logic):
    def resized(self, x: Wire, width: int) -> Wire:
        """The low bits of x, or x under leading zeros."""
        return x.bits(0, width) if width <= x.width else self.padded(x, above=width - x.width)

    def _operands(self, a: Wire, b: Wire | int) -> tuple[Time, list[Wire]]:
        b = literal(a.width, b) if isinstance(b, int) else b
        return self.align(*(self.resized(x, max(a.width, b.width)) for x in (a, b)))

    def plus(self, x: Wire, y: Wire | int) -> Wire:
        time, (a, b) = self._operands(x, y)
        if a.value is not None and b.value is not None:
            return literal(a.width, a.value + b.value)
        if b.value == 0:
            return a
        result = self.number(a.width, time)

        @self.comb
        def add() -> None:
            result.next = a + b

        return result

    def minus(self, x: Wire, y: Wire | int) -> Wire:
        time, (a, b) = self._operands(x, y)
        if b.value is not None:
            return self.plus(a, -b.value)
        result = self.number(a.width, time)

        @self.comb
        def subtract() -> None:
            result.next = a - b

        return result

    def equal(self, x: Wire, y: Wire | int) -> Wire:
        time, (a, b) = self._operands(x, y)
        if a.value is not None and b.value is not None:
            return literal(1, a.value == b.value)
        result = self.wire(1, time)

        @self.comb
        def compare() -> None:
            result.next = a == b

        return result

    def less(self, x: Wire, y: Wire | int) -> Wire:
        """x < y, without signs."""
        time, (a, b) = self._operands(x, y)
        if b.value == 0 or a.value == (1 << a.width) - 1:
            return literal(1, 0)
        result = self.wire(1, time)

        @self.comb
        def compare() -> None:
            result.next = a < b

        return result

    def invert(self, flag: Wire) -> Wire:
        if flag.value is not None:
            return literal(1, not flag.value)
        result = self.wire(1, flag.time)

        @self.comb
        def negate() -> None:
            result.next = not flag

        return result

    def nonzero(self, x: Wire) -> Wire:
        if x.value is not None:
            return literal(1, x.value != 0)
        result, zero = self.wire(1, x.time), literal(x.width, 0)

        @self.comb
        def compare() -> None:
            result.next = x != zero

        return result

    def every(self, *flags: Wire) -> Wire:
        return reduce(self.both, flags)

    def some(self, *flags: Wire) -> Wire:
        if len(flags) != 2:
            return flags[0] if len(flags) == 1 else self.nonzero(self.join(flags))
        time, (a, b) = self.align(*flags)
        if a.value is not None or b.value is not None:
            return a if a.value == 1 or b.value == 0 else b
        result = self.wire(1, time, resets=a.net.resets or b.net.resets)

        @self.comb
        def disjoin() -> None:
            result.next = a or b

        return result

    def address(self, *fields: Wire) -> Wire:
        """The fields side by side from the low end, without those that never change."""
        return self.join([field for field in fields if field.value is None])
