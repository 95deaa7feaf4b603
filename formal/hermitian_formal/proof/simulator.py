"""The symbolic simulator: a netlist compiled to Python, to run a clock at a time on forms."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import Any

from hermitian_formal.proof import forms
from hermitian_formal.proof.forms import UNKNOWN, Value
from hermitian_formal.proof.netlist import Netlist
from hermitian_tools.gates.graph import TRUE, Graph

Pins = Mapping[str, Sequence[Value]]
_ALWAYS = 1
_EXPRESSIONS = {
    "xor": "{0} ^ {1}",
    "and": "{1} if {0} == 1 else 0 if {0} == 0 else and_({0}, {1})",
    "mux": "{2} if {0} == 1 else {1} if {0} == 0 else mux({0}, {1}, {2})",
}


def _enable(graph: Graph, now: int, after: int) -> int | None:
    """The literal without which a register keeps its value, if it has that shape."""
    kind, inputs = graph.nodes[after >> 1]
    if kind == "mux" and not after & 1 and now in inputs[1:]:
        return inputs[0] if now == inputs[1] else inputs[0] ^ 1
    return None


def _reader_masks(graph: Graph, roots: Sequence[tuple[int, int]]) -> list[int]:
    """For each node, the union of the bit masks of the (literal, mask) roots that read it."""
    masks = [0] * len(graph.nodes)
    for literal, mask in roots:
        masks[literal >> 1] |= mask
    for number in reversed(range(len(masks))):
        for literal in graph.nodes[number][1]:
            masks[literal >> 1] |= masks[number]
    return masks


class _Program:
    """One clock as straight-line code.

    Most registers are idle on most clocks. So they are grouped by enable, and each gate is skipped
    unless a group that reads it is enabled. A variable is reused once its gate has no more readers.
    """

    def __init__(self, netlist: Netlist) -> None:
        graph, inputs, self._outputs, registers = netlist.transition()
        self._graph, self._after = graph, list(registers.values())
        self._names = {0: "0"} | {now >> 1: f"now[{at}]" for at, now in enumerate(registers)}
        for port, leaves in inputs.items():
            self._names |= {leaf >> 1: f"pins['{port}'][{at}]" for at, leaf in enumerate(leaves)}

        self._groups: dict[int, int] = {}  # each enable's bit in a mask of groups
        self._stores: dict[int, list[int]] = defaultdict(list)
        roots = [(literal, _ALWAYS) for port in self._outputs.values() for literal in port]
        for at, (now, after) in enumerate(registers.items()):
            enable = _enable(graph, now, after)
            if enable is not None:
                roots.append((enable, _ALWAYS))
                self._groups.setdefault(enable, 2 << len(self._groups))
            mask = _ALWAYS if enable is None else self._groups[enable]
            roots.append((after, mask))
            self._stores[mask].append(at)
        self._masks = [-1 if mask & _ALWAYS else mask for mask in _reader_masks(graph, roots)]
        self._readers = Counter(literal >> 1 for literal, _ in roots)
        self._free: list[str] = []
        read = graph.support(chain(*self._outputs.values()), registers)
        self.live = [at for at, now in enumerate(registers) if now in read]

    def _text(self, literal: int) -> str:
        name = self._names.get(literal >> 1, "UNKNOWN")
        return f"({name} ^ 1)" if literal & 1 else name

    def _gate(self, number: int) -> str:
        kind, inputs = self._graph.nodes[number]
        expression = _EXPRESSIONS[kind].format(*map(self._text, inputs))
        for literal in inputs:
            self._readers[literal >> 1] -= 1
            if not self._readers[literal >> 1] and self._graph.nodes[literal >> 1][1]:
                self._free.append(self._names[literal >> 1])
        self._names[number] = self._free.pop() if self._free else f"w{number}"
        return f"{self._names[number]} = {expression}"

    def _lines(self) -> Iterator[str]:
        nodes, masks = self._graph.nodes, self._masks
        gates = [number for number, mask in enumerate(masks) if mask and nodes[number][1]]
        self._readers.update(literal >> 1 for number in gates for literal in nodes[number][1])
        yield from (self._gate(number) for number in gates if masks[number] < 0)
        yield f"active = {_ALWAYS}"
        for enable, mask in self._groups.items():
            yield f"if {self._text(enable)} != 0: active |= {mask}"
        # A gate's groups include those of every gate that reads it, so larger masks come first.
        lazy = sorted((number for number in gates if masks[number] > 0), key=lambda n: -masks[n])
        for mask, numbers in groupby(lazy, masks.__getitem__):
            yield f"if active & {mask}:"
            yield from (f" {self._gate(number)}" for number in numbers)
        yield "after = now.copy()"
        for mask, places in self._stores.items():
            yield f"if active & {mask}:"
            yield from (f" after[{at}] = {self._text(self._after[at])}" for at in places)
        ports = (
            f"'{name}': [{', '.join(map(self._text, p))}]" for name, p in self._outputs.items()
        )
        yield f"return {{{', '.join(ports)}}}, after"

    def compiled(self) -> Callable[[list[Value], Pins], tuple[Pins, list[Value]]]:
        """The text holds only numbers and the standard port names: nothing from the design."""
        scope: dict[str, Any] = {"and_": forms.and_, "mux": forms.mux, "UNKNOWN": UNKNOWN}
        exec("def clock(now, pins):\n " + "\n ".join(self._lines()), scope)
        return scope["clock"]


class Simulator:
    """`state` has a value for each register, and `after_reset` those that any reset leaves.

    `live` lists the registers that can ever affect an output.
    """

    def __init__(self, netlist: Netlist) -> None:
        program = _Program(netlist)
        self._clock, self.live = program.compiled(), program.live
        self.after_reset: list[Value] = [
            each if each <= TRUE else UNKNOWN for each in netlist.reset(Graph()).state
        ]
        self.state = self.after_reset

    def clock(self, inputs: Pins) -> Pins:
        outputs, self.state = self._clock(self.state, inputs)
        return outputs
