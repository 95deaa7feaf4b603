"""The stream shell: everything that the port rules ask for, shared by all cores.

    s_axis ──▶ intake ──▶ the core's pipeline ──▶ outlet ──▶ m_axis
                  ▲               ▲                  │
                  └───────────────┴──── advance ─────┘

One register, `advance`, enables the whole pipeline, and falls when the outlet is full. A pause at
the input does not stop the pipeline: it travels down it as a gap, so earlier words still drain.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hermitian_hdl.blocks.linear import linear_map
from hermitian_hdl.circuit import Pipe, Wire, module, zeros
from hermitian_interface.ports import lane_width

Ports = Mapping[str, Wire]


class Taken(NamedTuple):
    data: Wire
    arrived: Wire


@module("intake")
def intake(pipe: Pipe, step: Wire, ports: Ports, *, takes: Wire, is_final: Wire) -> Taken:
    """The input side of the stream shell, which the paper leaves open. It fills each slot of a
    word from s_axis, or with zeros, and changes the symbols to the tower basis.

    A slot is a position of the word, or a column. The core's schedule says whether the present
    slot `takes` a beat and whether that beat `is_final` in its message. It moves on at `step`,
    which this block drives.
    """
    basis, advance, padding = pipe.basis, pipe.enable, pipe.wire()
    tdata, tvalid, tlast = (ports[f"s_axis_t{name}"] for name in ("data", "valid", "last"))
    tready, event = ports["s_axis_tready"], ports["event_short_frame"]
    zero_fill = padding if takes.value else pipe.wire()
    marked = pipe.both(takes, tlast)
    pipe.mark_pace(step)

    def fill() -> None:
        zero_fill.next = padding or not takes

    if not takes.value:
        pipe.comb(fill)

    @pipe.comb
    def ready() -> None:
        tready.next = advance and not zero_fill

    @pipe.comb
    def go() -> None:
        step.next = advance and (zero_fill or tvalid)

    @pipe.clocked(reset=True)
    def frame() -> None:
        event.next = tready and tvalid and tlast and not is_final
        if step:
            padding.next = (padding or marked) and not is_final

    lane = lane_width(basis.width)
    lanes = tdata.width // lane
    without_padding = np.kron(
        np.eye(lanes, dtype=np.uint8), np.eye(basis.width, lane, dtype=np.uint8)
    )
    meaning = "the input's symbols in the tower basis"
    symbols = linear_map(
        pipe, tdata, basis.from_port(lanes) @ without_padding, "to_tower_basis", meaning
    )
    data = pipe.register(symbols.timed(step.time), clear=zero_fill)
    arrived = pipe.wire(1, data.time, resets=True)
    pipe.load(arrived, step, reset=True)
    return Taken(data, arrived)


@module("outlet", aligned=True)
def outlet(pipe: Pipe, data: Wire, ports: Ports, *, valid: Wire, last: Wire, user: Wire) -> Wire:
    """The output side of the stream shell, which the paper leaves open. It is a skid buffer: one
    more stage, and a spare that catches its beat in a stall. It drives the enable of all before it.

        data ─▶ stage ─┬───────────▶ select ─▶ m_axis
                       └─▶ spare ───▶

    Both move whenever the enable is high, so `m_axis_tready` reaches only two flip-flops. The
    enable is a register that is low on the clock after a reset. The result is `m_axis_tvalid`.
    """
    basis, ready, time = pipe.basis, pipe.enable, data.after(1)
    tvalid, tready = ports["m_axis_tvalid"], ports["m_axis_tready"]
    shell, lanes = pipe.untimed, data.width // basis.width
    symbols = linear_map(
        pipe, data, basis.to_port(lanes), "to_port_basis", "the input's symbols in the ports' basis"
    )
    flags = shell.join([last, user])
    stage_valid = pipe.wire()
    stage_flags = pipe.wire(flags.width)
    stage_data = pipe.wire(data.width)
    spare_valid = pipe.wire()
    spare_flags = pipe.wire(flags.width)
    spare_data = pipe.wire(data.width)
    stalled, no_flags = pipe.wire(), zeros(flags.width)

    @pipe.comb
    def offer() -> None:
        tvalid.next = spare_valid or stage_valid

    @pipe.comb
    def wait() -> None:
        stalled.next = tvalid and not tready

    @pipe.clocked(reset=True)
    def skid() -> None:
        spare_valid.next = stalled
        ready.next = not stalled
        if ready:
            stage_valid.next = valid
            stage_flags.next = flags if valid else no_flags

    @pipe.clocked()
    def move() -> None:
        if ready:
            stage_data.next = symbols
            spare_data.next = stage_data
            spare_flags.next = stage_flags

    offered_flags = shell.select(spare_valid, spare_flags, stage_flags)
    offered = shell.select(spare_valid, spare_data, stage_data)
    padding = lane_width(basis.width) - basis.width
    padded = [shell.padded(x, above=padding) for x in offered.split(basis.width)]
    pipe.drive(ports["m_axis_tlast"], offered_flags.bits(0))
    pipe.drive(ports["m_axis_tuser"], offered_flags.above(1))
    pipe.drive(ports["m_axis_tdata"], shell.join(padded))
    return tvalid.timed(time)
