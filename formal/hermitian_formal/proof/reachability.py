"""Whether a circuit's output can ever rise, by the model checkers in Yosys's ABC."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hermitian_formal.proof.graph import Graph
from hermitian_tools import tools

_COVERS = {"and": ("11",), "xor": ("01", "10"), "mux": ("01-", "1-1")}
# The limit is on processor time, so a busy machine proves as much as an idle one.
_LIMITED = ("sh", "-c", 'ulimit -t "$0"; exec "$@"')


class Answer(NamedTuple):
    """`rises` is None if no engine could tell. `trace` has each input's value on each clock up to
    the rise, if the engine gives them."""

    rises: bool | None
    trace: Sequence[Mapping[int, int]] = ()


def _gate(name: str, inputs: tuple[int, ...], rows: tuple[str, ...]) -> Iterator[str]:
    yield f".names {' '.join(f'n{literal >> 1}' for literal in inputs)} {name}"
    for row in rows:
        pairs = zip(row, inputs, strict=True)
        yield "".join(c if c == "-" else str(int(c) ^ (x & 1)) for c, x in pairs) + " 1"


class Circuit:
    """A circuit whose latches start at zero. Every other leaf is a free input."""

    def __init__(self, graph: Graph, latches: Mapping[int, int], output: int) -> None:
        self._graph, self._latches, self._output = graph, latches, output
        self._cone = graph.cone([output], latches)
        leaves = (2 * number for number in self._cone if graph.nodes[number][0] == "leaf")
        self._inputs = [leaf for leaf in leaves if leaf not in latches]

    def _blif(self) -> Iterator[str]:
        inputs = [*(f"n{leaf >> 1}" for leaf in self._inputs), "spare"]  # ABC needs at least one
        yield from (".model circuit", f".inputs {' '.join(inputs)}", ".outputs rises", ".names n0")
        yield from _gate("rises", (self._output,), ("1",))
        for number in self._cone:
            kind, operands = self._graph.nodes[number]
            if operands:
                yield from _gate(f"n{number}", operands, _COVERS[kind])
            elif 2 * number in self._latches:
                yield f".latch d{number} n{number} 0"
                yield from _gate(f"d{number}", (self._latches[2 * number],), ("1",))
        yield ".end\n"

    def can_rise(self, folder: Path, engines: Iterable[tuple[str, int]]) -> Answer:
        """Try each engine for at most its seconds."""
        if not self._output:
            return Answer(False)
        folder.mkdir(exist_ok=True)
        (folder / "circuit.blif").write_text("\n".join(self._blif()))
        for engine, seconds in engines:
            (folder / "trace.txt").write_text("")
            script = f"read circuit.blif; strash; {engine}; write_cex -a trace.txt"
            command = [*_LIMITED, str(seconds), tools.find("yosys-abc"), "-c", script]
            _, log = tools.run(command, folder, "abc.log")
            if re.search("Property proved|The miter is proved unreachable", log):
                return Answer(False)
            if "was asserted in frame" in log:
                return Answer(True, self._trace((folder / "trace.txt").read_text()))
        return Answer(None)

    def _trace(self, text: str) -> list[dict[int, int]]:
        _latches, *clocks = re.findall("^[01]+", text, re.MULTILINE) or [""]
        return [dict(zip(self._inputs, map(int, digits), strict=False)) for digits in clocks]
