"""Register correspondence: which register of the netlist holds each register of the Verilog.

A wrong pair cannot hide a fault, since each pair's next values are then compared.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from hermitian_flow.synth.netlist import Netlist
from hermitian_tools.gates.circuit import Bit, Circuit
from hermitian_tools.gates.graph import TRUE


class Pin(NamedTuple):
    """The netlist's `name` for a net, or "0", and whether the net has the inverse of a register."""

    name: str
    inverted: bool = False


RegisterPins = Mapping[str, Pin]  # by the registers' names in the Verilog


def register_pins(netlist: Netlist) -> RegisterPins:
    """The cell's pin that has each register's value, from a netlist that is yet to go through ABC.

    ABC may lose the names of the nets, but it leaves these cells alone.
    """
    pins: dict[Bit, Pin] = {"0": Pin("0"), "1": Pin("0", inverted=True)}
    for cell in netlist.cells:
        if not cell.startswith("$"):
            outputs = netlist.pins(cell, "output").items()
            pins |= {bit: Pin(f"{cell}.{pin}") for pin, bit in outputs}
    pins |= {
        each["connections"]["Y"][0]: Pin(pins[bit].name, not pins[bit].inverted)
        for each in netlist.cells.values()
        if each["type"] == "$_NOT_" and (bit := each["connections"]["A"][0]) in pins
    }
    return {name: pins[bit] for name, bit in netlist.bits.items() if bit in pins}


def _reads(circuit: Circuit, register: int, constants: Mapping[int, int]) -> set[int]:
    after = [circuit.after.get(register & ~1, 0)]
    return circuit.graph.support(circuit.graph.substituted(after, constants))


class Pairs:
    """`partners` has a literal of the netlist for each paired leaf of the Verilog.

    The netlist's other registers are `unpaired`.
    """

    def __init__(self, source: Circuit, netlist: Circuit, pins: RegisterPins) -> None:
        self._source, self._netlist = source, netlist
        aliases = defaultdict[Bit, list[str]](list)
        for name, bit in source.nets.items():
            aliases[bit].append(name)
        self.names: dict[int, str] = {}
        self.partners: dict[int, int] = {}
        for port, leaves in netlist.inputs.items():
            self.partners.update(zip(source.inputs[port], leaves, strict=True))
        nets = netlist.nets | {"0": "0"}
        for bit, register in source.registers.items():
            own = sorted((name for name in aliases[bit] if "$" not in name), key=len)
            self.names[register] = max(own, key=lambda name: name.count("."), default="a register")
            for name, inverted in [*map(Pin, own), *(pins[name] for name in own if name in pins)]:
                if name in nets:
                    literal = netlist.literal(nets[name])
                    partner = literal ^ 1 if inverted else literal
                    if partner <= TRUE or partner & ~1 in netlist.after:
                        self.partners[register] = partner
        self.unpaired = netlist.after.keys() - {partner & ~1 for partner in self.partners.values()}
        self._follow_chains()

    def _follow_chains(self) -> None:
        """The inner stages of a shift-register cell have no names. If each of a pair reads just one
        unpaired register, then those two are a pair as well."""
        source, netlist = self._source, self._netlist
        unpaired, waiting = {*self.unpaired}, [*self.partners] if self.unpaired else []
        constants = {own: partner for own, partner in self.partners.items() if partner <= TRUE}
        while waiting:
            partner = self.partners[register := waiting.pop()]
            if len(theirs := (_reads(netlist, partner, {}) - {partner & ~1}) & unpaired) == 1:
                ours = _reads(source, register, constants)
                ours = {each for each in ours if each in source.after and each not in self.partners}
                if len(ours) == 1:
                    waiting += ours
                    self.unpaired -= theirs
                    self.partners[ours.pop()] = theirs.pop()
