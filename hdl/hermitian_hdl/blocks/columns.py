"""From a symbol a clock to whole columns, and back."""

from typing import NamedTuple

from myhdl import concat

from hermitian_hdl.blocks.position import position, scheduled
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros


class Slot(NamedTuple):
    will_take: Wire
    is_final: Wire
    ends_column: Wire


class Collected(NamedTuple):
    """`load` is high for one enabled clock when `column` is whole. Loads are q or more apart."""

    column: Wire
    load: Wire


@module("slots")
def _slots(pipe: Pipe, step: Wire, parity_counts: tuple[int, ...]) -> Slot:
    """The staircase of message and parity positions, as the intake meets it. The counters run one
    position ahead."""
    q, half = pipe.basis.curve.q, pipe.basis.half
    final_column = max(j for j, count in enumerate(parity_counts) if count < q)
    final_row = constant(half, q - 1 - parity_counts[final_column], "final_row")
    row, column, last_row, new_column = position(
        pipe.on(step), len(parity_counts), None, first_row=1
    )
    by_column = pipe.on(new_column)
    message_rows = scheduled(
        by_column, column, [q - n for n in parity_counts], "message_rows", half + 1
    )
    in_final_column = scheduled(
        by_column, column, [j == final_column for j in range(len(parity_counts))], "in_final_column"
    )
    will_take, in_final_row = row < message_rows, row == final_row
    final = in_final_column & in_final_row
    is_final, ends_column = pipe.wire(start=final_column == final_row.value == 0), pipe.wire()

    @pipe.clocked(reset=True)
    def ends() -> None:
        if step:
            is_final.next = final
            ends_column.next = last_row

    return Slot(will_take, is_final, ends_column)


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


def collect_columns(pipe: Pipe, ports: Ports, parity_counts: tuple[int, ...]) -> Collected:
    """Each column's message symbols, with zeros in its parity rows."""
    step = pipe.loop(time=0)
    slot = _slots(pipe, step, parity_counts)
    taken = intake(pipe, step, ports, will_take=slot.will_take, is_final=slot.is_final)
    last_step = step & slot.ends_column
    return collector(pipe, taken.data, taken.arrived, last_step)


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
