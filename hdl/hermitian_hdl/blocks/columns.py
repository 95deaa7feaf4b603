"""From a symbol a clock to whole columns, and back."""

from typing import NamedTuple

from myhdl import concat

from hermitian_hdl.blocks.control import Column, control
from hermitian_hdl.blocks.slots import fixed_slots, framed_slots
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.blocks.turns import turned
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros
from hermitian_hdl.framing import Framing


class Collected(NamedTuple):
    """`load` is high for one enabled clock when `column` is whole. Loads are q or more apart."""

    column: Wire
    load: Wire


@module("collector", holds_delays=True)
def collector(pipe: Pipe, data: Wire, valid: Wire, closing: Wire) -> Collected:
    """A shift register that turns the stream of symbols into the paper's columns."""
    q, width = pipe.basis.curve.q, data.width
    column, total = pipe.wire(q * width, data.after(q)), q * width
    load = pipe.delay(closing.timed(data.after(q - 2)), 2, reset=True)
    arriving = pipe.when(valid).enable

    @pipe.clocked()
    def gather() -> None:
        if arriving:
            column.next = concat(data, column[total:width])

    pipe.mark_pace(load, q)
    return Collected(column, load)


def collect_columns(
    pipe: Pipe, ports: Ports, framing: Framing, *, takes_parity: bool = False
) -> tuple[Wire, Wire, Column | None]:
    """Each column's message symbols, with zeros in its parity rows unless it `takes_parity`. The
    words of several channels take turns, a column each. If each frame has a shape of its own, the
    last result says at `load` which column this is."""
    counts = [[each * (not takes_parity) for each in code.parity_counts] for code in framing.codes]
    step, place = pipe.loop(time=0), None
    if framing.per_frame:
        begins = pipe.wire()
        slot, place = framed_slots(
            pipe, step, control(pipe, ports, begins, framing), begins, counts
        )
    else:
        slot = fixed_slots(pipe, step, counts[0], framing.channels)
    taken = intake(
        pipe, step, ports, will_take=slot.will_take, is_final=slot.is_final, in_word=slot.in_word
    )
    if framing.channels > 1:
        return *collector(pipe, *turned(pipe, *taken, framing.channels, framing.q)), None
    last_step = step & slot.ends_column
    return *collector(pipe, *taken, last_step), place and Column(*(pipe.delay(x, 2) for x in place))


@module("serializer", aligned=True)
def serialize(pipe: Pipe, column: Wire, load: Wire) -> Wire:
    """Copy a column at `load`, and give it out one symbol a clock."""
    half, advance = pipe.basis.half, pipe.enable
    index, copying = pipe.number(half, load.after(1)), pipe.when(load).untimed
    zero, one = zeros(half), constant(half, 1, "one")

    @pipe.clocked()
    def point() -> None:
        if advance:
            index.next = zero if load else index + one

    held = copying.keep(column)
    chosen = pipe.multiplex(index, held.split(pipe.basis.width))
    symbol = pipe.register(chosen)
    return symbol
