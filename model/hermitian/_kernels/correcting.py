"""From a word's locators to its error values, by their roots.

The damaged points are the common zeros of the locators. At such a point the error is Ω/f′, for any
locator f whose derivative is not zero there. At a zero of f that is not damaged, Ω is zero.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian._kernels import locating
from hermitian._kernels.field import (
    Field,
    add,
    add_product,
    clear_rows,
    compilable,
    minus_ratio,
    multiply,
)
from hermitian._kernels.locating import Plan, Tracks
from hermitian._tables import Integers, Symbols

OUT_OF_REACH, NO_PATTERN = -1, -2  # in place of a count
_LOCATOR, _DERIVATIVE, _EVALUATOR = range(3)


class Polynomials(NamedTuple):
    """Room for f, f′ and Ω."""

    coefficients: Symbols  # of x^a·y^b, at [which, b, a]
    by_row: Symbols  # one polynomial's part in y^b, at [b, column]
    values: Symbols  # at [which, row, column]
    candidates: Integers  # positions


def new_polynomials(plan: Plan) -> Polynomials:
    q, dtype, (exponents, columns) = plan.q, plan.points.dtype, plan.powers.shape
    return Polynomials(
        np.zeros((3, q, exponents - q * q), dtype),
        np.zeros((q, columns), dtype),
        np.zeros((3, q, columns), dtype),
        np.zeros(q**3, np.intp),
    )


@compilable
def _expand(field: Field, plan: Plan, tracks: Tracks, track: int, coefficients: Symbols) -> None:
    """The coefficients of a track's f, of f′ = df/dx where y′ = x^q, and of Ω."""
    q, order = plan.q, tracks.orders[track]
    f, derivative, omega = coefficients[0], coefficients[1], coefficients[2]
    for b in range(q):
        for a in range((order - b * (q + 1)) // q + 1):
            f[b, a] = term = tracks.terms[track, order - a * q - b * (q + 1)]
            if a:
                part = multiply(field, a % plan.prime, term)
                derivative[b, a - 1] = add(field, derivative[b, a - 1], part)
            if b:
                part = multiply(field, b % plan.prime, term)
                derivative[b - 1, a + q] = add(field, derivative[b - 1, a + q], part)
        # Ω has x^a·Y_b times the discrepancy that f would have with the factor x^(−a−1)·y^b.
        for a in range((order + b * (q + 1)) // q):
            mu = locating.discrepancy(
                field, plan, tracks, track, b, order + b * (q + 1) - a * q - q
            )
            omega[q - 1 - b, a] = add(field, omega[q - 1 - b, a], mu)
            if not b:
                omega[0, a] = mu


@compilable
def _evaluate(
    field: Field, plan: Plan, coefficients: Symbols, by_row: Symbols, values: Symbols
) -> None:
    """A polynomial at every point. There y is x^(q+1)·t, so this is Lemma 2 backwards."""
    q = plan.q
    clear_rows(by_row)
    clear_rows(values)
    for b in range(q):
        count = coefficients.shape[1]
        while count and not coefficients[b, count - 1]:
            count -= 1
        add_product(field, by_row[b:], coefficients[b : b + 1, :count], plan.powers[b * (q + 1) :])
    add_product(field, values, plan.node_powers[0], by_row)
    for row in range(q):
        last = 0
        for b in range(q):
            last = add(
                field, last, multiply(field, plan.node_powers[1, row, b], coefficients[b, 0])
            )
        values[row, q * q - 1] = last


@compilable
def _correct(
    field: Field, plan: Plan, tracks: Tracks, room: Polynomials, word: Symbols, erased: NDArray[Any]
) -> int:
    """Subtract the errors, and return how many were not erased."""
    q, values, candidates = plan.q, room.values, room.candidates
    count, waiting, order = 0, 0, -1
    for turn in range(q):
        track = -1
        for other in range(q):  # the lowest that has not had its turn
            if tracks.orders[other] > order and (
                track < 0 or tracks.orders[other] < tracks.orders[track]
            ):
                track = other
        order = tracks.orders[track]
        for which in range(3):
            clear_rows(room.coefficients[which])
        _expand(field, plan, tracks, track, room.coefficients)
        for which in range(3):
            _evaluate(field, plan, room.coefficients[which], room.by_row, values[which])
        for row in range(0 if turn else q):
            for column in range(q * q):
                if not values[_LOCATOR, row, column]:
                    candidates[waiting] = column * q + row
                    waiting += 1

        left = 0
        for position in candidates[:waiting]:
            column, row = divmod(position, q)
            slope, omega = values[_DERIVATIVE, row, column], values[_EVALUATOR, row, column]
            at = position - (q * q * q - len(word))
            if values[_LOCATOR, row, column]:
                continue
            if not slope:
                candidates[left] = position
                left += 1
            elif omega:
                if at < 0:  # in a column that shortening dropped
                    return NO_PATTERN
                word[at] = add(field, word[at], minus_ratio(field, omega, slope))
                count += 0 if len(erased) and erased[at] else 1
        waiting = left
        if not waiting:
            return count
    return NO_PATTERN


def correct_words(
    field: Field,
    plan: Plan,
    tracks: Tracks,
    room: Polynomials,
    words: Symbols,
    erased: NDArray[np.bool_],
    syndromes: Symbols,
    counts: Integers,
    hasty: bool,
) -> None:
    """Correct each word in place, and set its count of errors. `erased` may have no columns.

    A negative count leaves the word spoiled. Any other holds only if the word is then a codeword.
    Each word must have fewer erasures than the distance.
    """
    dropped = plan.q * plan.q * plan.q - words.shape[1]
    for at in range(len(words)):
        locating.start(field, plan, tracks, syndromes[at])
        erasures = 0
        for position in range(erased.shape[1]):
            if erased[at, position]:
                locating.erase(field, plan, tracks, dropped + position)
                erasures += 1
        counts[at] = OUT_OF_REACH
        if locating.locate(field, plan, tracks, syndromes[at], erasures, hasty):
            counts[at] = _correct(field, plan, tracks, room, words[at], erased[at])
