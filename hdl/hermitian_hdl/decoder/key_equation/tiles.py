"""The tiles that cover a locator. With W = C = 4, one whose top level is 9 takes six clocks:

    levels   columns 0-3   4-7   8-11
    9 to 6           4     5     6
    5 to 2           2     3
    1 to 0           1

A sweep goes upwards, because one that saves its auxiliary reads that further up than it writes.
"""

from hermitian_hdl.circuit import Pipe, Record, Wire, field, literal, module
from hermitian_hdl.decoder.numbers import quotient, remainder
from hermitian_hdl.decoder.sizes import Sizes


class Tile(Record):
    """While `valid`, the tile in hand. Its `index` counts from the top, and its `group` from
    column 0."""

    valid: Wire = field(1)
    is_first: Wire = field(1)
    is_last: Wire = field(1)
    index: Wire = field("tile_bits")
    group: Wire = field("group_bits")


def covers(pipe: Pipe, top: Wire, index: Wire, group: Wire, sizes: Sizes) -> Wire:
    """Whether this tile holds some of a polynomial that has this top level."""
    steps = (sizes.tile_rows // sizes.tile_columns).bit_length() - 1
    downwards = pipe.padded(index, below=steps, above=1 + group.width)
    reach = downwards + group
    is_covered = reach <= quotient(top, sizes.tile_columns)
    return is_covered


@module("tile_counter")
def tile_counter(pipe: Pipe, valid: Wire, ready: Wire, top: Wire, sizes: Sizes) -> Tile:
    """It takes a job's top level, and counts its tiles. It drives `ready`."""
    is_sweeping, is_busy, ends_row = pipe.wire(resets=True), pipe.wire(), pipe.wire()
    index, below = pipe.number(sizes.tile_bits), pipe.number(sizes.tile_bits)
    pipe.drive(ready, ~is_busy)
    pipe.on(ready).load(is_sweeping, valid, reset=True)
    lowest = pipe.resized(quotient(top, sizes.tile_rows), index.width)
    advanced = index - ends_row
    next_index = pipe.select(ready, lowest, advanced)
    pipe.load(index, next_index)

    group, next_ends_row = literal(1, 0), literal(1, 1)
    if sizes.groups > 1:
        group, within = pipe.number(sizes.group_bits), pipe.wire(sizes.bank_bits)
        next_within = pipe.select(ready, remainder(top, sizes.tile_rows), within)
        risen = below + ends_row
        next_below = pipe.gate(risen, unless=ready)
        starts_row, next_level = ready | ends_row, pipe.join([next_within, next_below])
        next_group = pipe.gate(group + 1, unless=starts_row)
        on_diagonal = quotient(next_level, sizes.tile_columns) == next_group
        next_ends_row = on_diagonal | (next_group == sizes.groups - 1)
        for register, value in (within, next_within), (below, next_below), (group, next_group):
            pipe.load(register, value)
    pipe.drive(ends_row, pipe.keep(next_ends_row))
    has_more = ~next_ends_row | (next_index != 0)
    pipe.load(is_busy, (is_busy | valid) & has_more, reset=True)
    is_first, is_last = pipe.keep(ready), ready
    tile = Tile(valid=is_sweeping, is_first=is_first, is_last=is_last, index=index, group=group)
    return tile.timed(0)
