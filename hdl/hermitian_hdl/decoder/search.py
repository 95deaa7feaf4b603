"""The root search: the points at which all q locators vanish, and a derivative that does not.

A *job* evaluates one track in each engine at the q points of a column:

    levels ─▶ Horner in x² ─▶ a part for each y^b ─▶ norm^b ─▶ T ─▶ Horner in each β ─▶ f, f′

The sums of the even and of the odd levels give both a part and its derivative in x. A column's y
are its norm x^(q+1) times y₀ + β, so the rest is Module A backwards. In the last column they are β.
"""

from typing import NamedTuple

from galois import FieldArray

from hermitian_hdl.blocks.columns import serialize
from hermitian_hdl.blocks.counters import burst, count_to, count_up, flag, hold
from hermitian_hdl.blocks.linear import multiply_each
from hermitian_hdl.blocks.multiplier import each_times, spread, symbol_table, times
from hermitian_hdl.blocks.row_scaling import scale
from hermitian_hdl.blocks.taylor_shift import taylor_shift
from hermitian_hdl.circuit import Pipe, Wire, literal, module
from hermitian_hdl.decoder.locator import Locators
from hermitian_hdl.decoder.schedule import search_top
from hermitian_hdl.decoder.sizes import Sizes


class Roots(NamedTuple):
    """While `found` is high, the root number `roots`. `best` is a derivative that is not zero
    there, and above it the number of its track."""

    found: Wire
    roots: Wire
    root_row: Wire
    root_column: Wire
    best: Wire
    searched: Wire


class _Walk(NamedTuple):
    level: Wire
    opening: Wire
    group: Wire
    column: Wire
    job_ends: Wire
    all_ends: Wire


class _Column(NamedTuple):
    """What the engines share. Parts come from y^(q−1) down, and `part` counts them."""

    load: Wire
    x_squared: Wire
    x: Wire
    x_to_q: Wire
    part: Wire
    norm_power: Wire
    shift_row: Wire


def norms(sizes: Sizes) -> FieldArray:
    """x^(q+1) in each column of the word, and 1 in the last."""
    values = sizes.code.curve.alphas[-sizes.columns :] ** (sizes.q + 1)
    values[-1] = 1
    return values


@module("walk")
def _walk(pipe: Pipe, start: Wire, top: Wire, empty: Wire, judged: Wire, sizes: Sizes) -> _Walk:
    """The counters of columns, groups of tracks and levels. It leaves a column early if it hears
    that the column `judged` is `empty`."""
    pipe, running, leaving = pipe.untimed, pipe.wire(resets=True), pipe.wire()
    step, last_level = count_to(pipe, top, running, start)
    job_ends = pipe.both(running, last_level)
    last = sizes.q // sizes.engines - 1
    group, last_group = count_to(pipe, last, job_ends, pipe.some(start, leaving))
    column, last_column = count_to(pipe, sizes.columns - 1, leaving, start)
    still_there = pipe.equal(judged, column) if sizes.columns > 1 else literal(1, 1)
    heard = pipe.every(empty, running, still_there, pipe.invert(leaving))
    hopeless = flag(pipe, heard, leaving)
    pipe.drive(leaving, pipe.both(job_ends, pipe.some(last_group, hopeless)))
    all_ends = pipe.both(leaving, last_column)
    pipe.drive(running, flag(pipe, start, all_ends))
    opening = pipe.less(pipe.padded(step, above=1), 2)
    wires = (pipe.minus(top, step), opening, group, column, job_ends, all_ends)
    return _Walk(*(wire.timed(0) for wire in wires))


@module("column")
def _column(pipe: Pipe, walk: _Walk, load: Wire, column: Wire, sizes: Sizes) -> _Column:
    """The powers of a column's x that the engines need, each at its own time."""
    alphas, half = sizes.code.curve.alphas[-sizes.columns :], pipe.basis.half
    square = symbol_table(pipe, walk.column, alphas**2, "square")
    x_squared = pipe.register(spread(pipe, square), clear=walk.opening).timed(1)
    x, x_to_q = (
        spread(pipe, pipe.register(symbol_table(pipe, column, alphas**power, name)))
        for power, name in ((1, "x"), (sizes.q, "x_to_q"))
    )
    _, (part, _) = burst(pipe, load, sizes.q)
    ratio = pipe.register(symbol_table(pipe, column, norms(sizes) ** -1, "ratio", half))
    norm_power = literal(half, 1)
    if ratio.value != 1:
        norm_power, later = pipe.wire(half), pipe.register(pipe.nonzero(part))
        raised = scale(pipe.untimed, norm_power, ratio)
        pipe.load(norm_power, pipe.untimed.select(later, raised, literal(half, 1)))
        norm_power = norm_power.timed(later.after(1))
    shift_row = pipe.register(part, clear=pipe.equal(column, sizes.columns - 1))
    return _Column(load, x_squared, x, x_to_q, part, norm_power, shift_row)


@module("rows")
def _rows(pipe: Pipe, parts: Wire, column: _Column) -> Wire:
    """A polynomial in y, which arrives from its highest part down, at the q points of a column."""
    q, betas = pipe.basis.curve.q, pipe.basis.curve.betas
    scaled = pipe.register(scale(pipe, parts, column.norm_power))
    shifted = pipe.register(taylor_shift(pipe, scaled, column.shift_row))
    sums = pipe.wire(q * parts.width, shifted.time)
    raised = pipe.gate(
        multiply_each(pipe, sums, betas, "beta", "β_i"), when=pipe.nonzero(column.part)
    )
    pipe.load(sums, pipe.add(raised, pipe.join([shifted] * q)))
    return sums.timed(shifted.after(q))


@module("engine")
def _engine(pipe: Pipe, terms: Wire, column: _Column) -> tuple[Wire, Wire]:
    """One locator f, and its derivative with y′ = x^q, at the q points of a column."""
    width, even = pipe.basis.width, pipe.wire(terms.width, terms.after(1))
    odd = pipe.untimed.register(even).timed(even.time)
    pipe.load(even, pipe.add(each_times(pipe, odd.timed(terms.time), column.x_squared), terms))
    even_part, odd_part = (
        serialize(pipe, pipe.join(sums.split(width)[::-1]), column.load) for sums in (even, odd)
    )
    part = pipe.register(pipe.add(even_part, times(pipe, odd_part, column.x)))
    from_above = times(pipe, part.timed(odd_part.time), column.x_to_q)
    slope = pipe.register(pipe.add(odd_part, pipe.gate(from_above, when=column.part.bits(0))))
    return _rows(pipe, part, column), _rows(pipe, slope, column)


@module("root_search")
def root_search(pipe: Pipe, locators: Locators, start: Wire, degree: Wire, sizes: Sizes) -> Roots:
    """The common roots of the q locators, in the order of transmission. Each comes with a locator
    whose derivative is not zero there. Most columns are ruled out by the first tracks."""
    q, width, gates = sizes.q, pipe.basis.width, pipe.untimed
    empty, judged = pipe.wire(), pipe.wire(max(sizes.columns - 1, 1).bit_length())
    walk = _walk(pipe, start, search_top(gates, degree, sizes), empty, judged, sizes)
    load = pipe.at(walk.job_ends, 2, reset=True)
    column, group = (hold(pipe, wire, load) for wire in (walk.column, walk.group))
    shared = _column(pipe, walk, load, column, sizes)

    values, slopes, low = [], [], sizes.engines.bit_length() - 1
    write_at = gates.join([locators.copied_level, locators.copied_track.above(low)])
    engine = locators.copied_track.bits(0, low) if low else literal(1, 0)
    for number in range(sizes.engines):
        write = gates.both(locators.copy, gates.equal(engine, number))
        read_at = pipe.join([walk.level, walk.group])
        terms = pipe.memory(locators.copied_terms, write_at, read_at, write=write).timed(1)
        value, slope = _engine(pipe, terms, shared)
        values.append(value.split(width))
        slopes.append(slope)

    done = pipe.at(load, slopes[0].time, reset=True)
    column, group = (wire.timed(wire.after(q - 1)) for wire in (column, group))
    alive, first = pipe.wire(q, done.time), pipe.equal(group, 0)
    vanish = (pipe.equal(pipe.join(row), 0) for row in zip(*values, strict=True))
    pairs = zip(vanish, alive.split(), strict=True)
    pipe.on(done).load(
        alive, pipe.join([pipe.both(new, pipe.some(old, first)) for new, old in pairs])
    )
    column, group = (hold(pipe, wire, done) for wire in (column, group))
    pipe.drive(empty, gates.both(gates.register(done, reset=True), gates.equal(alive, 0)))
    pipe.drive(judged, column)

    valid, (row, _) = burst(pipe, done, q)
    offers = [
        pipe.join([serialize(pipe, slope, done), *[literal(low, number)] * bool(low), group])
        for number, slope in enumerate(slopes)
    ]
    offer = offers[0]
    for other in offers[1:]:
        offer = pipe.select(pipe.nonzero(other.bits(0, width)), other, offer)
    offer = pipe.register(offer)
    valid, best = pipe.at(valid, offer.time), pipe.wire(offer.width)
    earlier = pipe.on(valid).delay(best, q)
    pipe.drive(best, gates.select(gates.nonzero(offer.bits(0, width)), offer, earlier))
    is_root = pipe.multiplex(row, alive.timed(None).split())
    found = pipe.both(valid, pipe.both(is_root, pipe.equal(group, q // sizes.engines - 1)))
    roots = count_up(pipe, sizes.count_width, found, start)
    root_row, root_column = (pipe.at(wire, found.time) for wire in (row, column))
    searched = pipe.at(walk.all_ends, found.after(q), reset=True)
    return Roots(found, roots, root_row, root_column, best, searched)
