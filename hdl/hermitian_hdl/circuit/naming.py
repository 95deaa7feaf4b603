"""Names for one module's signals, taken from the variables that held its wires."""

import ast
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from functools import cache
from pathlib import Path
from types import CodeType
from typing import TypeVar

from hermitian_hdl.circuit.hierarchy import UNUSED, Module
from hermitian_hdl.circuit.pipeline import Pipe
from hermitian_hdl.circuit.records import Scope, parsed
from hermitian_hdl.circuit.wires import Net, Wire, whole
from hermitian_hdl.names import KEYWORDS

T = TypeVar("T", bound=Hashable)
Choice = tuple[int, str]  # a rank, of which the lowest wins, and a name
_FIXED, _DERIVED = -1, 1000
_HERE = str(Path(__file__).parent)


def unique(choices: Mapping[T, Choice], taken: Collection[str] = ()) -> dict[T, str]:
    """Things that want the same name are numbered, except for one that outranks the others."""
    rivals = defaultdict(list)
    for thing, (rank, name) in choices.items():
        rivals[name].append((rank, thing))
    names, used = {}, {*taken, *KEYWORDS}
    for name, group in rivals.items():
        group.sort(key=lambda each: each[0])
        if (len(group) == 1 or group[0][0] < group[1][0]) and name not in used:
            names[group.pop(0)[1]] = name
        free = (f"{name}_{at}" for at in range(1 << 20))
        for _, thing in group:
            names[thing] = next(each for each in free if each not in used and each not in rivals)
    return names


def _held(name: str, value: object, depth: int = 0) -> Iterator[tuple[Wire, int, str]]:
    if isinstance(value, Wire):
        yield value.resolved, depth, name
    elif isinstance(value, Pipe):
        yield value.enable.resolved, 3, "enable" if name == "pipe" else name
    elif isinstance(value, list | tuple):
        for at, item in enumerate(value):
            label = value._fields[at] if hasattr(value, "_fields") else f"{name}{at}"
            yield from _held(label, item, depth + 1)


@cache
def _first_uses(code: CodeType) -> dict[str, int]:
    """The order of a frame's own variables differs between versions of Python."""
    names = [node for node in ast.walk(parsed(code)) if isinstance(node, ast.Name | ast.arg)]
    names.sort(key=lambda node: (node.lineno, node.col_offset), reverse=True)
    return {n.id if isinstance(n, ast.Name) else n.arg: -at for at, n in enumerate(names)}


def _variables(scope: Scope) -> dict[Wire, Choice]:
    """The outermost call wins, and in it the first variable. A helper's arguments do not count."""
    found = defaultdict(list)
    for frame, depth in scope.frames.items():
        code = frame.f_code
        if code.co_name.isidentifier() and not code.co_filename.startswith(_HERE):
            arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            for variable, value in frame.f_locals.items():
                for wire, nesting, name in (
                    () if depth and variable in arguments else _held(variable, value)
                ):
                    found[wire].append(
                        (4 * depth + nesting, _first_uses(code).get(variable, 0), name)
                    )
    return {wire: min(choices)[::2] for wire, choices in found.items()}


class Names:
    """`signals` and `instances` have the names in a module, and `children` those in each child."""

    def __init__(
        self, module: Module, taken: Collection[str], parent: "Names | None" = None
    ) -> None:
        self._module, self._parent, self._variables = module, parent, _variables(module.scope)
        self._readers = {
            wire.net: process for process in reversed(module.processes) for wire in process.reads
        }
        self._driven = {wire.net for wire in module.signals[len(module.inputs) :]}
        self.children = {child: Names(child, taken, self) for child in module.children}
        self.taken = taken

    def assign(self) -> "Names":
        for child in self.children.values():
            child.assign()
        roles = {child: (0, f"u_{child.scope.role}") for child in self.children}
        self.instances = unique(roles, self.taken)
        choices = {wire.net: self._choice(wire) for wire in self._module.signals}
        self.signals = unique(choices, [*self.taken, *self.instances.values()])
        return self

    def _given(self, wire: Wire, seen: frozenset[Net] = frozenset()) -> Choice | None:
        """The name of these bits or of more that include them, here or else at their source."""
        if wire.net.name:
            return _FIXED, wire.net.name
        held = self._variables.get(wire)
        if wire.net.derived:
            source, suffix = wire.net.derived
            rank, name = self._choice(source.resolved, seen)
            if suffix == UNUSED:
                return _DERIVED, f"{UNUSED}_{name}"
            if not held or (held[1] == name and suffix):
                return (_DERIVED, f"{name}_{suffix}") if suffix else (rank, name)
        if held:
            return held
        wider = (
            choice
            for other, choice in self._variables.items()
            if other.net is wire.net and other.low <= wire.low < other.low + other.width
            if other.width >= wire.width
        )
        return min(wider, default=None)

    def _outer(self, wire: Wire) -> str | None:
        """The name that the nearest module around this one has for these bits."""
        if not self._parent:
            return None
        choice = self._parent._given(wire)
        return choice[1] if choice else self._parent._outer(wire)

    def _choice(self, wire: Wire, seen: frozenset[Net] = frozenset()) -> Choice:
        if choice := self._given(wire, seen):
            return choice
        reader = self._readers.get(wire.net)
        is_input = wire.net not in self._driven
        for child, names in self.children.items():
            is_leaf = not any(process.clock for process in child.processes)
            if whole(wire.net) in child.outputs and not (is_leaf and reader):
                return _DERIVED, child.scope.role if is_leaf else names._choice(wire)[1]
        if is_input and (name := self._outer(wire)):
            return _DERIVED, name
        if reader and wire.net not in seen and not is_input:
            name = self._choice(reader.writes[-1], seen | {wire.net})[1].removesuffix("_part")
            return _DERIVED, f"{name}_{'next' if reader.clock else 'part'}"
        for child, names in self.children.items():
            for port in child.inputs:
                if port.net is wire.net and (choice := names._given(port)):
                    return _DERIVED, f"{child.scope.role}_{choice[1]}"
        return _DERIVED, "term"
