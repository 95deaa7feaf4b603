"""The staircase of message and parity positions, as the intake meets it. A *slot* is one of those
positions, or with several channels one word's turn at it."""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.blocks.control import Column, Offer, by_code
from hermitian_hdl.blocks.counters import wheel
from hermitian_hdl.blocks.position import position, scheduled
from hermitian_hdl.circuit import Pipe, Wire, constant, literal, module


class Slot(NamedTuple):
    """Whether the next slot `will_take` a beat. The others are for the present one."""

    will_take: Wire
    is_final: Wire
    ends_column: Wire
    in_word: Wire | None = None


def _final_place(q: int, parity_counts: Sequence[int]) -> tuple[int, int]:
    """The column and the row of the message's last symbol."""
    column = max(j for j, count in enumerate(parity_counts) if count < q)
    return column, q - 1 - parity_counts[column]


@module("slots")
def fixed_slots(pipe: Pipe, step: Wire, parity_counts: Sequence[int], channels: int) -> Slot:
    """The staircase of message and parity positions, as the intake meets it. The counters run one
    position ahead."""
    q, half = pipe.basis.curve.q, pipe.basis.half
    final_column, last_message_row = _final_place(q, parity_counts)
    final_row = constant(half, last_message_row, "final_row")
    last_channel = wheel(pipe.on(step), channels, start=1).at_end
    row, column, last_row, new_column = position(
        pipe.on(step & last_channel), len(parity_counts), None, first_row=int(channels == 1)
    )
    by_column = pipe.on(new_column)
    message_rows = scheduled(
        by_column, column, [q - n for n in parity_counts], "message_rows", half + 1
    )
    in_final_column = scheduled(
        by_column, column, [j == final_column for j in range(len(parity_counts))], "in_final_column"
    )
    will_take, in_final_row = row < message_rows, row == final_row
    final = in_final_column & in_final_row & last_channel
    is_final = pipe.wire(start=final_column == last_message_row == 0 and channels == 1)
    ends_column = pipe.wire()

    @pipe.clocked(reset=True)
    def ends() -> None:
        if step:
            is_final.next = final
            ends_column.next = last_row

    return Slot(will_take, is_final, ends_column)


@module("column_queue")
def _next_column(
    pipe: Pipe, offer: Offer, moves: Wire, begins: Wire, columns: int
) -> tuple[Wire, Wire, Wire, Wire]:
    """It offers each frame's columns in turn: whether it has one, its index, its code, and whether
    it is the first. It drives `begins` as it takes up a frame."""
    has_one, at_end = pipe.wire(), pipe.wire(start=1)
    index = pipe.number(offer.first_column.width) if columns > 1 else literal(1, 0)
    moving = pipe.on(moves | ~has_one)
    pipe.drive(begins, moving.enable & at_end)
    moving.load(has_one, ~at_end | offer.has_shape, reset=True)
    is_alone = ~offer.has_shape | (offer.first_column == columns - 1)
    moving.load(at_end, pipe.select(at_end, is_alone, index == max(columns - 2, 0)), reset=True)
    if columns > 1:
        moving.load(index, pipe.select(at_end, offer.first_column, index + 1))
    return has_one, index, pipe.on(begins).keep(offer.code), moving.keep(at_end)


@module("slots")
def framed_slots(
    pipe: Pipe, step: Wire, offer: Offer, begins: Wire, parity_counts: Sequence[Sequence[int]]
) -> tuple[Slot, Column]:
    """The staircase of each frame's own code and length. The row counter runs one position ahead,
    and idle slots pass while there is no control beat. The second result is the present column."""
    q, half, columns = pipe.basis.curve.q, pipe.basis.half, range(len(parity_counts[0]))
    finals, step = [_final_place(q, counts) for counts in parity_counts], step.timed(None)
    is_ready, wants_column = pipe.wire(), pipe.wire(start=1)
    row, _ = wheel(pipe.on(step & is_ready), q)
    stepping, by_column = pipe.on(step), pipe.on(step & wants_column)
    has_one, index, code, is_first = _next_column(
        pipe, offer, by_column.enable, begins, len(columns)
    )
    by_column.load(is_ready, has_one, reset=True)
    stepping.load(wants_column, pipe.select(wants_column, ~has_one, row == q - 2), reset=True)

    def for_column(values: Sequence[Sequence[int]], name: str, width: int = 1) -> Wire:
        table = by_code(pipe, code, index, values, name, width)
        return by_column.keep(table, reset=True, clear=~has_one)

    message_rows = for_column([[q - n for n in each] for each in parity_counts], "rows", half + 1)
    in_final_column = for_column([[j == final for j in columns] for final, _ in finals], "is_final")
    final_row = by_column.keep(pipe.lookup(code, [row for _, row in finals], "final_row", half))
    is_final = stepping.keep(in_final_column & (row == final_row), reset=True)
    ends_column = stepping.keep(is_ready & wants_column, reset=True)
    slot = Slot(row < message_rows, is_final, ends_column, stepping.keep(is_ready, reset=True))
    ahead = [*map(by_column.keep, (index, code, is_first)), literal(half + 1, q) - message_rows]
    return slot, Column(*map(stepping.keep, ahead))
