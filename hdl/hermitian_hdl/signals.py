"""Signals, clock domains and instance names: the vocabulary that every block uses."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from myhdl import Constant, Signal, intbv
from myhdl._block import _Block
from myhdl._instance import _Instantiator

Wire: TypeAlias = Any  # a MyHDL signal
Parts: TypeAlias = list[Any]  # what a block returns


def bit(reset_value: bool = False) -> Wire:
    return Signal(bool(reset_value))


def bits(width: int, reset_value: int = 0) -> Wire:
    return Signal(intbv(reset_value)[width:])


def like(signal: Wire, reset_value: int = 0) -> Wire:
    if isinstance(signal.val, bool):
        return bit(bool(reset_value))
    return bits(len(signal), reset_value)


def constant(width: int, value: int) -> Wire:
    """A sized `localparam`. A plain integer would be 32 bits wide, which linters object to."""
    return Constant(intbv(value)[width:])


class Domain(NamedTuple):
    """Where registers get their clock, their reset and their enable."""

    clk: Wire
    rst: Wire
    enable: Wire

    def when(self, enable: Wire) -> "Domain":
        return self._replace(enable=enable)


def parts(scope: Mapping[str, object]) -> Parts:
    """The instances among a block's `locals()`, each named after its variable.

    MyHDL flattens the hierarchy and prefixes each signal with its instances' names. Its own names
    count calls across the whole process, so they are neither readable nor repeatable.
    """
    found: Parts = []
    for name, value in scope.items():
        members = value if isinstance(value, list) else [value]
        for index, member in enumerate(members):
            if isinstance(member, _Block):
                member.name = f"{name}{index}" if isinstance(value, list) else name
            if isinstance(member, _Block | _Instantiator):
                found.append(member)
    return found
