"""Names for one module's signals, taken from the variables that held its wires."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from typing import TypeVar

from hermitian_hdl.circuit.hierarchy import UNUSED, Module
from hermitian_hdl.circuit.variables import Choice, held_in
from hermitian_hdl.circuit.wires import Net, Wire
from hermitian_hdl.names import KEYWORDS

T = TypeVar("T", bound=Hashable)
_FIXED, _DERIVED = -1, 1000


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


class Names:
    """`signals` and `instances` have the names in a module, and `children` those in each child."""

    def __init__(
        self, module: Module, taken: Collection[str], parent: "Names | None" = None
    ) -> None:
        self._module, self._parent, self._variables = module, parent, held_in(module.scope)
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
        held = self._variables.get(wire.key)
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
            is_leaf, is_output = (
                not child.has_registers,
                any(x.net is wire.net for x in child.outputs),
            )
            if is_output and not (is_leaf and reader):
                return _DERIVED, child.scope.role if is_leaf else names._choice(wire)[1]
        if is_input and (name := self._outer(wire)):
            return _DERIVED, name
        if reader and wire.net not in seen and not is_input:
            name = self._choice(reader.writes[-1], seen | {wire.net})[1].removesuffix("_part")
            return _DERIVED, f"{name}_{'part' if reader.clock is None else 'next'}"
        for child, names in self.children.items():
            for port in child.inputs:
                if port.net is wire.net and (choice := names._given(port)):
                    return _DERIVED, f"{child.scope.role}_{choice[1]}"
        return _DERIVED, "term"
