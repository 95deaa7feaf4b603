"""Signals inside a core that say what it is doing, if its time depends on the data.

They time resets and count towards coverage, and no verdict rests on them. Verilog that lacks them
takes the same tests.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

from hermitian_testbench.monitors import is_high


class Phases:
    """`paths` has the signal for each phase. If the core lacks one, `names` is empty."""

    def __init__(self, dut: Any, paths: Mapping[str, str]) -> None:
        try:
            self._signals = {key: reduce(getattr, at.split("."), dut) for key, at in paths.items()}
        except AttributeError:
            self._signals = {}
        self.names = [*self._signals]

    def now(self) -> list[str]:
        return [name for name, signal in self._signals.items() if is_high(signal)]
