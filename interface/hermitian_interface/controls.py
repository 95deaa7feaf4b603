"""The control beat of `--per-frame`, which chooses a frame's length and its code."""

from typing import NamedTuple

LENGTH_BITS, CODE_BITS = 16, 8
CONTROL_BITS = LENGTH_BITS + CODE_BITS
MOST_DISTANCES = (1 << CODE_BITS) - 1


class Control(NamedTuple):
    """`code` is 0 for the export's own, and otherwise counts its `distances` from 1."""

    n: int
    code: int = 0

    @classmethod
    def of(cls, tdata: int) -> "Control":
        return cls(tdata % (1 << LENGTH_BITS), tdata >> LENGTH_BITS)

    @property
    def tdata(self) -> int:
        return self.code << LENGTH_BITS | self.n
