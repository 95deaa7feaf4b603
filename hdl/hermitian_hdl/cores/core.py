"""What a core declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from hermitian import HermitianCode


@dataclass(frozen=True)
class Shape:
    """A core's streams for one code. The latency is from first beat taken to first beat offered."""

    lanes: int
    beats_in: int
    beats_out: int
    clocks_per_word: int
    latency: int


@dataclass(frozen=True)
class Core:
    """`build` is a MyHDL block that takes the ports and the code.

    `probes` lays out a waveform: groups of signals, each under the label that a reader should see.
    """

    kind: Literal["encoder", "syndrome"]
    summary: str
    shape: Callable[[HermitianCode], Shape]
    build: Callable[..., Any]
    probes: dict[str, dict[str, str]]
