"""What the user asks of a regression. It is built once, and `planning` turns it into a plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hermitian import HermitianCode


@dataclass(frozen=True)
class Request:
    """With no `code`, the suite's own codes run. None leaves a choice to the suite."""

    folder: Path
    code: HermitianCode | None = None
    core: str | None = None
    name: str | None = None
    reset: str | None = None
    verilog: Sequence[Path] = ()
    suite: str = "smoke"
    tests: Sequence[str] | None = None
    replay: Path | None = None
    codewords: int | None = None
    seed: int = 1
    simulator: str = "icarus"
    timeout: float | None = None
    shrink: float = 15
    shard: tuple[int, int] = (1, 1)
    jobs: int = 1
    pytest_arguments: Sequence[str] = ()
    unroll: int | None = None

    def __post_init__(self) -> None:
        for option in ("verilog", "name", "replay", "unroll"):
            if getattr(self, option) not in (None, "", (), []) and self.code is None:
                raise ValueError(f"--{option} needs a code, such as --q 4 --m 23")
