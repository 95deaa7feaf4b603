"""A graph in the Berkeley Logic Interchange Format, which ABC reads."""

from collections.abc import Iterator, Mapping, Sequence

from hermitian_tools.gates.graph import Graph

# The patterns of its inputs for which each kind of gate gives 1
_COVERS = {"and": ("11",), "xor": ("01", "10"), "mux": ("01-", "1-1"), "buffer": ("1",)}
_INVERTED = {"0": "1", "1": "0", "-": "-"}


def _gate(name: str, kind: str, inputs: Sequence[int]) -> Iterator[str]:
    yield f".names {' '.join(f'n{literal >> 1}' for literal in inputs)} {name}"
    for row in _COVERS[kind]:
        pairs = zip(row, inputs, strict=True)
        yield "".join(_INVERTED[level] if x & 1 else level for level, x in pairs) + " 1"


def blif(graph: Graph, outputs: Sequence[int], latches: Mapping[int, int]) -> str:
    """The latches start at zero. The other leaves that the outputs read are inputs, in order."""
    inputs, lines = list[str](), [".names n0"]
    for place, literal in enumerate(outputs):
        lines += _gate(f"o{place}", "buffer", [literal])
    for number in graph.cone(outputs, latches):
        kind, operands = graph.nodes[number]
        if operands:
            lines += _gate(f"n{number}", kind, operands)
        elif 2 * number in latches:
            lines.append(f".latch d{number} n{number} 0")
            lines += _gate(f"d{number}", "buffer", [latches[2 * number]])
        elif kind == "leaf":
            inputs.append(f"n{number}")
    inputs.append("spare")  # ABC needs at least one
    names = (f"o{place}" for place in range(len(outputs)))
    heading = [".model circuit", f".inputs {' '.join(inputs)}", f".outputs {' '.join(names)}"]
    return "\n".join([*heading, *lines, ".end\n"])
