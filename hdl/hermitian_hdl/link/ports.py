"""A stream of bytes, and the AXI4-Stream ports that carry it."""

from typing import TypeVar

from hermitian_hdl.blocks.axis import Ports
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import Pipe, Record, Wire, field


class Byte(Record):
    data: Wire = field(8)
    last: Wire = field(1)


B = TypeVar("B", bound=Byte)


def as_ports(prefix: str, stream: Stream[B]) -> dict[str, Wire]:
    """For a bare core inside another."""
    wires = {"valid": stream.valid, "ready": stream.ready, **stream.payload.wires}
    return {f"{prefix}_t{name}": wire for name, wire in wires.items()}


def drive_output(pipe: Pipe, ports: Ports, stream: Stream[B]) -> None:
    """Connect `m_axis`, as far as it has ports."""
    for name, wire in as_ports("m_axis", stream).items():
        if wire is stream.ready:
            pipe.drive(wire, ports[name])
        elif name in ports:
            pipe.drive(ports[name], wire)
