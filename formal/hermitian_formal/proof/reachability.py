"""Whether a signal can ever rise, by the model checkers in Yosys's ABC."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hermitian_tools import tools
from hermitian_tools.gates.blif import blif
from hermitian_tools.gates.graph import FALSE, Graph

# The limit is on processor time, so a busy machine proves as much as an idle one.
_LIMITED = ("sh", "-c", 'ulimit -t "$0"; exec "$@"')
Engines = Iterable[tuple[str, int]]  # ABC's commands for each attempt, and its limit in seconds
Counterexample = Sequence[Mapping[int, int]]  # each input's value on each clock


class Answer(NamedTuple):
    """`rises` is None if no engine could tell. Not every engine gives a `counterexample`."""

    rises: bool | None
    counterexample: Counterexample = ()


def can_rise(
    graph: Graph, latches: Mapping[int, int], signal: int, folder: Path, engines: Engines
) -> Answer:
    """The latches start at zero, and every other leaf is a free input."""
    if signal == FALSE:
        return Answer(False)
    folder.mkdir(exist_ok=True)
    (folder / "circuit.blif").write_text(blif(graph, [signal], latches))
    for engine, seconds in engines:
        (folder / "cex.txt").write_text("")
        script = f"read circuit.blif; strash; {engine}; write_cex -a cex.txt"
        command = [*_LIMITED, str(seconds), tools.find("yosys-abc"), "-c", script]
        _, log = tools.run(command, folder, "abc.log")
        if re.search("Property proved|The miter is proved unreachable", log):
            return Answer(False)
        if "was asserted in frame" in log:
            inputs = sorted(graph.support([signal], latches) - latches.keys())
            # The first line has the latches, and each further one a clock.
            clocks = re.findall("^[01]+", (folder / "cex.txt").read_text(), re.MULTILINE)[1:]
            return Answer(True, [dict(zip(inputs, map(int, x), strict=False)) for x in clocks])
    return Answer(None)
