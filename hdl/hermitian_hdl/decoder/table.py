"""The syndromes as a unit reads them: a level of q at a time.

A track whose partner is j needs the syndromes of x^a·y^(b+j) for b < q. Bank c holds those with
b + j = c in its lower half, and those with b + j = c + q in its upper half. As y^q = x^(q+1) + y,
the latter are S(a + q + 1, c) + S(a, c + 1), and start at the level a = −q − 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal, module, sign
from hermitian_hdl.decoder.sizes import Sizes, bits

WRITE_CLOCKS = 5  # from `learn` until the table may be read


class Entry(NamedTuple):
    """What every copy of the table stores on this clock. `banks` has a strobe for each."""

    banks: Wire
    upper_half: Wire
    entry_level: Wire
    entry: Wire


class Order(NamedTuple):
    """The next step's order m, which is that of x^a·y^b. A gap counts as `known`."""

    wanted_a: Wire
    wanted_b: Wire
    known: Wire
    past_checks: Wire


@module("order")
def _order(pipe: Pipe, step: Wire, idle: Wire, sizes: Sizes) -> tuple[Wire, Order]:
    """It counts the steps from m = −1, and says what the code knows of S_m. A syndrome whose a is
    q² or more repeats an earlier one, and is voted on if that one was."""
    q, checks = sizes.q, sizes.code.row_checks
    a, b = pipe.number(sizes.level_width), pipe.number(pipe.basis.half)
    moving = pipe.on(pipe.some(step, idle))
    next_a = pipe.plus(
        a, pipe.select(pipe.equal(b, q - 1), *(literal(a.width, n) for n in (q, -1)))
    )
    moving.load(a, pipe.select(idle, literal(a.width, -q), next_a))
    moving.load(b, pipe.select(idle, literal(b.width, q - 1), pipe.plus(b, 1)))

    level, levels = a.bits(0, sizes.table_width), range(sizes.top_syndrome + 1)
    folded = [*map(sizes.folded, levels)]
    rows = [sum(each < count for count in checks) for each in folded]
    checked_rows = pipe.register(pipe.lookup(level, rows, "checked_rows", bits(q)))
    known = pipe.register(pipe.some(sign(a), pipe.less(b, checked_rows)))
    if folded != [*levels]:
        level = pipe.register(pipe.lookup(level, folded, "folded", bits(q * q - 1)))
    last_b = sizes.last_check % q
    at_last = pipe.both(pipe.equal(b, last_b), pipe.equal(a, sizes.last_check // q - last_b))
    past_checks = pipe.wire()
    moving.load(past_checks, pipe.some(past_checks, at_last), clear=idle)
    return a, Order(pipe.resized(level, bits(checks[0] - 1)), b, known, past_checks)


@module("table_writer")
def table_writer(
    pipe: Pipe, syndrome: Wire, learn: Wire, idle: Wire, sizes: Sizes
) -> tuple[Entry, Order]:
    """At `learn` it stores S_m in both halves of the table. Then it moves on, and stores zero as
    S_(m+1), which the units add to their discrepancies once it has been read or voted on."""
    q = sizes.q
    step, zero_low, zero_high = (pipe.delay(learn, clocks, reset=True) for clocks in (1, 2, 3))
    a, order = _order(pipe, step, idle, sizes)
    steps = pipe.on(step)
    if q > 8:  # a shorter line is not worth one of a small FPGA's few block RAMs
        steps = steps.with_pointer(counter(steps, q * q, None))
    earlier = steps.delay(syndrome, q * q - 1)
    upper, upper_a = pipe.some(step, zero_high), pipe.minus(a, q + 1)
    wrapped = pipe.gate(earlier, when=pipe.gate(upper, unless=sign(upper_a)))
    value = pipe.add(pipe.gate(syndrome, when=pipe.some(learn, step)), wrapped)
    writing = pipe.some(learn, step, zero_low, zero_high)
    banks = pipe.join([pipe.both(writing, pipe.equal(order.wanted_b, c)) for c in range(q)])
    level = pipe.select(upper, upper_a, a).bits(0, sizes.table_width)
    entry = Entry(*map(pipe.register, (banks, upper, level, value)))
    return entry, order


@module("bank")
def _bank(pipe: Pipe, level: Wire, upper: Wire, write: Wire, entry: Entry) -> Wire:
    """One symbol of each level of the syndromes' table. Its lower half is zero below level 0."""
    half, read_level = entry.upper_half, level.bits(0, entry.entry_level.width)
    if upper.value is not None:  # the other half is never read
        write, half = pipe.both(write, pipe.equal(half, upper)), upper
    write_at, read_at = pipe.address(entry.entry_level, half), pipe.address(read_level, upper)
    stored = pipe.memory(entry.entry, write_at, read_at, write=write)
    absent = pipe.register(pipe.gate(sign(level), unless=upper))
    symbol = pipe.register(stored, clear=absent)
    return symbol


@module("table")
def table(pipe: Pipe, level: Wire, slot: Wire, entry: Entry, partners: Sequence[int]) -> Wire:
    """One level of syndromes for the partner that a slot has, two clocks after the address."""
    writes = entry.banks.split()
    uppers = [pipe.lookup(slot, [c < j for j in partners], f"upper{c}") for c in range(len(writes))]
    symbols = [_bank(pipe, level, *each, entry) for each in zip(uppers, writes, strict=True)]
    row = pipe.join(symbols)
    return row
