"""Signals inside an exported decoder, which say what it is doing.

They time resets and count towards coverage, and no verdict rests on them. Verilog that lacks them
takes the same tests.
"""

from functools import reduce
from typing import Any

PHASES = {
    "stepping": "u_locator.u_phases.stepping",
    "voting": "u_locator.u_phases.voting",
    "waiting": "u_locator.u_phases.waiting",
    "copying": "u_locator.u_phases.copying",
    "evaluating": "u_locator.u_phases.evaluating",
    "searching": "u_root_search.u_walk.running",
    "valuing": "u_values.running",
    "correcting": "u_verdict.judged",
}
PATHS = PHASES | {
    "lead": "u_locator.u_vote.lead",
    "refused": "u_verdict.refused",
    "within_reach": "u_verdict.within_reach",
}


class Probes:
    """It is true if the device has all the signals."""

    def __init__(self, dut: Any) -> None:
        self._lead = 0
        try:
            self._signals = {
                name: reduce(getattr, at.split("."), dut) for name, at in PATHS.items()
            }
        except AttributeError:
            self._signals = {}

    def __bool__(self) -> bool:
        return bool(self._signals)

    def _value(self, name: str) -> int:
        digits = str(self._signals[name].value) if self else "0"
        return 0 if digits.strip("01") else int(digits, 2)

    def phases(self) -> list[str]:
        return [name for name in PHASES if self._value(name)]

    def happenings(self) -> list[tuple[str, str]]:
        """Call it on each clock. In a split vote the leading value loses some of its lead."""
        found, before = [], self._lead
        self._lead = 0
        if self._value("voting"):
            self._lead = self._value("lead")
            found.append(("vote", "split" if self._lead < before else "held"))
        if self._value("refused"):
            found.append(
                ("failure", "too few roots" if self._value("within_reach") else "too many errors")
            )
        return found
