"""The methods that only `hermitian_hdl.decoder` uses. Other blocks write operators.

Unlike an operator's result, that of a method here is always a signal of its own in the Verilog.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from hermitian_hdl.circuit.operators import Operators, literal
from hermitian_hdl.circuit.wires import Wire


@dataclass(frozen=True, eq=False)
class SpelledOut(Operators):
    def _alone(self, symbol: str, *operands: Wire | int) -> Wire:
        width = max(x.width for x in operands if isinstance(x, Wire))
        wires = (
            self.resized(x, width) if isinstance(x, Wire) else literal(width, x) for x in operands
        )
        result = self.operate(symbol, *self.align(*wires)[1])
        result.net.is_term = False
        return result

    def add(self, *terms: Wire) -> Wire:
        return self.sum(terms)

    def both(self, a: Wire, b: Wire) -> Wire:
        return self._alone("&", a, b)

    def every(self, *flags: Wire) -> Wire:
        return reduce(self.both, flags)

    def some(self, *flags: Wire) -> Wire:
        if len(flags) != 2:
            return flags[0] if len(flags) == 1 else self.nonzero(self.join(flags))
        return self._alone("|", *flags)

    def invert(self, flag: Wire) -> Wire:
        return self._alone("~", flag)

    def plus(self, x: Wire, y: Wire | int) -> Wire:
        return self._alone("+", x, y)

    def minus(self, x: Wire, y: Wire | int) -> Wire:
        return self._alone("-", x, y)

    def equal(self, x: Wire, y: Wire | int) -> Wire:
        return self._alone("==", x, y)

    def nonzero(self, x: Wire) -> Wire:
        return self._alone("!=", x, 0)

    def less(self, x: Wire, y: Wire | int) -> Wire:
        return self._alone("<", x, y)

    def resized(self, x: Wire, width: int) -> Wire:
        """The low bits of x, or x under leading zeros."""
        return x.bits(0, width) if width <= x.width else self.padded(x, above=width - x.width)

    def address(self, *fields: Wire) -> Wire:
        """The fields side by side from the low end, without those that never change."""
        return self.join([field for field in fields if field.value is None])

    def drive_all(self, ends: Iterable[Wire], sources: Iterable[Wire]) -> None:
        for y, x in zip(ends, sources, strict=True):
            self.drive(y, x)
