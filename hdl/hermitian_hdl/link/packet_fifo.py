"""A store-and-forward FIFO: only whole packets leave it."""

from functools import partial
from typing import NamedTuple

from hermitian_hdl.blocks.banked_ram import fetched
from hermitian_hdl.blocks.counters import step_count
from hermitian_hdl.blocks.stream import Stream, fifo, skid_buffer
from hermitian_hdl.circuit import Pipe, Record, Wire, address, field, literal, module, ram
from hermitian_hdl.link.ports import Byte
from hermitian_hdl.parameters import bits


class Incoming(Byte):
    """The `last` byte says whether its packet `is_bad`, and gives the `user` of all its bytes."""

    user: Wire = field(1)
    is_bad: Wire = field(1)


class Descriptor(Record):
    length: Wire = field(None)
    user: Wire = field(1)


class Outgoing(Descriptor, Byte):
    """Each byte has its packet's descriptor."""


class Queued(NamedTuple):
    """With the byte that comes in, it `cuts` a packet at the longest length, or it `drops` a good
    one for which it had no room."""

    packets: Stream[Outgoing]
    cuts: Wire
    drops: Wire


def _count(pipe: Pipe, ends: Wire, longest: int) -> Wire:
    """The bytes of a packet so far, with the present one."""
    count = pipe.number(bits(longest), start=1)
    pipe.load(count, pipe.select(ends, literal(count.width, 1), count + 1), reset=True)
    return count


@module("packet_fifo")
def packet_fifo(pipe: Pipe, source: Stream[Incoming], longest: int, slots: int) -> Queued:
    """A packet FIFO with a slot for each packet. It forgets a bad packet. While it is full, it
    stops a source that can wait, and otherwise drops whole packets.

    A packet leaves without a gap, and the next follows at once.
    """
    byte, takes, has_room = source.payload, source.transfers, pipe.wire()
    is_longest, overflowed = pipe.wire(start=longest == 1), pipe.wire()
    ends, taking, offset_bits = byte.last | is_longest, pipe.on(takes), bits(longest - 1)
    length = _count(taking, ends, longest)
    will_be_longest = pipe.select(ends, literal(1, longest == 1), length == longest - 1)
    taking.load(is_longest, will_be_longest, reset=True)
    if source.ready.value is None:
        pipe.drive(source.ready, has_room & pipe.keep(literal(1, 1), reset=True))
        pipe.drive(overflowed, literal(1, 0))
    else:
        taking.load(overflowed, overflowed | ~has_room, reset=True, clear=ends)
    is_whole = takes & ends & ~byte.is_bad
    commits = Stream(is_whole & ~overflowed, has_room, Descriptor(length=length, user=byte.user))
    queue = fifo(pipe, commits, slots).output
    write_slot = step_count(pipe, commits.transfers, slots)
    write_at = address(pipe, length.bits(0, offset_bits), write_slot)

    reading, is_last = pipe.under(pipe.wire()), pipe.wire()
    sent = _count(pipe.on(reading.enable & queue.valid), is_last, longest)
    pipe.drive(is_last, sent == queue.payload.length)
    pipe.drive(queue.ready, reading.enable & is_last)
    read_slot = step_count(pipe, queue.transfers, slots)
    read_at = address(pipe, sent.bits(0, offset_bits), read_slot)
    with reading:
        stored = ram(reading, byte.data, write_at, read_at.timed(0), write=takes & has_room)
        data = fetched(reading, [stored])
        read = Outgoing.of(queue.payload, last=is_last).timed(0).replace(data=data)
        valid = reading.at(queue.valid.timed(0), data.after(1), reset=True).timed(None)
        # The reset keeps the last stage out of an FPGA's shift registers, whose outputs are slow.
        read = read.sample(data.time).map(partial(reading.keep, reset=True))
    offered = Stream(valid, reading.enable, read)
    cuts, drops = takes & is_longest & ~byte.last, is_whole & ~commits.transfers
    return Queued(packets=skid_buffer(pipe, offered), cuts=cuts, drops=drops)
