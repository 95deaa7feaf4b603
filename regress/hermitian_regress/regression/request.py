"""What the user asks of a regression. It is built once, and `planning` turns it into a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hermitian import HermitianCode
from hermitian_interface.options import OPTIONS


@dataclass(frozen=True)
class Request:
    """With no `code`, the suite's own codes run. None leaves a choice to the suite."""

    folder: Path
    code: HermitianCode | None = None
    core: str | None = None
    name: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # of the core, as far as given
    verilog: Sequence[Path] = ()
    ports: Sequence[str] = ()  # the rules of --port
    suite: str = "smoke"
    tests: Sequence[str] | None = None
    replay: Path | None = None
    codewords: int | None = None
    seed: int = 1
    simulator: str = "icarus"
    timeout: float | None = None
    shrink: float = 15
    shard: tuple[int, int] = (1, 1)

    def __post_init__(self) -> None:
        flags = self.flags_for_one_design
        if self.name:
            flags.append("--name")
        if flags and self.code is None:
            raise ValueError(f"{flags[0]} needs a code, such as --q 4 --m 23")

    @property
    def flags_for_one_design(self) -> list[str]:
        """Those that were given, and that cannot apply to every core."""
        given = {"--verilog": self.verilog, "--port": self.ports, "--replay": self.replay}
        flags = [flag for flag, value in given.items() if value]
        return flags + [o.flag for o in OPTIONS if o.name in self.options and o.cores]
