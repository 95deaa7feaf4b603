"""Rules that follow data through any schedule, by comparing it with the reference run.

The reference run gets the same messages, with zeros to complete each short frame. A signal's
*match* is the set of clocks on which the same signal of the reference run has its present value.
A beat that is taken matches on the clock when the reference run takes it. A gate matches when all
its inputs do, and a multiplexer when its select and its chosen input do. What fills a gap matches
never. If every beat on offer matches on the clock when the reference run gives that beat, then
stalls only delay. None of this needs the values of the data.

A skid buffer sends data along a path that the reference run never takes. So a register on such a
path is also matched against the signal on the usual path, of which it holds a copy.

The rules form a graph. Bits that have the same rules share them, which leaves a small one.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from hermitian_formal.proof.graph import FALSE
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.reference import Reference

ALWAYS, NEVER, TAKEN, ZEROS = range(4)
Pair = tuple[int, int]  # a register, and the signal of the reference run that it is matched against


class Rule(NamedTuple):
    """`subject` is a control signal, or for "stored" a store's number. `parts` are other rules."""

    kind: str
    subject: int = 0
    parts: tuple[int, ...] = ()


class Store(NamedTuple):
    """Registers that share a match. A copy is matched against some signal other than itself."""

    in_front: bool
    is_copy: bool
    hold: int
    load: int  # a rule


class _Rules:
    """The rules for one grouping of the registers into stores."""

    def __init__(self, datapath: Datapath, reference: Reference, groups: dict[Pair, int]) -> None:
        self._datapath, self._reference, self._groups = datapath, reference, groups
        self._circuit, self._nodes = datapath.circuit, datapath.circuit.graph.nodes
        self.rules = [Rule(kind) for kind in ("always", "never", "taken", "zeros")]
        self._numbers: dict[Rule, int] = {}
        self._meets: dict[frozenset[int], int] = {}
        self._copies: dict[Pair, int] = {}
        self._pairs = [(now, now) for now in datapath.updates]
        self._of = {now >> 1: self._stored((now, now)) for now in datapath.updates}
        self._of |= {leaf >> 1: TAKEN for leaf in self._circuit.ports["s_axis_tdata"]}
        # The value, for a beat of zeros, of each gate that reads only `s_axis_tdata`
        self._for_zeros = {leaf >> 1: 0 for leaf in self._circuit.ports["s_axis_tdata"]}
        for node in datapath.gates:
            self._of[node] = self._gate(node)
        self.beat = self.meet(*map(self._match, self._circuit.beat))
        self.stores: dict[Pair, Store] = {}
        for now, signal in self._pairs:  # which grows as copies are found
            hold, load = datapath.updates[now]
            rule = self._match(load) if now == signal else self._copy(load, signal)
            self.stores[now, signal] = Store(now in self._circuit.front, now != signal, hold, rule)

    def _rule(self, kind: str, subject: int, *parts: int) -> int:
        rule = Rule(kind, subject, parts)
        if rule not in self._numbers:
            self._numbers[rule] = len(self.rules)
            self.rules.append(rule)
        return self._numbers[rule]

    def meet(self, *parts: int) -> int:
        key = frozenset(parts)
        if key not in self._meets:
            inner = (self.rules[p].parts if self.rules[p].kind == "meet" else (p,) for p in key)
            flat = sorted({part for each in inner for part in each} - {ALWAYS}) or [ALWAYS]
            self._meets[key] = self._rule("meet", 0, *flat) if flat[1:] else flat[0]
        return self._meets[key]

    def _stored(self, pair: Pair) -> int:
        return self._rule("stored", self._groups.get(pair, 0))

    def _match(self, literal: int) -> int:
        if self._datapath.is_data(literal):
            return self._of[literal >> 1]
        return self._rule("same", literal & ~1) if literal & ~1 else ALWAYS

    def _at_zero(self, literal: int) -> int | None:
        value = self._for_zeros.get(literal >> 1)
        return None if value is None else value ^ literal & 1

    def _gate(self, node: int) -> int:
        kind, inputs = self._nodes[node]
        is_data = self._datapath.is_data
        if kind == "mux" and not is_data(inputs[0]):
            return self._multiplexer(*inputs)
        if kind == "and" and not all(map(is_data, inputs)):
            select, data = sorted(inputs, key=is_data)
            rule = self._rule("mux", select, ALWAYS, self._match(data))
            if self._at_zero(data) != 0:
                return rule
            # Shutting out the input is the same as taking zeros from it.
            return self._rule("join", 0, rule, self._rule("pick", select, ZEROS, NEVER))
        values = [value for each in inputs if (value := self._at_zero(each)) is not None]
        if len(values) == len(inputs):
            a, b, c = values[0], values[1], values[-1]
            self._for_zeros[node] = (
                a & b if kind == "and" else a ^ b if kind == "xor" else (b, c)[a]
            )
        return self.meet(*map(self._match, inputs))

    def _multiplexer(self, select: int, if_zero: int, if_one: int) -> int:
        if self._reference.is_always(select):
            select, if_zero, if_one = select ^ 1, if_one, if_zero
        if self._reference.is_always(select ^ 1):
            return self._rule("pick", select, self._match(if_zero), self._copy(if_one, if_zero))
        return self._rule("mux", select, self._match(if_zero), self._match(if_one))

    def _copy(self, literal: int, original: int) -> int:
        """The match of one signal against another, from which it gets its value unchanged."""
        if literal & 1:
            literal, original = literal ^ 1, original ^ 1
        pair = literal, original
        if pair not in self._copies:
            kind, inputs = self._nodes[literal >> 1]
            rule = NEVER
            if literal == original:
                rule = self._match(literal)
            elif not self._datapath.is_data(literal) or not self._datapath.is_data(original):
                pass
            elif kind == "mux" and not self._datapath.is_data(inputs[0]):
                rule = self._rule("pick", inputs[0], *(self._copy(x, original) for x in inputs[1:]))
            elif literal in self._datapath.updates and literal != original ^ 1:
                rule = self._stored(pair)
                self._pairs.append(pair)
            self._copies[pair] = rule
        return self._copies[pair]


class Matching:
    """The `rules`, the `stores` that they read, and the rule for the whole output `beat`."""

    def __init__(self, datapath: Datapath, reference: Reference) -> None:
        groups: dict[Pair, int] = {}
        count = -1
        while True:  # split the groups until each one's registers have the same rules
            found = _Rules(datapath, reference, groups)
            numbers: dict[Hashable, int] = {}
            finer = {}
            for pair, store in found.stores.items():
                in_bank = not store.is_copy and datapath.bank(pair[0]) is not None
                kind = store._replace(load=FALSE) if in_bank else store
                finer[pair] = numbers.setdefault((groups.get(pair), in_bank, kind), len(numbers))
            if len(numbers) == count:
                break
            groups, count = finer, len(numbers)

        members = defaultdict(list)
        for pair, store in found.stores.items():
            members[groups[pair]].append(store)
        self.stores = {
            number: stores[0]._replace(load=found.meet(*(store.load for store in stores)))
            for number, stores in members.items()
        }
        self.rules, self.beat = found.rules, found.beat

    def cone(self, roots: list[int]) -> list[int]:
        """The rules that these read, in order."""
        found = set(roots)
        for number in reversed(range(len(self.rules))):
            if number in found:
                found.update(self.rules[number].parts)
        return sorted(found)
