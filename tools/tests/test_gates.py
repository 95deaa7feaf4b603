"""The graph of gates, and the reader of Yosys's JSON."""

from itertools import product

import pytest

from hermitian_tools.gates.circuit import Circuit, UnsupportedCircuit
from hermitian_tools.gates.graph import FALSE, TRUE, Graph

ONES = 0xFF
COLUMNS = 0xAA, 0xCC, 0xF0  # every case of three leaves


def test_each_gate_keeps_its_function_when_it_is_simplified():
    graph = Graph()
    leaves = {graph.leaf(): column for column in COLUMNS}
    tables = {FALSE: 0, TRUE: ONES} | leaves | {x ^ 1: ONES ^ t for x, t in leaves.items()}
    for (a, x), (b, y), (c, z) in product(tables.items(), repeat=3):
        gates = graph.and_(a, b), graph.or_(a, b), graph.xor(a, b), graph.mux(a, b, c)
        assert [*map(graph.simulate(leaves, ONES), gates)] == [x & y, x | y, x ^ y, ~x & y | x & z]


def one_cell(kind, **pins):
    """The nets 2, 3 and 4 are inputs, and 5 is the output."""
    ports = {
        "a": {"direction": "input", "bits": [2, 3, 4]},
        "y": {"direction": "output", "bits": [5]},
    }
    connections = {pin: [net] for pin, net in pins.items()}
    cell = {"type": kind, "connections": connections, "parameters": {}, "attributes": {}}
    return Circuit({"ports": ports, "cells": {"only": cell}, "netnames": {}})


def test_a_multiplexer_passes_its_pin_b_if_it_is_selected():
    circuit = one_cell("$_MUX_", S=2, A=3, B=4, Y=5)
    value = circuit.graph.simulate(dict(zip(circuit.inputs["a"], COLUMNS, strict=True)), ONES)
    assert value(*circuit.outputs["y"]) == ~0xAA & 0xCC | 0xAA & 0xF0


@pytest.mark.parametrize("net", ["x", 9])
def test_an_x_or_an_undriven_net_does_not_cancel_itself(net):
    assert one_cell("$xor", A=net, B=net, Y=5).outputs["y"] != [FALSE]


@pytest.mark.parametrize(
    ("kind", "pins", "cause"),
    [
        ("$and", {"A": 2, "B": 5, "Y": 5}, "combinational loop"),
        ("$and", {"A": 2, "B": 3, "Y": 4}, "more than one driver"),
        ("$_DLATCH_P_", {"E": 2, "D": 3, "Q": 5}, "not plain logic"),
        ("AND", {"A": 2, "B": 3, "Y": 5}, "not plain logic"),
    ],
)
def test_what_is_no_plain_circuit_is_refused(kind, pins, cause):
    with pytest.raises(UnsupportedCircuit, match=cause):
        one_cell(kind, **pins)
