"""The position counter, and control values that depend on the column."""

from collections.abc import Sequence

from myhdl import always_comb, always_seq, block

from hermitian_hdl.blocks.registers import register
from hermitian_hdl.blocks.wiring import connect, lookup
from hermitian_hdl.signals import Domain, Parts, Wire, constant, like, parts


@block
def counter(domain: Domain, count: Wire) -> Parts:
    """Count enabled clocks, and wrap at a power of two."""
    clk, rst, enable = domain
    one, size = constant(len(count), 1), 1 << len(count)
    mask = constant(len(count), size - 1)

    @always_seq(clk.posedge, reset=rst)
    def step() -> None:
        if enable:
            count.next = (count + one) & mask

    return [step]


@block
def position(domain: Domain, row: Wire, column: Wire, last_row: Wire, new_column: Wire) -> Parts:
    """Walk the array column by column, a step for each enabled clock.

    `last_row` is a register that is high in row q − 1. `new_column` is high on the clock that
    leaves that row, and is the enable of the column counter.
    """
    clk, rst, enable = domain
    before_last = (1 << len(row)) - 2
    rows = counter(domain, row)
    columns = counter(domain.when(new_column), column)

    @always_seq(clk.posedge, reset=rst)
    def flag() -> None:
        if enable:
            last_row.next = row == before_last

    @always_comb
    def carry() -> None:
        new_column.next = enable and last_row

    return parts(locals())


@block
def scheduled(domain: Domain, y: Wire, count: Wire, values: Sequence[int]) -> Parts:
    """A register that holds values[count], for a `counter` in the same domain.

    The table is read one step ahead, so that none of it is on a path that starts at y.
    """
    upcoming = like(y)
    current = like(y, values[int(count.val)])
    table = lookup(upcoming, count, [int(value) for value in (*values[1:], values[0])])
    held = register(domain, current, upcoming, reset=True)
    out = connect(y, current)
    return parts(locals())
