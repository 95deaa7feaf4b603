"""Wires. A vector of symbols keeps symbol 0 at its low end."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # inside a MyHDL generator a wire is a signal, which can do anything
    _Signal = Any
else:
    _Signal = object

Time = int | None


@dataclass(eq=False)
class Net:
    """One signal.

    Attributes:
        start: its value after a reset, or always if it `is_constant`.
        resets: whether its delays need a reset, as those of a `valid` do.
        counts: whether it is a number that wraps round, even if it has only one bit.
        words: how many of that width it holds, if it is a memory. That stays inside one module.
        name: one that it has in every module.
        derived: another wire and a suffix, to name it by if no variable holds it.
        same_as: the wire that it turned out to be, if it was made before that was known.
    """

    width: int
    start: int = 0
    is_constant: bool = False
    resets: bool = False
    counts: bool = False
    words: int = 0
    name: str | None = None
    derived: "tuple[Wire, str] | None" = None
    same_as: "Wire | None" = None


@dataclass(frozen=True)
class Wire(_Signal):
    """Some bits of a net, and their time.

    The time is the number of enabled clocks from a word's first beat until the wire holds the
    word's first symbol, or its first column. A constant, or a state that simply lasts, has None.
    """

    net: Net
    low: int
    width: int
    time: Time = None

    def bits(self, low: int, width: int = 1) -> "Wire":
        assert 0 <= low < low + width <= self.width
        return replace(self, low=self.low + low, width=width)

    def above(self, low: int) -> "Wire":
        return self.bits(low, self.width - low)

    def split(self, width: int = 1) -> "list[Wire]":
        return [self.bits(low, width) for low in range(0, self.width, width)]

    def timed(self, time: Time) -> "Wire":
        """The same bits, taken to have another time."""
        return replace(self, time=time)

    def after(self, clocks: int) -> Time:
        return None if self.time is None else self.time + clocks

    def until(self, time: Time) -> int:
        """How many clocks it would have to wait for that time."""
        return 0 if self.time is None or time is None else time - self.time

    @property
    def is_whole(self) -> bool:
        return self.width == self.net.width

    @property
    def value(self) -> int | None:
        """Its value if it is constant."""
        wire = self.resolved
        return wire.net.start >> wire.low & (1 << wire.width) - 1 if wire.net.is_constant else None

    @property
    def resolved(self) -> "Wire":
        """The same bits on the net that really has them, with no time."""
        if self.net.same_as is None:
            return self if self.time is None else self.timed(None)
        return self.net.same_as.bits(self.low, self.width).resolved


def whole(net: Net, time: Time = None) -> Wire:
    return Wire(net, 0, net.width, time)


def constant(width: int, value: int, name: str) -> Wire:
    """A sized `localparam`. A plain integer would be 32 bits wide, which linters object to."""
    return whole(Net(width, value, is_constant=True, name=name))


def zeros(width: int) -> Wire:
    return constant(width, 0, "zeros")


def hull(wires: list[Wire]) -> Wire:
    """The fewest adjacent bits that hold all these parts of one net."""
    low = min(wire.low for wire in wires)
    return Wire(wires[0].net, low, max(wire.low + wire.width for wire in wires) - low)
