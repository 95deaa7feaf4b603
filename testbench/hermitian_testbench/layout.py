"""How a device's beats map to the code array, according to its manifest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self


@dataclass(frozen=True)
class Beat:
    """One transfer on a stream."""

    data: int
    last: bool
    user: int = 0


@dataclass(frozen=True)
class Layout:
    """`kind` is "encoder", "syndrome", or "loopback" for an encoder that feeds a syndrome core."""

    kind: str
    q: int
    row_checks: tuple[int, ...]
    poly: int
    lanes: int
    reset: str

    @classmethod
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        code = manifest["code"]
        return cls(
            manifest["kind"],
            code["q"],
            tuple(code["row_checks"]),
            manifest["field"]["poly"],
            manifest["lanes"],
            manifest["reset"],
        )

    @property
    def n(self) -> int:
        return self.q**3

    @property
    def width(self) -> int:
        return 2 * (self.q.bit_length() - 1)

    @property
    def lane_width(self) -> int:
        return -(-self.width // 8) * 8

    @property
    def clocks_per_word(self) -> int:
        return self.n // self.lanes

    @property
    def patience(self) -> int:
        """So many clocks without a transfer count as a hang."""
        return 3 * self.clocks_per_word + 8 * self.q + 256

    @cached_property
    def parity_counts(self) -> list[int]:
        columns = self.q**2
        return [sum(j >= columns - count for count in self.row_checks) for j in range(columns)]

    def is_parity(self, position: int) -> bool:
        column, row = divmod(position, self.q)
        return row >= self.q - self.parity_counts[column]

    @cached_property
    def input_positions(self) -> list[int]:
        """The position in the word of each symbol that the device takes."""
        return [at for at in range(self.n) if self.kind == "syndrome" or not self.is_parity(at)]

    @property
    def beats_in(self) -> int:
        return -(-len(self.input_positions) // self.lanes)

    @cached_property
    def output_cells(self) -> list[tuple[int, int]]:
        """The row and column of each lane that the device gives: (i, j), or (b, a) for S(a,b)."""
        if self.kind == "encoder":
            return [(at % self.q, at // self.q) for at in range(self.n)]
        cells = [(b, a) for a in range(self.row_checks[0]) for b in range(self.q)]
        return [(b, a) for b, a in cells if self.lanes > 1 or a < self.row_checks[b]]

    @property
    def beats_out(self) -> int:
        return len(self.output_cells) // self.lanes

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

    def output_beats(self, response: Sequence[int]) -> list[Beat]:
        """The beats that carry a codeword, or a word's n − k syndromes."""
        if self.kind == "encoder":
            data = self.pack(response)
            users = [
                sum(self.is_parity(beat * self.lanes + lane) << lane for lane in range(self.lanes))
                for beat in range(len(data))
            ]
        else:
            values = iter(response)
            data = self.pack(
                [next(values) if a < self.row_checks[b] else 0 for b, a in self.output_cells]
            )
            users = [0] * (len(data) - 1) + [int(any(response))]
        return [Beat(data[at], at == len(data) - 1, users[at]) for at in range(len(data))]

    @property
    def reset_port(self) -> str:
        return "rst" if self.reset == "sync" else "rst_n"

    @property
    def ports(self) -> dict[str, tuple[str, int]]:
        """The direction and width of each port."""
        data = self.lanes * self.lane_width
        return {
            "clk": ("input", 1),
            self.reset_port: ("input", 1),
            "s_axis_tdata": ("input", data),
            "s_axis_tvalid": ("input", 1),
            "s_axis_tready": ("output", 1),
            "s_axis_tlast": ("input", 1),
            "m_axis_tdata": ("output", data),
            "m_axis_tvalid": ("output", 1),
            "m_axis_tready": ("input", 1),
            "m_axis_tlast": ("output", 1),
            "m_axis_tuser": ("output", self.lanes if self.kind == "encoder" else 1),
            "event_short_frame": ("output", 1),
        }
