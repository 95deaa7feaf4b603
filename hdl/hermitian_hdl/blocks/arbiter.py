"""Priority arbiters."""

from functools import partial
from typing import NamedTuple

from hermitian_hdl.blocks.stream import R, Stream
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.parameters import bits


class Grant(NamedTuple):
    valid: Wire
    number: Wire


@module("priority_arbiter")
def priority_arbiter(pipe: Pipe, opens: Wire, requests: Wire, ready: Wire) -> Grant:
    """A priority arbiter. It takes a bit for each request as it `opens`, and then grants them in
    rising order. It may open only while it grants none."""
    left, valid, count = pipe.wire(requests.width), pipe.wire(resets=True), requests.width
    # As left & (left - 1) this would be a carry chain, which sets an FPGA's clock rate.
    has_lower = [left.bits(0, at) != 0 for at in range(1, count)]
    after_first = pipe.join([literal(1, 0), *has_lower])
    others = left & after_first
    remaining, moves = pipe.select(valid, others, requests), pipe.select(valid, ready, opens)
    has_others, has_requests = others != 0, requests != 0
    pipe.on(moves).load(left, remaining)
    pipe.on(moves).load(valid, pipe.select(valid, has_others, has_requests), reset=True)
    if_from = [literal(bits(count - 1), number) for number in range(count)]
    for number in reversed(range(count - 1)):
        if_from[number] = pipe.select(left.bits(number), if_from[number], if_from[number + 1])
    return Grant(valid=valid, number=if_from[0])


def with_priority(pipe: Pipe, first: Stream[R], second: Stream[R]) -> Stream[R]:
    """Two streams as one, with no latency. Its payload may change while it is stalled, since the
    `first` goes ahead whenever it is valid."""
    payload = first.payload.map(partial(pipe.select, first.valid), second.payload)
    merged = Stream(valid=first.valid | second.valid, ready=pipe.wire(), payload=payload)
    pipe.drive(first.ready, merged.ready)
    pipe.drive(second.ready, merged.ready & ~first.valid)
    return merged
