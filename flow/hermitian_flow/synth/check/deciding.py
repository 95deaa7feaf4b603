"""Whether any of some conditions can hold: random cases first, and then ABC's SAT solver."""

import random
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from hermitian_flow.synth.check.logic import LOW, Logic
from hermitian_tools import tools

_WIDTH = 2048
STEPS = 8
CASES = STEPS * _WIDTH
_LEAST_SECONDS, _GATES_A_SECOND = 10, 2000
_GRACE = 5  # ABC's last resort ignores its limit, and is stopped after so many times that


def _bits(rng: random.Random) -> int:
    """In a quarter of the cases most variables are low, and in another quarter most are high."""
    quarter = _WIDTH // 4
    a, b, c, d = (rng.getrandbits(2 * quarter) for _ in range(4))
    return (a << 2 * quarter) | (b & c & d) ^ ((1 << quarter) - 1)


def at_random(
    logic: Logic, conditions: Sequence[int], kept: Mapping[int, int], high: Iterable[int] = ()
) -> list[int]:
    """The places of the conditions that hold in some random case, in one of a few steps.

    Each step draws new values, but a variable in `kept` takes that of its literal from the step
    before. Those in `high` start at 1.
    """
    rng, roots = random.Random(0), [*conditions, *kept.values()]
    cone, free = logic.cone(roots), sorted(logic.variables(roots))
    state = dict.fromkeys(high, -1)
    for _ in range(STEPS):
        values = logic.values(cone, {v >> 1: state[v] if v in state else _bits(rng) for v in free})
        cases = [values[each >> 1] ^ -(each & 1) for each in roots]
        if met := [at for at, case in enumerate(cases[: len(conditions)]) if case % (1 << _WIDTH)]:
            return met
        state = dict(zip(kept, cases[len(conditions) :], strict=True))
    return []


def by_solver(logic: Logic, conditions: Sequence[int], folder: Path) -> list[int] | None:
    """The place of a condition that can hold, if there is one, or None if the solver gives up.

    Its processor time is limited in proportion to the number of gates.
    """
    if not any(conditions):
        return []
    # ABC compares outputs two by two. In its other form it would look at the first one alone.
    pairs = [literal for condition in conditions for literal in (condition, LOW)]
    (folder / "differences.blif").write_text(logic.blif(pairs))
    seconds = _LEAST_SECONDS + len(logic.nodes) // _GATES_A_SECOND
    script = f"read differences.blif; strash; &get; &cec -m -d -T {seconds}"
    try:
        command = ["yosys-abc", "-s", "-c", script]
        _, log = tools.run(command, folder, "check_solver.log", timeout=_GRACE * seconds)
    except tools.TimedOut:
        return None
    if "NOT EQUIVALENT" in log and (found := re.search(r"(?:number|[Oo]utput) (\d+)", log)):
        return [int(found[1])]
    if "Networks are equivalent" in log:
        return []
    if "Networks are UNDECIDED" in log and "NOT EQUIVALENT" not in log:
        return None
    raise tools.ToolError(f"the netlist did not pass its check: ABC says {tools.first_error(log)}")
