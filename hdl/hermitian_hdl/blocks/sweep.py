"""Control for the symbol-a-clock cores: each collected column gets q clocks, one a row."""

from dataclasses import dataclass

from myhdl import always_comb, always_seq, block, concat

from hermitian_hdl.basis import TowerBasis
from hermitian_hdl.blocks.position import position, scheduled
from hermitian_hdl.blocks.registers import delay
from hermitian_hdl.blocks.wiring import both, split
from hermitian_hdl.signals import Domain, Parts, Wire, bit, bits, constant, like, parts

SWEEP_PROBES = {
    "Position": {
        "pipeline_advances": "advance",
        "column_in_hand": "counters_valid",
        "column_j": "counters_column",
        "row_b": "counters_row",
    }
}


@dataclass(frozen=True)
class Sweep:
    """The row and column in hand. Between columns `valid` is low."""

    valid: Wire
    row: Wire
    column: Wire
    last_row: Wire
    new_column: Wire

    @classmethod
    def create(cls, basis: TowerBasis) -> "Sweep":
        return cls(bit(), bits(basis.half), bits(basis.width), bit(), bit())


@block
def sweep_rows(domain: Domain, sweep: Sweep, load: Wire) -> Parts:
    """Step through the rows on the q clocks that follow each `load`."""
    clk, rst, advance = domain
    valid, row, column, last_row = sweep.valid, sweep.row, sweep.column, sweep.last_row
    step = bit()
    stepping = both(step, advance, valid)
    walk = position(domain.when(step), row, column, last_row, sweep.new_column)

    @always_seq(clk.posedge, reset=rst)
    def run() -> None:
        if advance:
            valid.next = load or (valid and not last_row)

    return parts(locals())


@block
def in_columns(domain: Domain, y: Wire, sweep: Sweep, columns: range, lag: int = 0) -> Parts:
    """High while the sweep, `lag` clocks ago, was in one of these columns."""
    inside = bit()
    values = [j in columns for j in range(1 << len(sweep.column))]
    table = scheduled(domain.when(sweep.new_column), inside, sweep.column, values)
    late = delay(domain, y, inside, lag)
    return parts(locals())


@block
def staircase_flags(
    domain: Domain,
    sweep: Sweep,
    parity_counts: tuple[int, ...],
    *,
    known: Wire,
    closing: Wire,
    is_parity: Wire,
    ends_word: Wire,
) -> Parts:
    """An encoder's controls, one clock after the sweep.

    `known` marks the first l rows and `is_parity` the last l. `closing` is high in row q − 1 and
    between columns.
    """
    clk, _, advance = domain
    valid, row, last_row = sweep.valid, sweep.row, sweep.last_row
    parity_count, last_column, rows_left = bits(len(row) + 1), bit(), like(row)
    zero = constant(1, 0)
    count = scheduled(domain.when(sweep.new_column), parity_count, sweep.column, parity_counts)
    end = in_columns(domain, last_column, sweep, range(len(parity_counts))[-1:])

    @always_comb
    def from_end() -> None:
        rows_left.next = ~row

    @always_seq(clk.posedge, reset=None)
    def flags() -> None:
        if advance:
            known.next = concat(zero, row) < parity_count
            closing.next = last_row or not valid
            is_parity.next = concat(zero, rows_left) < parity_count
            ends_word.next = last_column and last_row

    return parts(locals())


@block
def row_strobes(domain: Domain, strobes: list[Wire], valid: Wire, row: Wire) -> Parts:
    """strobes[b] enables row b's registers, one clock after `valid` and `row` name that row."""
    clk, rst, advance = domain
    first, none = constant(len(strobes), 1), constant(len(strobes), 0)
    every = constant(len(strobes), (1 << len(strobes)) - 1)
    one_hot, chosen = bits(len(strobes)), [bit() for _ in strobes]

    @always_seq(clk.posedge, reset=rst)
    def decode() -> None:
        if advance:
            one_hot.next = ((first << row) & every) if valid else none

    cut = split(chosen, one_hot)
    strobe = [both(strobes[b], advance, chosen[b]) for b in range(len(strobes))]
    return parts(locals())
