"""Ternary simulation: logic on the values 0, 1 and X, for many cases at once.

The encoding is dual-rail, so a value is the two bits "may be 1" and "may be 0". A *row* is an
integer that holds several values, with the first in its lowest bits.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hermitian_tools.gates.graph import Graph

HIGH, LOW, X = 1, 2, 3
_RAILS = {  # each operand's "may be 1" and "may be 0", in that order
    "and": "{0} & {2}, {1} | {3}",
    "xor": "{0} & {3} | {1} & {2}, {0} & {2} | {1} & {3}",
    "mux": "{1} & {2} | {0} & {4}, {1} & {3} | {0} & {5}",
}


def pack(values: Iterable[int]) -> int:
    return sum(value << 2 * at for at, value in enumerate(values))


def unpack(row: int, count: int) -> list[int]:
    return [row >> 2 * at & X for at in range(count)]


def transposed(rows: Sequence[int], width: int) -> list[int]:
    """Bit j of result i is bit i of row j."""
    if len(rows) == 1:
        return [rows[0] >> at & 1 for at in range(width)]
    size = -(-width // 8)
    packed = np.frombuffer(b"".join([row.to_bytes(size, "little") for row in rows]), np.uint8)
    flags = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    columns = np.packbits(np.ascontiguousarray(flags.T), axis=1, bitorder="little")
    data, size = columns.tobytes(), columns.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]


class TernaryFunction:
    """A function from a row of `leaves` to a row of `roots`. Every other leaf is X."""

    def __init__(self, graph: Graph, leaves: Sequence[int], roots: Sequence[int]) -> None:
        def rails(literals: Iterable[int]) -> list[str]:
            return [f"r{literal ^ flip}" for literal in literals for flip in (0, 1)]

        lines = [f"[{', '.join(rails(leaves))}] = rails", "r0, r1 = 0, ones"]
        given = {leaf >> 1 for leaf in leaves}
        for number in graph.cone(roots):
            kind, inputs = graph.nodes[number]
            if number and number not in given:
                value = _RAILS[kind].format(*rails(inputs)) if inputs else "ones, ones"
                lines.append(f"{', '.join(rails([2 * number]))} = {value}")
        scope: dict[str, Any] = {}
        lines.append(f"return [{', '.join(rails(roots))}]")
        exec("def evaluate(rails, ones):\n " + "\n ".join(lines), scope)  # it holds only numbers
        self._on_rails, self._width = scope["evaluate"], 2 * len(leaves)

    def __call__(self, row: int) -> int:
        return self.each([row])[0]

    def each(self, rows: Sequence[int]) -> list[int]:
        rails = self._on_rails(transposed(rows, self._width), (1 << len(rows)) - 1)
        return transposed(rails, len(rows))
