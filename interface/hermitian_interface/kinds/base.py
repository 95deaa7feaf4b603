"""What every kind of core must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, NamedTuple, Protocol

from hermitian_interface.beats import Beat, Packing
from hermitian_interface.ports import RESET_PORTS, RULES, Port, port_list, verilog_order


class Model(Protocol):
    """Where expected results come from."""

    def codeword(self, message: Sequence[int]) -> list[int]: ...

    def syndromes(self, word: Sequence[int]) -> list[int]: ...

    def decoded(self, word: Sequence[int]) -> list[int]: ...


class Loopback(NamedTuple):
    """The kind of core at the other end of the test `loopback`, and the kind of the pair."""

    partner: str
    pair: str


@dataclass(frozen=True)
class Interface(Packing, ABC):
    """A core as it looks from outside: its ports, the beats that it takes, and those it gives."""

    kind: str
    reset: str
    never_stall: bool = False
    with_erasures: bool = False

    takes: ClassVar[str]  # what an input frame is called
    gives: ClassVar[str]  # "codeword", "syndromes" or "message"
    gives_early: ClassVar[bool] = False  # the output starts before the frame is in
    keeps_time: ClassVar[bool] = True  # its clocks do not depend on the data
    timing_note: ClassVar[str] = ""  # for the datasheet's sketch
    loopback: ClassVar[Loopback | None] = None

    @staticmethod
    def of(kind: str, **fields: Any) -> "Interface":
        return import_module(f"{__package__}.{kind}").Kind(kind=kind, **fields)

    @staticmethod
    def from_manifest(manifest: Mapping[str, Any]) -> "Interface":
        q = manifest["code"]["q"]
        return Interface.of(
            manifest["kind"],
            q=q,
            row_checks=tuple(manifest["code"]["row_checks"]),
            poly=manifest["field"]["poly"],
            dropped=q * q - manifest["code"]["n"] // q,
            lanes=manifest["lanes"],
            reset=manifest["reset"],
            never_stall=manifest.get("never_stall", False),
            with_erasures=manifest.get("with_erasures", False),
        )

    def as_kind(self, kind: str) -> "Interface":
        """A core of another kind for the same code, with no option but the reset."""
        plain: dict[str, Any] = {"kind": kind, "never_stall": False, "with_erasures": False}
        return Interface.of(**asdict(self) | plain)

    @property
    @abstractmethod
    def meanings(self) -> dict[str, str]:
        """What the datasheet says of the ports that differ from kind to kind."""

    @cached_property
    @abstractmethod
    def output_cells(self) -> list[tuple[int, int]]:
        """The row and column of each lane that the core gives."""

    @abstractmethod
    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        """What the core must make of a whole frame."""

    def answer(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        """The same for a frame that may be short."""
        return self.response(model, self.completed(frame))

    def completed(self, frame: Sequence[int]) -> list[int]:
        return [*frame, *[0] * (len(self.input_positions) - len(frame))]

    def given_up(self, frame: Sequence[int], response: Sequence[int]) -> Sequence[int] | None:
        """What the core may give in place of a frame's response, if it has no time for that."""
        return None

    def is_given_up(self, user: int) -> bool:
        """Whether a beat with this `tuser` says so."""
        return False

    @abstractmethod
    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        """The same for its part of a known codeword, which needs no model."""

    @abstractmethod
    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        """The symbol of each output cell, and the `tuser` of each beat."""

    def figures(self, manifest: Mapping[str, Any], clock_mhz: float) -> dict[str, str]:
        """What the datasheet's first table says of the core's speed."""
        clocks = manifest["clocks_per_word"]
        return {
            "Clocks a word, back to back": f"{clocks}",
            "Latency, from first beat taken to first beat offered": f"{manifest['latency']} clocks",
            "Throughput of message": self._throughput(clocks, clock_mhz),
        }

    def _throughput(self, clocks: int, clock_mhz: float) -> str:
        bits = self.k * self.width / clocks
        return f"{bits:.4g} bits a clock, or {bits * clock_mhz:,.1f} Mbit/s at {clock_mhz:g} MHz"

    @property
    def user_width(self) -> int:
        return 1

    @property
    def latency_limit(self) -> int | None:
        """For someone else's Verilog."""
        return None

    @property
    def patience(self) -> int:
        """So many clocks without a transfer count as a hang."""
        return 3 * self.clocks_per_word + 8 * self.q + 256

    def thinking_time(self, manifest: Mapping[str, Any]) -> int:
        """What anyone's Verilog may take on top of that, for one word."""
        return 0

    @cached_property
    def input_positions(self) -> list[int]:
        """The position in the word of each symbol that the core takes."""
        return self.message_positions if self.takes == "message" else [*range(self.n)]

    @property
    def beats_in(self) -> int:
        return -(-len(self.input_positions) // self.lanes)

    @property
    def beats_out(self) -> int:
        return len(self.output_cells) // self.lanes

    def input_beats(self, frame: Sequence[int], *, tlast: bool) -> list[Beat]:
        data = self.pack([symbol % self.erased for symbol in frame])
        marks = [symbol // self.erased for symbol in frame[:: self.lanes]]
        return [Beat(data[at], tlast and at == len(data) - 1, marks[at]) for at in range(len(data))]

    def output_beats(self, response: Sequence[int]) -> list[Beat]:
        symbols, users = self.output(response)
        data = self.pack(symbols)
        return [Beat(data[at], at == len(data) - 1, users[at]) for at in range(len(data))]

    @property
    def reset_port(self) -> str:
        return RESET_PORTS[self.reset]

    @property
    def rules(self) -> Sequence[str]:
        return RULES

    @property
    def added_ports(self) -> Sequence[Port]:
        """Those that an option brings."""
        return ()

    @property
    def port_list(self) -> list[Port]:
        return port_list(self.reset, self.added_ports)

    @property
    def verilog_order(self) -> list[str]:
        return verilog_order(self.reset, self.added_ports)

    @property
    def ports(self) -> dict[str, tuple[str, int]]:
        """The direction and width of each port."""
        widths = {"bit": 1, "data": self.lanes * self.lane_width, "user": self.user_width}
        return {port.name: (port.direction, widths[port.size]) for port in self.port_list}
