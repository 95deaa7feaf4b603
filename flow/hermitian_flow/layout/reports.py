"""The figures in qflow's logs. A check that did not get as far as its figure gives None."""

import re

from hermitian_flow.layout.netlists import Routed
from hermitian_flow.synth.result import Step
from hermitian_tools.tools import ToolError, first_error


def _last_count(pattern: str, log: str) -> int | None:
    found = re.findall(pattern, log)
    return int(found[-1]) if found else None


def failed_routes(log: str) -> int:
    if "Final: No failed routes!" in log:
        return 0
    count = _last_count(r"Final: Failed net routes: (\d+)", log)
    if count is None:
        raise ToolError(f"the router stopped without a result: {first_error(log)}")
    return count


def drc_errors(log: str) -> int | None:
    return _last_count(r"(?m)^drc = (\d+)", log)


def lvs_errors(log: str) -> int | None:
    """qflow also counts no errors if netgen gave up, so a zero needs netgen's own word."""
    count = _last_count(r"Total errors = (\d+)", log)
    return None if count == 0 and "Result: Circuits match" not in log else count


def hold_met(log: str) -> bool | None:
    found = re.search(r"Design (meets|fails) minimum hold timing", log)
    return found[1] == "meets" if found else None


def timing(log: str, routed: Routed) -> tuple[float, list[Step]]:
    """The clock rate in MHz, and the longest path. A row of vesta's has the time at which a net
    reaches its cell, and the first is the clock's."""
    rate = re.search(r"Computed maximum clock frequency \(zero margin\) = ([\d.]+) MHz", log)
    path = re.search(r"Path \S+ to (\w+)/\w+ delay ([\d.]+) ps\n(.*?)\n\n", log, re.DOTALL)
    if not (rate and path):
        raise ToolError(f"vesta found no timed path: {first_error(log)}")
    steps, before = [], 0.0
    for arrival, cell in re.findall(r"([\d.]+) ps +\S+: +(\w+)/", path[3].partition("\n")[2]):
        steps.append(routed.step(cell, (float(arrival) - before) / 1e3))
        before = float(arrival)
    steps.append(routed.step(path[1], (float(path[2]) - before) / 1e3, " set-up and skew"))
    return float(rate[1]), steps
