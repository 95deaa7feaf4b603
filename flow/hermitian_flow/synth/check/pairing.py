"""Which register of the netlist holds each register of the Verilog.

A wrong pair cannot hide a fault, since each pair's next values are then compared.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hermitian_flow.synth.check.circuit import Circuit
from hermitian_flow.synth.check.logic import HIGH
from hermitian_flow.synth.netlist import Bit, Netlist

# By a name in the Verilog: the netlist's name for that net, or "0", and whether it is inverted.
Renamed = Mapping[str, tuple[str, bool]]


def holders(netlist: Netlist) -> Renamed:
    """The cell's pin that has each register's value, from a netlist that is yet to go through ABC.

    ABC may lose the names of the nets, but it leaves these cells alone.
    """
    pins: dict[Bit, tuple[str, bool]] = {"0": ("0", False), "1": ("0", True)}
    for cell in netlist.cells:
        if not cell.startswith("$"):
            outputs = netlist.pins(cell, "output").items()
            pins |= {bit: (f"{cell}.{pin}", False) for pin, bit in outputs}
    pins |= {
        each["connections"]["Y"][0]: (pins[bit][0], not pins[bit][1])
        for each in netlist.cells.values()
        if each["type"] == "$_NOT_" and (bit := each["connections"]["A"][0]) in pins
    }
    return {name: pins[bit] for name, bit in netlist.bits.items() if bit in pins}


def _reads(circuit: Circuit, register: int) -> set[int]:
    return circuit.logic.variables([circuit.after.get(register & ~1, 0)])


class Pairs:
    """`partners` has a literal of the netlist for each paired variable of the Verilog.

    The Verilog's other registers are `unpaired`, and the netlist's are `loose`. The bits that are
    `apart` stay unpaired. They are `unknown`, as is each unpaired register that a RAM's data
    reaches, and each that is never loaded.
    """

    def __init__(
        self, source: Circuit, netlist: Circuit, renamed: Renamed, apart: Sequence[Bit]
    ) -> None:
        self._source, self._netlist = source, netlist
        self._apart = {source.registers[bit] for bit in apart}
        aliases = defaultdict[Bit, list[str]](list)
        for name, bit in source.nets.items():
            aliases[bit].append(name)
        self.names: dict[int, str] = {}
        self.partners = {source.inputs[port]: own for port, own in netlist.inputs.items()}
        at_rams, nets = {}, netlist.nets | {"0": "0"}
        for bit, register in source.registers.items():
            own = sorted((name for name in aliases[bit] if "$" not in name), key=len)
            self.names[register] = max(own, key=lambda name: name.count("."), default="a register")
            own *= register not in self._apart
            hints = [renamed[name] for name in own if name in renamed]
            for name, inverted in [(name, False) for name in own] + hints:
                if name in nets:
                    partner = netlist.literal(nets[name]) ^ inverted
                    if partner <= HIGH or partner & ~1 in netlist.after:
                        self.partners[register] = partner
                    elif nets[name] in netlist.undriven:
                        at_rams[register] = partner
        self.loose = netlist.after.keys() - {partner & ~1 for partner in self.partners.values()}
        self._follow_chains()
        self.unknown = self._unknown(at_rams)
        self.unpaired = sorted(source.after.keys() - self.partners.keys())

    def _follow_chains(self) -> None:
        """The inner stages of a shift-register cell have no names. If each of a pair reads just one
        unpaired register, then those two are a pair as well."""
        source, netlist = self._source, self._netlist
        loose, waiting = {*self.loose}, [*self.partners] if self.loose else []
        while waiting:
            partner = self.partners[register := waiting.pop()]
            if len(theirs := (_reads(netlist, partner) - {partner & ~1}) & loose) == 1:
                ours = _reads(source, register)
                ours = {each for each in ours if each in source.after and each not in self.partners}
                if len(ours) == 1 and ours.isdisjoint(self._apart):
                    waiting += ours
                    self.loose -= theirs
                    self.partners[ours.pop()] = theirs.pop()

    def _unknown(self, at_rams: Mapping[int, int]) -> set[int]:
        """A RAM cell holds the register that takes its data. One that kept its name is paired with
        that cell's output, so that what reads it can be compared."""
        source = self._source
        unpaired = source.after.keys() - self.partners.keys() - self._apart
        fresh = self._apart | {*map(source.literal, source.undriven)}
        unknown = fresh | {register for register in unpaired if source.after[register] == register}
        reads = {register: _reads(source, register) for register in unpaired if fresh}
        while fresh:
            fresh = {register for register, read in reads.items() if not read.isdisjoint(fresh)}
            reads = {register: read for register, read in reads.items() if register not in fresh}
            self.partners |= {register: at_rams[register] for register in fresh & at_rams.keys()}
            fresh -= at_rams.keys()
            unknown |= fresh
        return unknown
