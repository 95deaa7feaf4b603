"""Which columns of the netlist's RAM cells hold each bit of a RAM of the Verilog.

Synthesis cuts a deep RAM into banks, by the address bits that a cell has no pin for. A column holds
a bit in one bank if it is written exactly when that bank is, with that bit, and if both its
addresses are the RAM's. What it reads then stands for the RAM's own word.

Random cases suggest which pin is which. A wrong guess cannot hide a fault, since each is proved.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hermitian_flow.synth.check import solver
from hermitian_flow.synth.check.miter import ComparePoint, Miter
from hermitian_flow.synth.check.pairing import Pairs
from hermitian_flow.synth.check.ram_cells import Column, Pins
from hermitian_tools.gates.circuit import Circuit
from hermitian_tools.gates.graph import FALSE, TRUE

_Bank = tuple[tuple[int, int], ...]  # the place of each address bit that chooses it, and its level
_INPUTS = ("WR_CLK", "WR_EN", "WR_ADDR", "WR_DATA", "RD_ADDR")


class Ram(NamedTuple):
    """A memory of the Verilog, and the columns of the cells that are named after it."""

    name: str
    pins: Pins
    columns: list[Column]


def is_plain(memory: Mapping[str, Any]) -> bool:
    """Whether it has one port each way, a word at each address, and no first contents."""
    given = memory["parameters"]
    names = ("RD_PORTS", "WR_PORTS", "WR_CLK_ENABLE", "WR_CLK_POLARITY", "RD_CLK_ENABLE", "OFFSET")
    is_full = int(given["SIZE"], 2) == 1 << int(given["ABITS"], 2)
    numbers = [int(given[name] or "0", 2) for name in names]
    return is_full and numbers == [1, 1, 1, 1, 0, 0] and set(given["INIT"]) <= {"x"}


class Matching:
    """Adds the RAMs' words and read registers to `pairs`, and lists the `points` that justify it.

    Where the netlist has the same thing twice, `merged` gives the literal that stands for the
    second. `matched` has the names of the RAMs for which all this could be done.
    """

    def __init__(
        self,
        source: Circuit,
        netlist: Circuit,
        pairs: Pairs,
        miter: Miter,
        rams: Sequence[Ram],
    ) -> None:
        self._netlist, self._graph = netlist, netlist.graph
        self._pairs, self._miter = pairs, miter
        self.points: list[ComparePoint] = []
        self.merged: dict[int, int] = {}
        self.matched: set[str] = set()
        self._registers = {**netlist.after}
        self._bank_registers: dict[tuple[int, int], int] = {}
        words = {word for ram in rams for word in ram.pins["RD_DATA"]}
        self._read_registers = {
            word: register
            for register in (source.after.keys() - pairs.partners.keys() if rams else ())
            for word in source.graph.support([source.after[register]]) & words
        }
        # A RAM's pins can be compared once the read registers that they depend on are paired.
        reads = {
            ram.name: source.graph.support(x for pin in _INPUTS for x in ram.pins[pin])
            for ram in rams
        }
        tried: set[str] = set()
        while True:
            left = (ram for ram in rams if ram.name not in self.matched)
            waiting = {self._read_registers.get(x) for ram in left for x in ram.pins["RD_DATA"]}
            ready = [x for x in rams if x.name not in tried and reads[x.name].isdisjoint(waiting)]
            if not ready:
                break
            for ram in ready:
                tried.add(ram.name)
                if self._match(ram):
                    self.matched.add(ram.name)

    def _require(self, subject: str, ours: int, theirs: int, when: int = TRUE) -> None:
        self.points.append(
            ComparePoint(subject, self._graph.and_(when, self._graph.xor(ours, theirs)))
        )

    def _merge(self, subject: str, second: int, first: int) -> None:
        after = self._netlist.after
        if second != first:
            self.merged[second] = first
            if second in after and first > TRUE:
                self._require(subject, after[second], after[first])

    def _is_at(self, bank: _Bank, address: Mapping[int, int] | Sequence[int]) -> int:
        return self._graph.all_(address[at] ^ level ^ 1 for at, level in bank)

    def _select(self, banks: Mapping[_Bank, int], address: Mapping[int, int]) -> int:
        found = next(iter(banks.values()))
        for bank, literal in banks.items():
            found = self._graph.mux(self._is_at(bank, address), found, literal)
        return found

    def _match(self, ram: Ram) -> bool:
        """It fails only if a column is written too seldom for the random cases to show its bank."""
        graph = self._graph
        (clock,), enables, write_at, data, read_at = (
            [self._miter.copy(each).value for each in ram.pins[pin]] for pin in _INPUTS
        )
        writes = [graph.and_(clock, enable) for enable in enables]
        theirs = [x for c in ram.columns for x in (c.write, c.write_data, *c.write_at, *c.read_at)]
        literals = [*writes, *write_at, *data, *read_at, *theirs]
        cases = solver.sampled(graph, literals, often=writes[0])
        if any(column.write != FALSE and not cases[column.write] for column in ram.columns):
            return False
        writing = cases[writes[0]]
        address = [*zip(write_at, read_at, strict=True)]

        def bank_of(column: Column) -> _Bank:
            """Requires each address pin to be one of the RAM's, or else the same constant twice."""
            places, subject = {*range(len(address))}, f"an address of the RAM {ram.name}"
            for pins in zip(column.write_at, column.read_at, strict=True):
                alike = {
                    at
                    for at, ours in enumerate(address)
                    if (cases[ours[0]] ^ cases[pins[0]]) & cases[column.write] == 0
                    and cases[ours[1]] == cases[pins[1]]
                }
                level = TRUE if cases[pins[1]] else FALSE
                for ours in [address[at] for at in alike] or [(level, level)]:
                    self._require(subject, ours[0], pins[0], column.write)
                    self._require(subject, ours[1], pins[1])
                places -= alike
            case = cases[column.write].bit_length() - 1
            return tuple((at, cases[write_at[at]] >> case & 1) for at in sorted(places))

        by_data = defaultdict[int, list[Column]](list)
        for column in ram.columns:
            if cases[column.write]:
                by_data[cases[column.write_data] & writing].append(column)
        for place, word in enumerate(ram.pins["RD_DATA"]):
            subject, banks = f"bit {place} of the RAM {ram.name}", dict[_Bank, Column]()
            for column in by_data[cases[data[place]] & writing]:
                bank = bank_of(column)
                expected = graph.and_(writes[place], self._is_at(bank, write_at))
                self._require(f"the write enable of {subject}", expected, column.write)
                self._require(subject, data[place], column.write_data, column.write)
                first = banks.setdefault(bank, column)
                self._merge(subject, column.word, first.word)
                if column.register and first.register:
                    self._merge(subject, column.register, first.register)
            if banks:
                written = graph.any_(column.write for column in banks.values())
                self._require(f"the write enable of {subject}", writes[place], written)
            self._pair(word, banks, read_at, self._constant(data[place], writes[place]))
        return True

    def _constant(self, data: int, write: int) -> int | None:
        """Synthesis stores no bit that is the same in every word."""
        levels = (x for x in (FALSE, TRUE) if self._graph.and_(write, data ^ x) == FALSE)
        return next(levels, None)

    def _pair(
        self, word: int, banks: Mapping[_Bank, Column], read_at: list[int], constant: int | None
    ) -> None:
        """A bit that no cell holds is a new leaf, so that whatever reads it differs."""
        partners, after = self._pairs.partners, self._netlist.after
        register = self._read_registers.get(word)
        if constant is not None:
            partners |= dict.fromkeys(filter(None, (word, register)), constant)
            for column in banks.values():
                self.merged |= dict.fromkeys(filter(None, (column.word, column.register)), constant)
            return
        words = {bank: column.word for bank, column in banks.items()}
        address = dict(enumerate(read_at))
        partners[word] = self._select(words, address) if banks else self._graph.leaf()
        held = {bank: column.register for bank, column in banks.items() if column.register}
        if register and held:
            read = next(column.read for column in banks.values() if column.read is not None)
            places = {at for bank in held for at, _ in bank}
            last = {at: self._bank_register(read_at[at], read) for at in places}
            coming = {at: after.get(each, each) for at, each in last.items()}
            partners[register] = partner = self._select(held, last)
            loaded = self._select({bank: after[each] for bank, each in held.items()}, coming)
            after[partner & ~1] = loaded ^ partner & 1

    def _bank_register(self, bit: int, read: int) -> int:
        """The netlist's register that keeps this bit of the address from one read to the next."""
        graph, after = self._graph, self._netlist.after
        if (bit, read) not in self._bank_registers and bit > TRUE:
            inputs = graph.support([bit])
            reached = graph.fanout(inputs, {})
            near = [
                x for x, new in self._registers.items() if new >> 1 in reached and x not in inputs
            ]
            wanted = {x: graph.mux(read, x, bit) for x in near}
            cases = solver.sampled(graph, [*wanted.values(), *(after[x] for x in near)])
            found = [x for x in near if cases[wanted[x]] == cases[after[x]]]
            first, *others = [x for x in found if x in self._pairs.unpaired] or found[:1] or [FALSE]
            for other in others:
                self._merge("the register that selects a RAM's bank", other, first)
            self._bank_registers[bit, read] = first
        return self._bank_registers.get((bit, read), bit)
