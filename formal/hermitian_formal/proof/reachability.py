"""Whether a circuit's output can ever rise, by the model checkers in Yosys's ABC."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from hermitian_formal.proof.graph import Graph
from hermitian_tools import tools

_COVERS = {"and": ("11",), "xor": ("01", "10"), "mux": ("01-", "1-1")}
VISIT_ALL_STATES = "reach -B 50000000 -F 100000"


class Answer(NamedTuple):
    """`rises` is None if no engine could tell. If it is true, it can on the last of `clocks`."""

    rises: bool | None
    clocks: int = 0


def blif(graph: Graph, latches: Mapping[int, int], output: int) -> str:
    """A circuit whose latches start at zero. Every other leaf is a free input."""

    def gate(name: str, inputs: tuple[int, ...], rows: tuple[str, ...]) -> Iterator[str]:
        yield f".names {' '.join(f'n{literal >> 1}' for literal in inputs)} {name}"
        for row in rows:
            pairs = zip(row, inputs, strict=True)
            yield "".join(c if c == "-" else str(int(c) ^ (x & 1)) for c, x in pairs) + " 1"

    leaves = [number for number, (kind, _) in enumerate(graph.nodes) if kind == "leaf"]
    free = " ".join(f"n{number}" for number in leaves if 2 * number not in latches)
    lines = [".model circuit", f".inputs {free}", ".outputs rises", ".names n0"]
    lines += gate("rises", (output,), ("1",))
    for now, after in latches.items():
        lines += [f".latch d{now} n{now >> 1} 0", *gate(f"d{now}", (after,), ("1",))]
    for number, (kind, inputs) in enumerate(graph.nodes):
        lines += gate(f"n{number}", inputs, _COVERS[kind]) if inputs else ()
    return "\n".join([*lines, ".end\n"])


def can_rise(folder: Path, file: str, engines: Iterable[tuple[str, float]]) -> Answer:
    """Try each engine for at most its seconds. The limit is ours, as `reach` ignores its own."""
    for engine, seconds in engines:
        script = f"read {file}; strash; scleanup; scorr; {engine}"
        try:
            _, log = tools.run(["yosys-abc", "-c", script], folder, "abc.log", timeout=seconds)
        except tools.TimedOut:
            continue
        if re.search("Property proved|The miter is proved unreachable", log):
            return Answer(False)
        if frame := re.search(r"was asserted in frame (\d+)", log):
            return Answer(True, int(frame[1]) + 1)
    return Answer(None)
