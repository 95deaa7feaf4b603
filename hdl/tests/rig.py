"""A circuit around one block, to simulate in MyHDL or to convert."""

import random
from collections import defaultdict

import numpy as np
from myhdl import StopSimulation, block, delay
from myhdl._instance import _CallInfo, _Instantiator

from hermitian import HermitianCode
from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.circuit import Pipe, hierarchy
from hermitian_hdl.circuit.converter import fresh_myhdl
from hermitian_hdl.circuit.instances import Signals, as_block
from hermitian_hdl.circuit.naming import Names
from hermitian_hdl.circuit.records import Circuit
from hermitian_hdl.circuit.verilog import to_verilog
from hermitian_hdl.circuit.wires import Net, whole


class Rig:
    """Drives wires and checks one, each at its own time. Random clocks are idle."""

    def __init__(self, q, flat=True):
        self.curve = HermitianCode(q, k=1).curve
        self.basis, self._circuit = TowerBasis(self.curve), Circuit("rst", flat=flat)
        self._inputs = [self._circuit.clk, self._circuit.rst]
        self.pipe = Pipe(self._circuit, self.input(time=None, name="advance"), self.basis)
        self._drives, self._expected = defaultdict(list), {}

    def input(self, width=1, time=0, name=None, **more):
        name = name or f"input{len(self._inputs)}"
        self._inputs.append(whole(Net(width, name=name, **more), time))
        return self._inputs[-1]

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
        return to_verilog(self._circuit, top, [*self._inputs, output], "top", "")

    @fresh_myhdl()
    def check(self, output):
        top = hierarchy.finish(self.pipe, self._inputs, [output])
        signals = Signals(self._circuit, top, Names(top, ()).assign())
        clk, enable = signals[self._circuit.clk], signals[self.pipe.enable]
        result, seen, rng = signals[output], {}, random.Random(0)

        @block
        def bench():
            def play():
                for clock in range(max(self._expected) + output.time + 1):
                    for wire, value in self._drives[clock]:
                        signals[wire].next = value
                    for enabled in [False] * (rng.random() < 0.2) + [True]:
                        clk.next, enable.next = False, enabled
                        yield delay(1)
                        seen[clock - output.time], clk.next = int(result), True
                        yield delay(1)
                raise StopSimulation

            core = as_block(top, signals, (), ())
            core.modctxt = True
            # MyHDL's own `instance` would spend a second on reading the source of pytest's stack.
            return core, _Instantiator(play, _CallInfo("play", True, {}))

        simulation = bench()
        try:
            simulation.run_sim(quiet=1)
        finally:
            simulation.quit_sim()
        assert {clock: seen[clock] for clock in self._expected} == self._expected
