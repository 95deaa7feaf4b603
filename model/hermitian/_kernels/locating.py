"""The locators of one word: `hermitian.koetter`, rearranged so that all its work is on arrays.

- Track i with the partner j reads the syndromes with a correction that depends only on j and the
  order. So there is a list of corrected syndromes for each j, and a discrepancy is one dot product.
- Up to the first unknown syndrome, even that is spared. A track carries its discrepancies for all
  those steps, and they are updated with its terms. Adding a multiple is far quicker than a dot.
- An auxiliary is not shifted. The step at which it was made is kept with it.
"""

from typing import Any, NamedTuple

import numpy as np

from hermitian._kernels.field import (
    Field,
    add,
    add_multiple,
    clear,
    compilable,
    copy,
    dot,
    inlined,
    minus_ratio,
    multiply,
    padded,
)
from hermitian._tables import Integers, Symbols

UNKNOWN, GAP, REPEATED = -1, -2, -3


class Plan(NamedTuple):
    """The constants of one code."""

    q: int
    distance: int
    known: int  # the first order that is not known from the start
    sources: (
        Integers  # for each order, its place among the syndromes, or one of the constants above
    )
    margins: Integers  # for each number of errors, the steps to take past the highest order
    points: Symbols  # x and y at each of the q³ positions
    powers: Symbols  # x^e at [e, column], with the last column left zero
    node_powers: Symbols  # t_i^b at [0, i, b], and for the last column at [1, i, b]
    prime: int


class Tracks(NamedTuple):
    """The state of one word.

    The first three arrays have a row i for each locator, a row q + j for each auxiliary, and a
    spare row at the end.
    """

    terms: Symbols
    lengths: Integers
    discrepancies: Symbols  # at each step
    orders: Integers  # of each locator
    marks: Integers  # of each auxiliary
    births: Integers  # for each auxiliary, the step at which it was made
    values: Integers  # of each locator, at an erased point
    syndromes: Symbols  # for each j, from the highest order down to 0, and then zeros
    monomials: Symbols  # at an erased point, in the same way


def new_tracks(plan: Plan) -> Tracks:
    q, rows, dtype = plan.q, 2 * plan.q + 1, plan.points.dtype
    # Lengths are padded after an offset, so there is room for one more vector.
    longest = padded(plan.distance + q * q) + padded(1)
    return Tracks(
        terms=np.zeros((rows, longest), dtype),
        lengths=np.zeros(rows, np.intp),
        discrepancies=np.zeros((rows, padded(len(plan.sources)) + padded(1)), dtype),
        orders=np.zeros(q, np.intp),
        marks=np.zeros(q, np.intp),
        births=np.zeros(q, np.intp),
        values=np.zeros(q, np.intp),
        syndromes=np.zeros((q, len(plan.sources) + longest), dtype),
        monomials=np.zeros(2 * longest, dtype),
    )


@inlined
def discrepancy(field: Field, plan: Plan, tracks: Tracks, track: int, partner: int, m: int) -> Any:
    size, start = padded(tracks.lengths[track]), len(plan.sources) - m
    return dot(field, tracks.terms[track, :size], tracks.syndromes[partner, start : start + size])


@inlined
def _add_row(
    field: Field, plan: Plan, tracks: Tracks, track: int, row: int, offset: int, factor: Any, m: int
) -> None:
    """Add a multiple of a row to a track, `offset` places on, and with that its steps from m on."""
    size, terms, series = padded(tracks.lengths[row]), tracks.terms, tracks.discrepancies
    add_multiple(field, terms[track, offset : offset + size], terms[row, :size], factor)
    tracks.lengths[track] = max(tracks.lengths[track], offset + tracks.lengths[row])
    if m < plan.known:
        size = padded(plan.known - m)
        add_multiple(field, series[track, m : m + size], series[row, m - offset :][:size], factor)


@compilable
def _set_row(
    field: Field, plan: Plan, tracks: Tracks, target: int, row: int, factor: Any, m: Any
) -> None:
    clear(tracks.terms[target])
    clear(tracks.discrepancies[target])
    tracks.lengths[target] = 0
    _add_row(field, plan, tracks, target, row, 0, factor, m)


@inlined
def _set_syndrome(field: Field, plan: Plan, tracks: Tracks, m: int, value: Any) -> None:
    q, at, syndromes = plan.q, len(plan.sources) - m, tracks.syndromes
    corrected = add(field, value, field.negative[syndromes[0, at + q * q - 1]])
    b = m % q
    for partner in range(q):
        syndromes[partner, np.uintp(at)] = corrected if partner > b else value


@inlined
def _given_syndrome(plan: Plan, tracks: Tracks, checked: Symbols, m: int) -> Any:
    source = plan.sources[m]
    if source == REPEATED:
        return tracks.syndromes[0, len(plan.sources) - m + plan.q * (plan.q * plan.q - 1)]
    return checked[source] if source >= 0 else 0


@compilable
def start(field: Field, plan: Plan, tracks: Tracks, checked: Symbols) -> None:
    q = plan.q
    for m in range(plan.known):
        _set_syndrome(field, plan, tracks, m, _given_syndrome(plan, tracks, checked, m))
    for track in range(q):
        clear(tracks.terms[track])
        tracks.terms[track, 0], tracks.lengths[track], tracks.lengths[q + track] = 1, 1, 0
        tracks.orders[track] = tracks.marks[track] = track * (q + 1)
        backwards = tracks.syndromes[track, len(plan.sources) :: -1]
        copy(tracks.discrepancies[track], backwards, plan.known)


@compilable
def erase(field: Field, plan: Plan, tracks: Tracks, position: int) -> None:
    q, orders, monomials = plan.q, tracks.orders, tracks.monomials
    x, y, top, y_power = plan.points[position, 0], plan.points[position, 1], len(monomials) // 2, 1
    for b in range(q):
        monomials[top - b * (q + 1)], y_power = y_power, multiply(field, y, y_power)
    for order in range(q, _highest(plan, tracks) + 1):
        if plan.sources[order - q] != GAP:
            monomials[top - order] = multiply(field, x, monomials[top - order + q])

    values, lowest = tracks.values, -1
    for track in range(q):
        size, first = padded(tracks.lengths[track]), top - orders[track]
        values[track] = dot(field, tracks.terms[track, :size], monomials[first : first + size])
        if values[track] and (lowest < 0 or orders[track] < orders[lowest]):
            lowest = track
    _set_row(field, plan, tracks, 2 * q, lowest, np.intp(1), np.intp(0))
    for track in range(q):
        offset, factor = q, np.intp(field.negative[x])
        if track != lowest:
            offset = orders[track] - orders[lowest]
            factor = minus_ratio(field, values[track], values[lowest])
        if factor:
            _add_row(field, plan, tracks, track, 2 * q, offset, factor, offset)
    orders[lowest] += q


@inlined
def _highest(plan: Plan, tracks: Tracks) -> int:
    highest = 0
    for track in range(plan.q):
        highest = max(highest, tracks.orders[track])
    return highest


@compilable
def _measure(field: Field, plan: Plan, tracks: Tracks, checked: Symbols, m: int) -> None:
    """Steps 1 and 2, with Boyer and Moore's vote. Weights here are q times as large."""
    q, mus, b = plan.q, tracks.discrepancies, m % plan.q
    _set_syndrome(field, plan, tracks, m, _given_syndrome(plan, tracks, checked, m))
    leader, lead = 0, 0
    for track in range(q):
        partner, u = b - track + q * (track > b), m - tracks.orders[track]
        if u >= partner * (q + 1):
            mus[track, m] = mu = discrepancy(field, plan, tracks, track, partner, m)
            weight = u - tracks.marks[partner] + q
            if plan.sources[m] == UNKNOWN and weight > 0:
                lead += weight if mu == leader else -weight
                if lead < 0:
                    leader, lead = mu, -lead
    if leader:
        _set_syndrome(field, plan, tracks, m, field.negative[leader])
        for track in range(q):
            mus[track, m] = add(field, mus[track, m], field.negative[leader])


@compilable
def locate(
    field: Field, plan: Plan, tracks: Tracks, checked: Symbols, erasures: int, hasty: bool
) -> bool:
    """Run the steps, and return whether the errors that they find are within reach.

    If `hasty`, stop as soon as the locators seem to have settled, which nearly always they have.
    """
    q, orders, marks, mus = plan.q, tracks.orders, tracks.marks, tracks.discrepancies
    reach = (plan.distance - 1 - erasures) // 2
    highest, found, last_change = _highest(plan, tracks), 0, 0
    for m in range(len(plan.sources)):
        settled = hasty and m > last_change + 2 * q + 8
        if m > highest + plan.margins[0 if settled else reach]:
            break
        if m >= plan.known:
            _measure(field, plan, tracks, checked, m)
        b = m % q
        for track in range(q):
            partner, mu = b - track + q * (track > b), mus[track, m]
            if not mu or m - orders[track] < partner * (q + 1):
                continue
            row, last_change = q + partner, m
            weight = m - orders[track] - marks[partner] + q
            if weight > 0:
                found, highest = found + weight, max(highest, orders[track] + weight)
                if found > q * reach or highest >= reach + erasures + q * q:
                    return False
                _set_row(field, plan, tracks, 2 * q, track, minus_ratio(field, 1, mu), m)
            if tracks.lengths[row]:
                age = m - tracks.births[partner]
                _add_row(field, plan, tracks, track, row, age, np.intp(mu), m)
            if weight > 0:
                _set_row(field, plan, tracks, row, 2 * q, np.intp(1), m)
                marks[partner], orders[track] = marks[partner] + weight, orders[track] + weight
                tracks.births[partner] = m
    return True
