"""Combinational logic. Operands wait for each other, and what a constant decides is left out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

from hermitian_hdl.circuit.formulas import Formula, concatenation
from hermitian_hdl.circuit.netlist import Circuit, Process
from hermitian_hdl.circuit.wires import Net, Time, Wire, constant, whole, zeros

Generator = Callable[[], None]


def _balanced(places: range) -> str:
    """The text of a sum of these operands."""
    if len(places) < 4:
        return " ^ ".join(f"{{{at}}}" for at in places)
    middle = (len(places) + 1) // 2
    return f"({_balanced(places[:middle])}) ^ ({_balanced(places[middle:])})"


@dataclass(frozen=True, eq=False)
class Logic:
    circuit: Circuit

    def align(self, *wires: Wire) -> tuple[Time, list[Wire]]:
        """The latest time of these wires, and each of them at that time."""
        raise NotImplementedError

    def wire(
        self, width: int = 1, time: Time = None, *, start: int = 0, resets: bool = False
    ) -> Wire:
        """A new wire, for a generator to drive. `start` and `resets` are as for a `Net`."""
        self.circuit.note_callers()
        return whole(Net(width, start, resets=resets), time)

    def number(self, width: int, time: Time = None, *, start: int = 0) -> Wire:
        """A new wire for arithmetic, which wraps round."""
        wire = self.wire(width, time, start=start)
        wire.net.counts = True
        return wire

    def state(self, states: Any, time: Time = None) -> Wire:
        """A new wire for a state machine. It holds an item of a MyHDL `enum`, and after a reset the
        first. Outside a generator, `==` and `!=` compare it with an item."""
        wire = self.wire(states._nrbits, time, resets=True)
        wire.net.states = states
        return wire

    def comb(self, generator: Generator) -> None:
        """In place of MyHDL's `always_comb`."""
        self.circuit.processes.append(Process(generator, self.circuit.scope))

    def formula(self, y: Wire, text: str, *operands: Wire, is_term: bool = False) -> Wire:
        """Drive the new wire y by a `Formula`. `is_term` is as for a `Net`."""
        y.net.is_term = is_term
        self.circuit.processes.append(Formula(y, text, operands, self.circuit.scope))
        return y

    def drive(self, y: Wire, x: Wire) -> None:
        """Make y, which nothing drives yet, the same as x."""
        assert y.net.width == y.width == x.width
        x = x.resolved
        if y.net.name is None or (x.is_whole and x.net.name is None):
            x.net.name = x.net.name or y.net.name
            y.net.same_as = x
        else:
            self.formula(y, "{0}", x)

    def sum(self, terms: Iterable[Wire]) -> Wire:
        """The `^` of any number of terms, as a balanced tree."""
        terms = [*terms]
        time, wires = self.align(*(term for term in terms if term.value != 0))
        if len(wires) < 2:
            return wires[0] if wires else terms[0]
        return self.formula(self.wire(terms[0].width, time), _balanced(range(len(wires))), *wires)

    def join(self, fields: Sequence[Wire]) -> Wire:
        """The fields side by side, with the first at the low end."""
        time, wires = self.align(*fields)
        width = sum(wire.width for wire in wires)
        if len(wires) == 1:
            return wires[0]
        if all(wire.value is not None for wire in wires):
            value = reduce(lambda high, low: high << low.width | (low.value or 0), wires[::-1], 0)
            return constant(width, value, wires[0].resolved.net.name or "joined")
        if all(a.net is b.net and a.low + a.width == b.low for a, b in pairwise(wires)):
            return Wire(wires[0].net, wires[0].low, width, time)
        return self.formula(self.wire(width, time), concatenation(len(wires)), *wires)

    def resized(self, x: Wire, width: int) -> Wire:
        """The low bits of x, or x under leading zeros."""
        return x.bits(0, width) if width <= x.width else self.padded(x, above=width - x.width)

    def padded(self, x: Wire, *, below: int = 0, above: int = 0) -> Wire:
        """x between so many zeros."""
        return self.join([field for field in (zeros(below), x, zeros(above)) if field.width])

    def select(self, condition: Wire, if_true: Wire, if_false: Wire) -> Wire:
        are_same = (if_true.key, if_true.time) == (if_false.key, if_false.time)
        if are_same or if_true.value == if_false.value == 0:
            return if_true
        time, (condition, if_true, if_false) = self.align(condition, if_true, if_false)
        if condition.value is not None:
            return if_true if condition.value else if_false
        y = self.wire(if_true.width, time)
        return self.formula(y, "{2} if {0} else {1}", condition, if_false, if_true)

    def gate(self, x: Wire, *, when: Wire | None = None, unless: Wire | None = None) -> Wire:
        """x or zero. Give one of the two conditions."""
        if unless is not None:
            return self.select(unless, zeros(x.width), x)
        assert when is not None
        return self.select(when, x, zeros(x.width))

    def mask(self, x: Wire, *, when: Wire | None = None, unless: Wire | None = None) -> Wire:
        """As `gate`, but by AND. Synthesis turns a gate before a register into a reset, and most
        FPGAs must gate that by the enable, which is slow if the register is wide."""
        ones = constant(x.width, (1 << x.width) - 1, f"ones{x.width}")
        time, (x, kept) = self.align(x, self.gate(ones, when=when, unless=unless))
        masked = self.formula(self.wire(x.width, time), "{1} & {0}", kept, x)
        kept.net.derived = kept.net.derived or (masked, "mask")
        return masked

    def multiplex(self, index: Wire, choices: Sequence[Wire]) -> Wire:
        """choices[index]. An index past the end gives any of them."""
        made: dict[Net, str] = {}
        for at, digit in enumerate(index.split()):
            pairs = [choices[first : first + 2] for first in range(0, len(choices), 2)]
            choices = [self.select(digit, pair[-1], pair[0]) for pair in pairs]
            for number, (choice, pair) in enumerate(zip(choices, pairs, strict=True)):
                if all(choice.net is not each.net for each in pair):
                    made[choice.net] = f"of_{number << at + 1}_to_{(number + 1 << at + 1) - 1}"
        for net, suffix in made.items():
            net.derived = net.derived if net is choices[0].net else (choices[0], suffix)
        return choices[0]

    def lookup(self, index: Wire, values: Sequence[int], name: str, width: int = 1) -> Wire:
        """values[index], as logic. A `case` would let synthesis spend a block RAM on it."""
        if index.value is not None or len(set(values)) == 1:
            return constant(width, int(values[index.value or 0]), name)
        if width > 1:
            columns = ([value >> bit & 1 for value in values] for bit in range(width))
            digits = [self.lookup(index, c, f"{name}_bit{k}") for k, c in enumerate(columns)]
            number = self.join(digits)
            for k, digit in enumerate(digits):
                digit.net.derived = number, f"bit{k}"
            return number
        values = [*values, *[values[-1]] * ((1 << index.width) - len(values))]
        y, bits = self.wire(1, index.time), sum(int(value) << at for at, value in enumerate(values))
        table = constant(len(values), bits, f"{name}_table")

        @self.comb
        def look() -> None:
            y.next = table[index]

        return y
