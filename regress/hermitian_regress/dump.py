"""Reading a simulator's VCD."""

from bisect import bisect_left, bisect_right
from copy import copy
from pathlib import Path
from typing import Any, Self

import pywellen

Value = int | str  # a string of digits, if some are x or z
_TICKS_PER_NS = {"ns": 1, "ps": 10**3, "fs": 10**6}


def digits(value: Value, width: int) -> str:
    return f"{value:0{width}b}" if isinstance(value, int) else value


def lane(bits: str, index: int, size: int) -> str:
    """The digits of one lane, counting from the low end."""
    return bits[::-1][index * size :][:size][::-1]


class Dump:
    """The signals of one scope, by their paths from it. A clock is an index into `edges`."""

    def __init__(self, path: Path, scope: str) -> None:
        self._waveform = waveform = pywellen.Waveform(str(path))
        self._all = {variable.full_name: variable for variable in waveform.all_vars()}
        self._enter(scope)
        scale = waveform.timescale
        self.ticks_per_ns: int = _TICKS_PER_NS[str(scale.unit)] // scale.factor
        self.edges: list[int] = [time for time, level in self.changes("clk") if level == 1]

    def _enter(self, scope: str) -> None:
        self.scope, self._signals = scope, dict[str, Any]()
        self.widths: dict[str, int] = {
            name.removeprefix(f"{scope}."): variable.bitwidth
            for name, variable in self._all.items()
            if name.startswith(f"{scope}.")
        }

    def other(self, scope: str) -> Self:
        """Another scope of the same file, on the same clock."""
        view = copy(self)
        view._enter(scope)
        return view

    def _signal(self, name: str) -> Any:
        if name not in self._signals:
            self._signals[name] = self._all[f"{self.scope}.{name}"].signal
        return self._signals[name]

    def changes(self, name: str) -> list[tuple[int, Value]]:
        return [*self._signal(name)]

    def at(self, name: str, clock: int) -> Value:
        """A signal's value just before a rising edge of `clk`."""
        value = self._signal(name).value_at(self.edges[clock] - 1)
        return "x" * self.widths[name] if value is None else value

    def sampled(self, name: str) -> list[int | None]:
        """Its value on each clock, or None where it has an X."""
        values = (self.at(name, clock) for clock in range(len(self.edges)))
        return [value if isinstance(value, int) else None for value in values]

    def ns(self, clock: int) -> int:
        return self.edges[clock] // self.ticks_per_ns

    def clock_at(self, ns: int) -> int:
        """The clock that ends at this time, or else next."""
        return min(bisect_left(self.edges, ns * self.ticks_per_ns), len(self.edges) - 1)

    def clock_that_sees(self, tick: int) -> int:
        return bisect_right(self.edges, tick)
