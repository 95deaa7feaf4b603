"""The error at each root: Ω/f′, where Ω = Σ Ω_j(x)·Y_j(y) and Y_j = y^(q−1−j) + [j = 0]."""

from typing import NamedTuple

from hermitian_hdl.blocks.columns import serialize
from hermitian_hdl.blocks.counters import burst, count_to, flag, hold
from hermitian_hdl.blocks.multiplier import each_times, inverse, spread, symbol_table, times
from hermitian_hdl.blocks.row_scaling import scale
from hermitian_hdl.circuit import Pipe, Wire, constant, module
from hermitian_hdl.decoder.locator import Evaluators
from hermitian_hdl.decoder.schedule import last_term
from hermitian_hdl.decoder.search import Roots, norms
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.unit import Place


class Errors(NamedTuple):
    """While `valued` is high, an error with its number and place. `all_valued` follows the last."""

    valued: Wire
    error_number: Wire
    error_place: Wire
    error: Wire
    all_valued: Wire


def _evaluator_terms(
    pipe: Pipe, evaluators: Evaluators, track: Wire, slot: Wire, term: Wire, sizes: Sizes
) -> Wire:
    """One term of Ω_j for each j of a slot. The unit before j's own computed it."""
    gates, symbols = pipe.untimed, evaluators.stored_symbols.split(pipe.basis.width)
    write_at = gates.address(evaluators.stored_term, evaluators.stored_slot, evaluators.turn)
    terms = []
    for number in range(sizes.units):
        j = pipe.lookup(slot, range(number, sizes.q, sizes.units), f"j{number}", track.width)
        read_at = pipe.address(term, Place(number, sizes).source(pipe, slot), pipe.plus(track, j))
        stored = pipe.memory(symbols[number - 1], write_at, read_at, write=evaluators.store)
        terms.append(stored.timed(read_at.after(1)))
    return pipe.join(terms)


@module("ordinate", aligned=True)
def _ordinate(pipe: Pipe, row: Wire, column: Wire, sizes: Sizes) -> Wire:
    """The y of a point."""
    basis, curve = pipe.basis, pipe.basis.curve
    y0 = constant(basis.width, basis.inner(curve.y0), "y0")
    offset = pipe.gate(y0, unless=pipe.equal(column, sizes.columns - 1))
    node = pipe.register(pipe.add(symbol_table(pipe, row, curve.betas, "beta"), offset))
    norm = pipe.register(symbol_table(pipe, column, norms(sizes), "norm", basis.half))
    y = pipe.register(scale(pipe, node, norm))
    return y


@module("values")
def values(
    pipe: Pipe, evaluators: Evaluators, roots: Roots, start: Wire, degree: Wire, sizes: Sizes
) -> Errors:
    """The error at each root. Horner's rule gives Ω_j at its x for U values of j at once, and a
    second Horner's rule takes those in turn at its y."""
    gates, running, width = pipe.untimed, pipe.wire(resets=True), pipe.basis.width
    term, at_last_term = count_to(pipe, last_term(gates, degree, sizes), running, start)
    job_ends = gates.both(running, at_last_term)
    slot, last_slot = count_to(pipe, sizes.slots - 1, job_ends, start)
    root_ends = gates.both(job_ends, last_slot)
    number, last_root = count_to(pipe, gates.minus(roots.roots, 1), root_ends, start)
    all_ends = gates.both(root_ends, last_root)
    pipe.drive(running, flag(pipe, start, all_ends))
    term, slot, number, job_ends, root_ends, all_ends = (
        wire.timed(0) for wire in (term, slot, number, job_ends, root_ends, all_ends)
    )

    fields = (roots.root_row, roots.root_column, roots.best)
    root = pipe.memory(gates.join(fields), roots.roots, number, write=roots.found).timed(1)
    half, place = pipe.basis.half, root.bits(0, pipe.basis.half + roots.root_column.width)
    slope, track = root.bits(place.width, width), root.above(place.width + width)
    terms = _evaluator_terms(pipe, evaluators, track, slot, term, sizes)
    alphas = sizes.code.curve.alphas[-sizes.columns :]
    x = pipe.register(symbol_table(pipe, place.above(half), alphas, "x"))
    factor = pipe.register(spread(pipe, x), clear=pipe.equal(term, 0))
    sums = pipe.wire(terms.width, factor.time)
    pipe.load(sums, pipe.add(each_times(pipe, sums, factor), terms))

    load = pipe.at(job_ends, sums.after(1), reset=True)
    part = serialize(pipe, sums.timed(load.time), load).timed(load.after(2))
    y = hold(pipe, _ordinate(pipe, place.bits(0, half), place.above(half), sizes), load)
    valid, (index, _) = burst(pipe, load, sizes.units)
    first = pipe.at(
        pipe.both(pipe.equal(index, 0), hold(pipe, pipe.equal(slot, 0), load)), part.time
    )
    total, stepping = pipe.wire(width, part.time), pipe.on(pipe.at(valid, part.time))
    raised = times(pipe, total, pipe.register(spread(pipe, y)))
    stepping.load(total, pipe.add(pipe.gate(raised, unless=first), part))
    zeroth = pipe.on(gates.both(stepping.enable, first)).register(part)

    # What belongs to the root is held from its last load, for the U clocks of that job's parts.
    held = [hold(pipe, wire, load) for wire in (number, place, inverse(pipe, slope))]
    *labels, reciprocal = (wire.timed(wire.after(sizes.units - 1)) for wire in held)
    omega = pipe.register(pipe.add(total.timed(part.after(sizes.units)), zeroth))
    error = pipe.register(times(pipe, omega, spread(pipe, reciprocal)))
    error_number, error_place = (pipe.at(wire, error.time) for wire in labels)
    valued = pipe.at(root_ends, error.time, reset=True)
    all_valued = pipe.at(all_ends, error.after(1), reset=True)
    return Errors(valued, error_number, error_place, error, all_valued)
