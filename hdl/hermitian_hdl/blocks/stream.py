"""The stream shell: everything that the port rules ask for, shared by all cores.

    s_axis ──▶ intake ──▶ the core's pipeline ──▶ outlet ──▶ m_axis
                  ▲               ▲                  │
                  └───────────────┴──── advance ─────┘

One register, `advance`, enables the whole pipeline, and falls when the outlet is full. A pause at
the input does not stop the pipeline: it travels down it as a gap, so earlier words still drain.
"""

from dataclasses import dataclass

import numpy as np
from myhdl import always_comb, always_seq, block

from hermitian_hdl.basis import BitMatrix, TowerBasis
from hermitian_hdl.blocks.linear import linear_map
from hermitian_hdl.blocks.registers import delay, register
from hermitian_hdl.blocks.wiring import join, select, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, like, parts


class Stream:
    """The signals of one AXI4-Stream port."""

    def __init__(self, data_width: int, user_width: int = 0) -> None:
        self.tdata = bits(data_width)
        self.tvalid = bit()
        self.tready = bit()
        self.tlast = bit()
        if user_width:
            self.tuser = bit() if user_width == 1 else bits(user_width)


@dataclass(frozen=True)
class Ports:
    """A core's ports."""

    clk: Wire
    rst: Wire
    s_axis: Stream
    m_axis: Stream
    event_short_frame: Wire


def lane_width(symbol_width: int) -> int:
    return -(-symbol_width // 8) * 8


def _without_padding(lanes: int, width: int) -> BitMatrix:
    return np.kron(np.eye(lanes), np.eye(width, lane_width(width))).astype(np.uint8)


@block
def intake(
    domain: Domain,
    ports: Ports,
    *,
    takes: Wire,
    final: Wire,
    step: Wire,
    valid: Wire,
    data: Wire,
    basis: TowerBasis,
) -> Parts:
    """Fill the slots of a word, from the port or with zeros. The latency is one clock.

    A slot is a position of the word, or a column. The core's schedule says whether the present
    slot `takes` a beat and whether that beat is the message's `final` one, and moves on at `step`.
    """
    clk, rst, advance = domain
    tvalid, tready, tlast = ports.s_axis.tvalid, ports.s_axis.tready, ports.s_axis.tlast
    event = ports.event_short_frame
    lanes = len(data) // basis.width
    padding, zero_fill, converted = bit(), bit(), like(data)

    @always_comb
    def fill() -> None:
        zero_fill.next = padding or not takes

    @always_comb
    def ready() -> None:
        tready.next = advance and not zero_fill

    @always_comb
    def go() -> None:
        step.next = advance and (zero_fill or tvalid)

    @always_seq(clk.posedge, reset=rst)
    def frame() -> None:
        event.next = tready and tvalid and tlast and not final
        if step:
            padding.next = (padding or (takes and tlast)) and not final
        if advance:
            valid.next = step

    matrix = basis.from_port(lanes) @ _without_padding(lanes, basis.width)
    change_basis = linear_map(converted, ports.s_axis.tdata, matrix)
    capture = register(domain, data, converted, clear=zero_fill)
    return parts(locals())


@block
def outlet(
    ports: Ports, ready: Wire, *, valid: Wire, data: Wire, last: Wire, user: Wire, basis: TowerBasis
) -> Parts:
    """A skid buffer: one more pipeline stage, and a spare that catches its beat in a stall.

        data ─▶ stage ─┬───────────▶ select ─▶ m_axis
                       └─▶ spare ───▶

    Both move whenever `ready` is high, so `m_axis_tready` reaches only two flip-flops. The latency
    is one clock, and `ready` is a register that is low on the clock after a reset.
    """
    domain, m_axis = Domain(ports.clk, ports.rst, ready), ports.m_axis
    tvalid, tready, lanes = m_axis.tvalid, m_axis.tready, len(data) // basis.width
    stage_valid, spare_valid, stalled = bit(), bit(), bit()
    converted, offered = like(data), like(data)
    flags, stage_flags, spare_flags, offered_flags = (bits(1 + len(user)) for _ in range(4))
    stage_data, spare_data, gap = like(data), like(data), bit()

    @always_comb
    def offer() -> None:
        tvalid.next = spare_valid or stage_valid

    @always_comb
    def wait() -> None:
        stalled.next = (spare_valid or stage_valid) and not tready

    @always_comb
    def pause() -> None:
        gap.next = not valid

    @always_seq(ports.clk.posedge, reset=ports.rst)
    def skid() -> None:
        spare_valid.next = stalled
        ready.next = not stalled

    change_basis = linear_map(converted, data, basis.to_port(lanes))
    gather = join(flags, [last, user])
    hold_valid = register(domain, stage_valid, valid, reset=True)
    hold_flags = register(domain, stage_flags, flags, reset=True, clear=gap)
    hold_data = register(domain, stage_data, converted)
    catch_flags = register(domain, spare_flags, stage_flags)
    catch_data = register(domain, spare_data, stage_data)
    choose_flags = select(offered_flags, spare_valid, spare_flags, stage_flags)
    choose_data = select(offered, spare_valid, spare_data, stage_data)
    cut = split([m_axis.tlast, m_axis.tuser], offered_flags)
    pad = linear_map(m_axis.tdata, offered, _without_padding(lanes, basis.width).T)
    return parts(locals())


@block
def delayed_outlet(
    domain: Domain,
    ports: Ports,
    data: Wire,
    lead: int,
    *,
    valid: Wire,
    last: Wire,
    user: Wire,
    basis: TowerBasis,
) -> Parts:
    """An `outlet` that drives the pipeline's enable, for flags that come `lead` clocks early."""
    valid_now, last_now, user_now = bit(), bit(), like(user)
    wait_valid = delay(domain, valid_now, valid, lead, reset=True)
    wait_last = delay(domain, last_now, last, lead)
    wait_user = delay(domain, user_now, user, lead)
    port = outlet(
        ports, domain.enable, valid=valid_now, data=data, last=last_now, user=user_now, basis=basis
    )
    return parts(locals())
