"""The RAMs of a finished circuit, under the names that they have in its Verilog."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hermitian_hdl.circuit.hierarchy import Module
from hermitian_hdl.circuit.naming import Names
from hermitian_hdl.names import part_prefix


class Memory(NamedTuple):
    """A RAM module. It has so many `instances`, whose `paths` start below the top module."""

    module: str
    words: int
    width: int
    instances: int
    paths: list[str]


def _parts(names: Names, prefix: str) -> Iterator[tuple[Module, str]]:
    for child, inner in names.children.items():
        yield child, (path := prefix + names.instances[child])
        yield from _parts(inner, f"{path}.")


def memories(top: Module, name: str) -> list[Memory]:
    found = defaultdict(list)
    for part, path in _parts(Names(top, [name]).assign(), ""):
        for net in (wire.net for wire in part.signals if wire.net.words):
            found[part_prefix(name) + part.scope.role, net.words, net.width].append(path)
    return [Memory(*shape, len(paths), paths) for shape, paths in found.items()]
