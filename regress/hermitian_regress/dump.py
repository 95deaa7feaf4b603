"""Reading a simulator's VCD."""

from pathlib import Path

import pywellen


class Dump:
    """The signals of one top module, by their paths from it."""

    def __init__(self, path: Path, top: str) -> None:
        self._waveform = pywellen.Waveform(str(path))
        self._variables = {
            variable.full_name.removeprefix(f"{top}."): variable
            for variable in self._waveform.all_vars()
            if variable.full_name.startswith(f"{top}.")
        }
        self.widths: dict[str, int] = {name: v.bitwidth for name, v in self._variables.items()}

    def sampled(self, name: str) -> list[int | None]:
        """A signal's value just before each rising edge of `clk`, or None where it has an X."""
        signal = self._variables[name].signal
        edges = [time for time, level in self._variables["clk"].signal if level == 1]
        values = (signal.value_at(time - 1) for time in edges)
        return [value if isinstance(value, int) else None for value in values]
