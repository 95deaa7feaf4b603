"""A block between a core's ports, described as a whole circuit."""

from collections.abc import Callable
from typing import Any

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.axis import Ports
from hermitian_hdl.circuit import Pipe, Wire, hierarchy
from hermitian_hdl.circuit.converter import fresh_myhdl
from hermitian_hdl.circuit.instances import Signals, as_block
from hermitian_hdl.circuit.modules import summary
from hermitian_hdl.circuit.naming import Names
from hermitian_hdl.circuit.netlist import Circuit
from hermitian_hdl.circuit.verilog import Library
from hermitian_hdl.circuit.wires import Net, whole
from hermitian_interface import Interface

Block = Callable[[Pipe, Ports, Any], Wire]


class Description:
    """`build` gets the `parameters`, and returns `m_axis_tvalid`. A `flat` circuit is all one
    module."""

    def __init__(
        self,
        build: Block,
        parameters: object,
        interface: Interface,
        basis: TowerBasis,
        *,
        flat: bool = False,
    ) -> None:
        self.circuit = circuit = Circuit(interface.reset_port, parameters, flat=flat)
        ports = {name: whole(Net(width, name=name)) for name, (_, width) in interface.ports.items()}
        ports |= {"clk": circuit.clk, interface.reset_port: circuit.rst}
        # An encoder's output stage drives the enable, and knows it a clock ahead.
        upcoming = whole(Net(1, name="will_advance")) if interface.gives_early else None
        pipe = Pipe(circuit, whole(Net(1, name="advance")), basis, upcoming=upcoming)
        with pipe:
            self.latency = build(pipe, ports, parameters).time
        circuit.top.header = summary(build)
        if self.latency is not None:
            circuit.top.header += f" Its latency is {self.latency} clocks."
        inputs, outputs = (
            [ports[name] for name, (direction, _) in interface.ports.items() if direction == side]
            for side in ("input", "output")
        )
        self.top = hierarchy.finish(pipe, inputs, outputs)
        self._ports = [ports[name].resolved for name in interface.verilog_order]

    def library(self, name: str) -> Library:
        return Library(self.circuit, self.top, self._ports, name)

    @fresh_myhdl()
    def as_block(self, clk: Any = None) -> Any:
        """A flat circuit as one MyHDL block. Its `argdict` has the ports' signals, which are all
        new unless the clock is given."""
        signals = Signals(self.circuit, self.top, Names(self.top, ()).assign())
        if clk is not None:
            signals.named["clk"] = clk
        return as_block(self.top, signals, self._ports, ())
