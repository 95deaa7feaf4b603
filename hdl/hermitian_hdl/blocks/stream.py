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
from hermitian_hdl.circuit import Pipe, Wire, constant, module
from hermitian_interface.ports import lane_width

Ports = Mapping[str, Wire]


class Taken(NamedTuple):
    data: Wire
    arrived: Wire


def in_tower_basis(pipe: Pipe, ports: Ports) -> Wire:
    """The symbols of `s_axis_tdata`, without their padding."""
    basis, tdata, lane = pipe.basis, ports["s_axis_tdata"], lane_width(pipe.basis.width)
    lanes = tdata.width // lane
    without_padding = np.kron(
        np.eye(lanes, dtype=np.uint8), np.eye(basis.width, lane, dtype=np.uint8)
    )
    meaning = "the input's symbols in the tower basis"
    symbols = linear_map(
        pipe, tdata, basis.from_port(lanes) @ without_padding, "to_tower_basis", meaning
    )
    return symbols


@module("intake", holds_delays=True)
def intake(
    pipe: Pipe,
    step: Wire,
    ports: Ports,
    *,
    will_take: Wire,
    is_final: Wire,
    in_word: Wire | None = None,
) -> Taken:
    """The input side of the stream shell, which the paper leaves open. It fills each slot of a
    word from s_axis, or with zeros, and changes the symbols to the tower basis.

    A slot is a position of the word, or a column. The first one takes a beat. The core's schedule
    says whether the next slot `will_take` one, and whether the present beat `is_final` in its
    message. It moves on at `step`, which this block drives. If the schedule may wait between words,
    then it does so after a reset too, and gives slots that are not `in_word`.
    """
    padding, will_pad = pipe.wire(), pipe.loop()
    tvalid, tlast = ports["s_axis_tvalid"], ports["s_axis_tlast"]
    tready, event = ports["s_axis_tready"], ports["event_short_frame"]
    zero_fill, next_fill = padding, will_pad
    pipe.mark_pace(step)
    pipe.on(step).load(padding, will_pad, reset=True)
    if not will_take.value:
        zero_fill = pipe.wire(start=in_word is not None)
        next_fill = pipe.untimed.select(will_take, will_pad, constant(1, 1, "high"))
        pipe.on(step).load(zero_fill, next_fill, reset=True)
    will_fill = pipe.untimed.select(step, next_fill, zero_fill)
    filling = pipe.foreseen(zero_fill, will_fill)
    pipe.drive(tready, pipe.foreseen(zero_fill, will_fill, low=True))
    pipe.close(will_pad, (padding | (tready & tlast)) & ~is_final)
    pipe.close(step, filling | (tready & tvalid))

    @pipe.clocked(reset=True)
    def frame() -> None:
        event.next = tready and tvalid and tlast and not is_final

    symbols = in_tower_basis(pipe, ports)
    data = pipe.register(pipe.mask(symbols.timed(step.time), unless=zero_fill))
    arrived = pipe.delay(step if in_word is None else step & in_word, 1, reset=True)
    arrived.net.resets = True
    return Taken(data, arrived)


@module("outlet", aligned=True)
def outlet(pipe: Pipe, data: Wire, ports: Ports, *, valid: Wire, last: Wire, user: Wire) -> Wire:
    """The output side of the stream shell, which the paper leaves open. It is a skid buffer: one
    more stage, and a spare that catches its beat in a stall. It drives the enable of all before it.

        data ─▶ stage ─┬───────────▶ select ─▶ m_axis
                       └─▶ spare ───▶

    Both move whenever the enable is high, so `m_axis_tready` reaches only the enables. Each
    is a register that is low on the clock after a reset. The result is `m_axis_tvalid`.
    """
    basis, ready, time = pipe.basis, pipe.enable, data.after(1)
    tvalid, tready = ports["m_axis_tvalid"], ports["m_axis_tready"]
    shell, lanes = pipe.untimed, data.width // basis.width
    symbols = linear_map(
        pipe, data, basis.to_port(lanes), "to_port_basis", "the input's symbols in the ports' basis"
    )
    flags = shell.mask(shell.join([last, user]), when=valid)
    stage_valid = pipe.wire()
    stage_flags = pipe.wire(flags.width)
    stage_data = pipe.wire(data.width)
    spare_valid = pipe.wire()
    spare_flags = pipe.wire(flags.width)
    spare_data = pipe.wire(data.width)
    pipe.drive(tvalid, spare_valid | stage_valid)
    stalled = tvalid & ~tready
    will_be_ready = ~stalled
    if pipe.upcoming is not None:
        pipe.drive(pipe.upcoming, will_be_ready)

    @pipe.clocked(reset=True)
    def skid() -> None:
        spare_valid.next = stalled
        ready.next = will_be_ready
        if ready:
            stage_valid.next = valid
            stage_flags.next = flags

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
