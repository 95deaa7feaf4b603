"""From a symbol a clock to whole columns, and back."""

from myhdl import always_seq, block, concat

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.position import position, scheduled
from hermitian_hdl.blocks.registers import register, shift_register
from hermitian_hdl.blocks.stream import Ports, intake
from hermitian_hdl.blocks.wiring import both, multiplex, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts


@block
def collect_columns(
    domain: Domain,
    ports: Ports,
    symbols: Wire,
    load: Wire,
    parity_counts: tuple[int, ...],
    basis: TowerBasis,
) -> Parts:
    """Gather each column's message symbols, with zeros in its parity rows.

    `load` is high for one enabled clock when `symbols` holds a column: q + 1 clocks after its
    first beat, if the input does not pause. Columns are at least q clocks apart.
    """
    clk, rst, advance = domain
    q = basis.curve.q
    final_column = max(j for j, count in enumerate(parity_counts) if count < q)
    final_row = q - 1 - parity_counts[final_column]

    # The counters run one position ahead of the intake, so that its controls are registers.
    row, column, last_row = bits(basis.half, 1), bits(basis.width), bit(q == 2)
    step, new_column, in_final_column = bit(), bit(), bit()
    message_rows = bits(basis.half + 1)
    takes, final, ends_column = bit(True), bit((final_column, final_row) == (0, 0)), bit()
    valid, data, shift, completes = bit(), bits(basis.width), bit(), bit()
    by_column = domain.when(new_column)
    zero = constant(1, 0)

    ahead = position(domain.when(step), row, column, last_row, new_column)
    staircase = scheduled(by_column, message_rows, column, [q - count for count in parity_counts])
    ending = scheduled(
        by_column, in_final_column, column, [j == final_column for j in range(q * q)]
    )

    @always_seq(clk.posedge, reset=rst)
    def slot() -> None:
        if step:
            takes.next = concat(zero, row) < message_rows
            final.next = in_final_column and row == final_row
            ends_column.next = last_row
        if advance:
            completes.next = step and ends_column
            load.next = completes

    port = intake(
        domain, ports, takes=takes, final=final, step=step, valid=valid, data=data, basis=basis
    )
    arrival = both(shift, advance, valid)
    gather = shift_register(domain.when(shift), symbols, data)
    return parts(locals())


@block
def serialize(domain: Domain, symbol: Wire, symbols: Wire, load: Wire) -> Parts:
    """Copy a column at `load`, and give its symbol i on the (i + 2)th clock after that."""
    clk, _, advance = domain
    count = len(symbols) // len(symbol)
    held, copy, index, chosen = like(symbols), bit(), bits(count.bit_length() - 1), like(symbol)
    lanes = [like(symbol) for _ in range(count)]
    first, one, mask = (constant(len(index), value) for value in (0, 1, count - 1))

    @always_seq(clk.posedge, reset=None)
    def point() -> None:
        if advance:
            index.next = first if load else (index + one) & mask

    copying = both(copy, advance, load)
    bank = register(domain.when(copy), held, symbols)
    cut = split(lanes, held)
    choose = multiplex(chosen, index, lanes)
    out = register(domain, symbol, chosen)
    return parts(locals())
