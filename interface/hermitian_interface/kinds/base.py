"""How a device's beats map to the code array, according to its manifest."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from functools import cached_property
from itertools import product
from typing import Any, ClassVar, Protocol

from hermitian_interface.ports import RESET_PORTS, lane_width, port_list


@dataclass(frozen=True)
class Beat:
    """One transfer on a stream."""

    data: int
    last: bool
    user: int = 0


class Model(Protocol):
    """Where expected results come from."""

    def codeword(self, message: Sequence[int]) -> list[int]: ...

    def syndromes(self, word: Sequence[int]) -> list[int]: ...

    def decoded(self, word: Sequence[int]) -> list[int]: ...


@dataclass(frozen=True)
class Interface(ABC):
    """A device's beats, its expected output and its tests. Each of the `kinds` is a subclass."""

    kind: str
    q: int
    row_checks: tuple[int, ...]
    poly: int
    lanes: int
    reset: str
    dropped: int = 0  # columns, by shortening

    takes: ClassVar[str]  # what an input frame is called
    gives_array: ClassVar[bool] = False  # the output is the code array
    gives_early: ClassVar[bool] = False  # it starts before the frame is in, and has no gaps
    flags_damage: ClassVar[bool] = False  # `tuser` says whether the frame was a codeword
    corrects: ClassVar[bool] = False  # so its time depends on the data

    @staticmethod
    def of(kind: str, *values: Any) -> "Interface":
        return importlib.import_module(f"hermitian_interface.kinds.{kind}").Kind(kind, *values)

    @staticmethod
    def from_manifest(manifest: dict[str, Any]) -> "Interface":
        q, checks = manifest["code"]["q"], tuple(manifest["code"]["row_checks"])
        poly, lanes = manifest["field"]["poly"], manifest["lanes"]
        dropped = q * q - manifest["code"]["n"] // q
        return Interface.of(manifest["kind"], q, checks, poly, lanes, manifest["reset"], dropped)

    def as_kind(self, kind: str) -> "Interface":
        return Interface.of(kind, *astuple(self)[1:])

    def __str__(self) -> str:
        """This seeds the stimulus, so a change would spoil every stored replay command."""
        named = fields(self)[: None if self.dropped else -1]
        values = (f"{each.name}={getattr(self, each.name)!r}" for each in named)
        return f"Layout({', '.join(values)})"

    @property
    @abstractmethod
    def own_tests(self) -> tuple[str, ...]:
        """The tests that not every kind has."""

    @property
    @abstractmethod
    def meanings(self) -> dict[str, str]:
        """What the datasheet says of the ports that differ from kind to kind."""

    @cached_property
    @abstractmethod
    def input_positions(self) -> list[int]:
        """The position in the word of each symbol that the device takes."""

    @cached_property
    @abstractmethod
    def output_cells(self) -> list[tuple[int, int]]:
        """The row and column of each lane that the device gives."""

    @abstractmethod
    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        """What the device must make of a whole frame."""

    @abstractmethod
    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        """The same for its part of a known codeword, which needs no model."""

    @abstractmethod
    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        """The symbol of each output cell, and the `tuser` of each beat."""

    @property
    def user_width(self) -> int:
        return 1

    @cached_property
    def reach(self) -> int:
        """t, from the least ν of a monomial that is not checked. It needs no model to be loaded."""
        q = self.q
        unchecked = ((a, b) for b, a in enumerate(self.row_checks) if a < q * q)
        return (min((a + 1) * (b + 1) + max(a - q, 0) * (q - 1 - b) for a, b in unchecked) - 1) // 2

    def cosets(self) -> Iterator[tuple[int, ...]]:
        """An error pattern for each syndrome: every change to the parity symbols."""
        return product(*(range(1 << self.width * self.is_parity(at)) for at in range(self.n)))

    @property
    def latency_limit(self) -> int | None:
        """For someone else's Verilog."""
        return None

    @property
    def columns(self) -> int:
        return self.q**2 - self.dropped

    @property
    def n(self) -> int:
        return self.q * self.columns

    @property
    def width(self) -> int:
        return 2 * (self.q.bit_length() - 1)

    @property
    def lane_width(self) -> int:
        return lane_width(self.width)

    @property
    def clocks_per_word(self) -> int:
        return self.n // self.lanes

    @property
    def patience(self) -> int:
        """So many clocks without a transfer count as a hang."""
        return 3 * self.clocks_per_word + 8 * self.q + 256

    @cached_property
    def parity_counts(self) -> list[int]:
        columns = self.columns
        return [sum(j >= columns - count for count in self.row_checks) for j in range(columns)]

    def is_parity(self, position: int) -> bool:
        column, row = divmod(position, self.q)
        return row >= self.q - self.parity_counts[column]

    @property
    def beats_in(self) -> int:
        return -(-len(self.input_positions) // self.lanes)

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
        symbols, users = self.output(response)
        data = self.pack(symbols)
        return [Beat(data[at], at == len(data) - 1, users[at]) for at in range(len(data))]

    @property
    def reset_port(self) -> str:
        return RESET_PORTS[self.reset]

    @property
    def ports(self) -> dict[str, tuple[str, int]]:
        """The direction and width of each port."""
        widths = {"bit": 1, "data": self.lanes * self.lane_width, "user": self.user_width}
        return {port.name: (port.direction, widths[port.size]) for port in port_list(self.reset)}
