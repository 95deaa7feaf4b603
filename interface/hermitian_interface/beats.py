"""How symbols are packed into the beats of a stream."""

from collections.abc import Sequence
from dataclasses import dataclass

from hermitian_interface.ports import lane_width
from hermitian_interface.shape import Shape


@dataclass(frozen=True)
class Beat:
    """One transfer on a stream."""

    data: int
    last: bool
    user: int = 0


@dataclass(frozen=True)
class Packing(Shape):
    """A beat has so many `lanes`, and each lane holds one symbol."""

    lanes: int

    @property
    def lane_width(self) -> int:
        return lane_width(self.width)

    @property
    def clocks_per_word(self) -> int:
        return self.n // self.lanes

    def pack(self, symbols: Sequence[int]) -> list[int]:
        """The `tdata` of each beat."""
        return [
            sum(s << lane * self.lane_width for lane, s in enumerate(symbols[at : at + self.lanes]))
            for at in range(0, len(symbols), self.lanes)
        ]

    def unpack(self, data: int) -> list[int]:
        """The lanes of one beat, with their padding."""
        mask = (1 << self.lane_width) - 1
        return [data >> lane * self.lane_width & mask for lane in range(self.lanes)]
