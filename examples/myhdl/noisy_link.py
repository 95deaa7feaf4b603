"""An encoder, a line that spoils symbols, and a decoder, in one MyHDL design.

It simulates the design, writes bench.vcd, and converts the design to noisy_link.v.
"""

import random
from collections.abc import Iterator
from typing import Any

from myhdl import (
    ResetSignal,
    Signal,
    StopSimulation,
    always,
    always_comb,
    block,
    delay,
    instance,
    intbv,
)

from hermitian import HermitianCode
from hermitian_hdl import Design

CODE = HermitianCode(q=2, m=4)
WORDS = 5


def byte() -> Any:
    return Signal(intbv(0)[8:])


@block
def noisy_link(
    clk: Any, rst: Any, data: Any, valid: Any, ready: Any, noise: Any, out: Any, out_valid: Any
) -> Any:
    """`noise` is added to each symbol on the line."""
    sent, received, line_valid, line_ready = byte(), byte(), Signal(False), Signal(False)

    encoder = Design(CODE, "compact", "encoder").instantiate(
        clk=clk,
        rst=rst,
        s_axis_tdata=data,
        s_axis_tvalid=valid,
        s_axis_tready=ready,
        s_axis_tlast=False,
        m_axis_tdata=sent,
        m_axis_tvalid=line_valid,
        m_axis_tready=line_ready,
    )

    @always_comb
    def line() -> None:
        received.next = sent ^ noise

    decoder = Design(CODE, "decoder", "decoder").instantiate(
        clk=clk,
        rst=rst,
        s_axis_tdata=received,
        s_axis_tvalid=line_valid,
        s_axis_tready=line_ready,
        s_axis_tlast=False,
        m_axis_tdata=out,
        m_axis_tvalid=out_valid,
        m_axis_tready=True,
    )
    return encoder, line, decoder


def new_ports() -> dict[str, Any]:
    flags = {name: Signal(False) for name in ("clk", "valid", "ready", "out_valid")}
    reset = ResetSignal(True, active=True, isasync=False)
    return flags | {"rst": reset, "data": byte(), "noise": byte(), "out": byte()}


@block
def bench(symbols: list[int], arrived: list[int]) -> Any:
    ports = new_ports()
    clk, link = ports["clk"], noisy_link(**ports)

    @always(delay(5))
    def clock() -> None:
        clk.next = not clk

    @instance
    def drive() -> Iterator[Any]:
        waiting = [*symbols]
        yield clk.negedge
        ports["rst"].next = False
        for cycle in range(5000):
            ports["valid"].next = bool(waiting)
            ports["data"].next = waiting[0] if waiting else 0
            ports["noise"].next = cycle % 11 == 0  # at most one error in each word
            yield clk.posedge
            if ports["valid"] and ports["ready"]:
                waiting.pop(0)
            if ports["out_valid"]:
                arrived.append(int(ports["out"]))
            if len(arrived) == len(symbols):
                break
        raise StopSimulation

    return link, clock, drive


if __name__ == "__main__":
    symbols, arrived = random.Random(1).choices(range(4), k=WORDS * CODE.k), list[int]()
    simulation = bench(symbols, arrived)
    simulation.config_sim(trace=True)
    simulation.run_sim()
    assert arrived == symbols, f"sent {symbols}, but {arrived} arrived"
    print(f"PASS: {WORDS} messages arrived")
    noisy_link(**new_ports()).convert(testbench=False)
