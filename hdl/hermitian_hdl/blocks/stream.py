"""Streams, the three ways to buffer one, and a way to merge several.

A stream keeps the rules of AXI4-Stream. A payload is transferred on each clock on which `valid` and
`ready` are both high. Once `valid` is high, it and the payload hold until then.
"""

from collections.abc import Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from hermitian_hdl.blocks.counters import counter, fill_level, step_count
from hermitian_hdl.circuit import Pipe, Record, Wire, module, ram
from hermitian_hdl.circuit.wires import open_pipe

R = TypeVar("R", bound=Record)


class Stream(NamedTuple, Generic[R]):
    """The source makes the wire `ready`, and the sink drives it. A source that cannot wait gives a
    constant 1 instead."""

    valid: Wire
    ready: Wire
    payload: R

    @property
    def transfers(self) -> Wire:
        return self.valid & self.ready

    @property
    def stalls(self) -> Wire:
        return self.valid & ~self.ready

    def close(self, source: "Stream[R]") -> None:
        """For a stream that was read before its source had been described."""
        open_pipe("close").drive(self.valid, source.valid)
        open_pipe("close").drive(source.ready, self.ready)
        self.payload.close(source.payload)


class Fifo(NamedTuple, Generic[R]):
    """`level` is how many entries the `output` has to give."""

    output: Stream[R]
    level: Wire


@module("stage")
def stage(pipe: Pipe, source: Stream[R]) -> Stream[R]:
    """A stage of registers for a stream's `valid` and payload. It takes a new payload if it is
    empty, or as its own leaves. Its latency is 1 clock."""
    moving = pipe.on(source.ready)
    valid = moving.keep(source.valid, reset=True)
    output = Stream(valid, pipe.wire(), source.payload.map(moving.keep))
    pipe.drive(source.ready, ~output.stalls)
    return output


@module("skid_buffer")
def skid_buffer(pipe: Pipe, source: Stream[R]) -> Stream[R]:
    """A skid buffer, which makes a stream's `ready` a register. That falls a clock after the sink
    has stalled, and the payload of that clock waits here. The buffer adds no latency.

        source ─┬──────────▶ select ─▶ output
                └─▶ held ──▶

    `ready` is also low on the clock after a reset, when the source must offer nothing.
    """
    ready, is_full = source.ready, pipe.wire()
    held = source.payload.map(pipe.on(ready).keep)
    select = partial(pipe.untimed.select, is_full)
    output = Stream(is_full | source.valid, pipe.wire(), held.map(select, source.payload))
    stalled = output.stalls

    @pipe.clocked(reset=True)
    def control() -> None:
        is_full.next = stalled
        ready.next = not stalled

    return output


@module("fifo")
def fifo(pipe: Pipe, source: Stream[R], depth: int) -> Fifo[R]:
    """A FIFO. An entry is on offer two clocks after it came in, or a clock after the one before it
    left.

    A source that cannot wait must never send more than fit.
    """
    if depth < 2:
        raise ValueError(f"depth must be at least 2, not {depth}")
    push, pop = source.transfers, pipe.wire()
    if source.ready.value is None:
        pipe.drive(source.ready, fill_level(pipe, push, pop, depth) != depth)
    write_pointer, read_pointer = step_count(pipe, push, depth), step_count(pipe, pop, depth)
    following = counter(pipe.on(pop), depth, None, start=1)
    read_at, entry = pipe.select(pop, following, read_pointer), source.payload.packed()
    oldest = ram(pipe.every_clock, entry, write_pointer, read_at, write=push, words=depth)
    level = fill_level(pipe, pipe.every_clock.keep(push, reset=True), pop, depth)
    output = Stream(level != 0, pipe.wire(), source.payload.unpacked(oldest))
    pipe.drive(pop, output.transfers)
    return Fifo(output, level)


@module("round_robin")
def in_turn(pipe: Pipe, sources: Sequence[Stream[R]]) -> Stream[R]:
    """One payload from each source in turn. It adds no latency."""
    taken, first, *others = pipe.wire(), *(each.payload for each in sources)
    turn = step_count(pipe, taken, len(sources))
    payload = first.map(lambda *choices: pipe.multiplex(turn, choices), *others)
    output = Stream(pipe.multiplex(turn, [each.valid for each in sources]), pipe.wire(), payload)
    pipe.drive(taken, output.transfers)
    for number, source in enumerate(sources):
        pipe.drive(source.ready, output.ready & (turn == number))
    return output
