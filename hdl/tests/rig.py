"""A circuit around one block, to simulate in MyHDL or to convert."""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
from myhdl import StopSimulation, block, delay
from myhdl._instance import _CallInfo, _Instantiator

from hermitian import HermitianCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.circuit import Pipe, hierarchy
from hermitian_hdl.circuit.converter import fresh_myhdl
from hermitian_hdl.circuit.instances import Signals, as_block
from hermitian_hdl.circuit.naming import Names
from hermitian_hdl.circuit.netlist import Circuit
from hermitian_hdl.circuit.verilog import Library
from hermitian_hdl.circuit.wires import Net, whole
from hermitian_hdl.parameters import Parameters
from hermitian_regress import device


def with_strict_rams(design):
    """Its Verilog, with RAMs that give X wherever they may."""
    return "\n".join(device.converted(replace(design, external_rams=True)).values())


class Rig:
    """Drives wires and checks one, each at its own time. Random clocks are idle."""

    def __init__(self, q, flat=True, parameters=None):
        parameters = parameters or Parameters(HermitianCode(q, k=1))
        self.curve = parameters.code.curve
        self.basis, self._circuit = TowerBasis(self.curve), Circuit("rst", parameters, flat=flat)
        self._inputs = [self._circuit.clk, self._circuit.rst]
        self.pipe = Pipe(self._circuit, self.input(time=None, name="advance"), self.basis)
        self._drives, self._expected = defaultdict(list), {}

    def input(self, width=1, time=0, name=None, **more):
        name = name or f"input{len(self._inputs)}"
        self._inputs.append(whole(Net(width, name=name, **more), time))
        return self._inputs[-1]

    def record_of(self, kind, **wires):
        """A record with these wires, and its other fields tied low."""
        with self.pipe:
            return kind.of(**wires)

    def symbols(self, count=1, time=0):
        return self.input(count * self.basis.width, time)

    def packed(self, symbols):
        places = enumerate(np.atleast_1d(symbols))
        return sum(self.basis.inner(symbol) << at * self.basis.width for at, symbol in places)

    def times(self, matrix, vector):
        return (matrix * vector).sum(axis=1)

    def drive(self, clock, *pairs):
        for wire, value in pairs:
            self._drives[clock + wire.time].append((wire, value))

    def expect(self, clock, symbols):
        self.expect_bits(clock, self.packed(symbols))

    def expect_bits(self, clock, value):
        self._expected[clock] = value

    def verilog(self, output):
        top = hierarchy.finish(self.pipe, self._inputs, [output])
        return "\n".join(
            Library(self._circuit, top, [*self._inputs, output], "top").texts().values()
        )

    @fresh_myhdl()
    def _simulate(self, outputs, play):
        """`play` is a generator of the signals. Each value that it yields is a clock."""
        top = hierarchy.finish(self.pipe, self._inputs, outputs)
        signals = Signals(self._circuit, top, Names(top, ()).assign())
        clk = signals[self._circuit.clk]

        @block
        def bench():
            def clocked():
                for sample in play(signals):
                    clk.next = False
                    yield delay(1)
                    sample()
                    clk.next = True
                    yield delay(1)
                raise StopSimulation

            core = as_block(top, signals, (), ())
            core.modctxt = True
            # MyHDL's own `instance` would spend a second on reading the source of pytest's stack.
            return core, _Instantiator(clocked, _CallInfo("clocked", True, {}))

        simulation = bench()
        try:
            simulation.run_sim(quiet=1)
        finally:
            simulation.quit_sim()

    def check(self, output):
        seen, rng = [], random.Random(0)

        def play(signals):
            for clock in range(max(self._expected) + output.time + 1):
                for wire, value in self._drives[clock]:
                    signals[wire].next = value
                if rng.random() < 0.2:
                    signals[self.pipe.enable].next = False
                    yield lambda: None
                signals[self.pipe.enable].next = True
                yield lambda: seen.append(int(signals[output]))

        self._simulate([output], play)
        assert {clock: seen[clock + output.time] for clock in self._expected} == self._expected

    def record(self, wires, script):
        """`script` gets the recording so far, and yields the inputs' values for each clock, as
        pairs. An input that it leaves out is 0."""
        wires = [wire for wire in wires if wire.value is None]
        recording = Recording()

        def play(signals):
            nets = {wire.key.net: signals[whole(wire.key.net)] for wire in wires}
            for pairs in script(recording):
                for wire, value in [*((each, 0) for each in self._inputs[2:]), *pairs]:
                    signals[wire].next = value
                yield lambda: recording.clocks.append({net: int(x) for net, x in nets.items()})

        self._simulate(wires, play)
        return recording


class Recording:
    def __init__(self):
        self.clocks = []

    def at(self, wire, clock=-1):
        net, low, width = wire.key
        return (
            self.clocks[clock][net] >> low & (1 << width) - 1 if wire.value is None else wire.value
        )

    def strobes(self, wire):
        return [clock for clock in range(len(self.clocks)) if self.at(wire, clock)]
