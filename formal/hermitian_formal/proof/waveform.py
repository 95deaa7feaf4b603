"""A counterexample's ports as a VCD, from the same gates that the proof ran on."""

import io
from contextlib import suppress

from vcd import VCDWriter

from hermitian_formal.proof.affine import Run, Wrong
from hermitian_formal.proof.machine import Machine, Pins
from hermitian_formal.proof.netlist import NotProved
from hermitian_formal.proof.parity_checks import ParityChecks, Symbol
from hermitian_interface import Interface
from hermitian_interface.episodes import Episode
from hermitian_testbench.records import CLOCK_NS


class Recording(Run):
    """Plays the episode's own symbols, and not variables."""

    def __init__(
        self, machine: Machine, interface: Interface, checks: ParityChecks, episode: Episode
    ) -> None:
        super().__init__(machine, interface, checks, episode)
        self._ports: list[Pins] = []

    def _symbol(self, word: int, index: int) -> Symbol:
        value = sum(self._episode.frames[word][index : index + 1])
        return [value >> bit & 1 for bit in range(self._interface.width)]

    def _tick(self, inputs: Pins) -> Pins:
        outputs = super()._tick(inputs)
        self._ports.append({**inputs, **outputs})
        return outputs

    def vcd(self, top: str) -> str:
        """From the end of the reset to the clock that shows the fault."""
        with suppress(Wrong, NotProved):
            self.play()
        text = io.StringIO()
        with VCDWriter(text, timescale="1 ns", date="") as writer:
            wires = {
                name: writer.register_var(top, name, "wire", size=width)
                for name, (_, width) in self._interface.ports.items()
                if name != self._interface.reset_port
            }
            for clock, ports in enumerate(self._ports):
                for name, bits in {"clk": [1], **ports}.items():
                    digits = (str(bit) if isinstance(bit, int) else "x" for bit in reversed(bits))
                    writer.change(wires[name], clock * CLOCK_NS, "".join(digits))
                writer.change(wires["clk"], clock * CLOCK_NS + CLOCK_NS // 2, 0)
            writer.change(wires["clk"], len(self._ports) * CLOCK_NS, 1)
        return text.getvalue()
