"""Whether any of some conditions can hold: random simulation first, and then ABC's SAT solver."""

import random
import re
from collections.abc import Sequence
from pathlib import Path

from hermitian_tools import tools
from hermitian_tools.gates.blif import blif
from hermitian_tools.gates.graph import FALSE, TRUE, Graph

_WIDTH, _ROUNDS = 2048, 8
CASES = _ROUNDS * _WIDTH
_MOST_DRAWS = 1000
_LEAST_SECONDS, _GATES_A_SECOND = 10, 2000
_GRACE = 5  # ABC's last resort ignores its limit, and is stopped after so many times that


def _bits(rng: random.Random, width: int) -> int:
    """In a quarter of the cases most leaves are low, and in another quarter most are high."""
    quarter = width // 4
    a, b, c, d = (rng.getrandbits(2 * quarter) for _ in range(4))
    return (a << 2 * quarter) | (b & c & d) ^ ((1 << quarter) - 1)


def sampled(
    graph: Graph, literals: Sequence[int], width: int = CASES, seed: int = 0, often: int = TRUE
) -> dict[int, int]:
    """Each literal's value in so many random cases, one in each bit of an integer.

    Cases in which the literal `often` is low are drawn again, until it is high in enough of them.
    """
    rng, ones = random.Random(seed), (1 << width) - 1
    cone, small_cone = graph.cone([*literals, often]), graph.cone([often])
    given = {2 * node: _bits(rng, width) for node in cone if graph.nodes[node][0] == "leaf"}
    redrawn = sorted(graph.support([often]))
    for _ in range(_MOST_DRAWS):
        is_high = graph.simulate(given, ones, small_cone)(often)
        if is_high.bit_count() > width // 8:
            break
        for leaf in redrawn:
            given[leaf] = given[leaf] & is_high | _bits(rng, width) & ~is_high
    value = graph.simulate(given, ones, cone)
    return {literal: value(literal) for literal in literals}


def at_random(graph: Graph, conditions: Sequence[int]) -> list[int]:
    """The conditions that hold in some random case."""
    for seed in range(_ROUNDS):
        cases = sampled(graph, conditions, _WIDTH, seed)
        if met := [condition for condition in conditions if cases[condition]]:
            return met
    return []


def by_solver(graph: Graph, conditions: Sequence[int], folder: Path) -> list[int] | None:
    """A condition that can hold, if there is one, or None if the solver gives up.

    Its processor time is limited in proportion to the number of gates.
    """
    if not any(conditions):
        return []
    # ABC compares outputs two by two. In its other form it would look at the first one alone.
    pairs = [literal for condition in conditions for literal in (condition, FALSE)]
    (folder / "differences.blif").write_text(blif(graph, pairs, {}))
    seconds = _LEAST_SECONDS + len(graph.nodes) // _GATES_A_SECOND
    script = f"read differences.blif; strash; &get; &cec -m -d -T {seconds}"
    try:
        command = ["yosys-abc", "-s", "-c", script]
        _, log = tools.run(command, folder, "check_solver.log", timeout=_GRACE * seconds)
    except tools.TimedOut:
        return None
    if "NOT EQUIVALENT" in log and (found := re.search(r"(?:number|[Oo]utput) (\d+)", log)):
        return [conditions[int(found[1])]]
    if "Networks are equivalent" in log:
        return []
    if "Networks are UNDECIDED" in log and "NOT EQUIVALENT" not in log:
        return None
    raise tools.ToolError(f"the netlist did not pass its check: ABC says {tools.first_error(log)}")
