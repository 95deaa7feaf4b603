"""Errors with a structure, which take a decoder along ways that random errors seldom do."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from hermitian import HermitianCode
from hermitian_testbench.hard_words.algebra import Array


def _curve_points(code: HermitianCode, rng: Generator, degree: int) -> Array:
    """Every position, with those on one curve y = p(x) after another."""
    (x, y), order = code.points.T, code.field.order
    higher = code.field(rng.integers(order, size=degree))
    level = y - sum((c * x ** (e + 1) for e, c in enumerate(higher)), code.field(0))
    return np.argsort(rng.permutation(order)[level], kind="stable")


# Each lists positions, of which a pattern takes the first few.
PATTERNS: dict[str, Callable[[HermitianCode, Generator], Array]] = {
    "random": lambda code, rng: rng.permutation(code.n),
    "burst": lambda code, rng: np.roll(np.arange(code.n), rng.integers(code.n)),
    "columns": lambda code, rng: rng.permutation(np.arange(code.n).reshape(-1, code.q)).ravel(),
    "rows": lambda code, rng: rng.permutation(np.arange(code.n).reshape(-1, code.q).T).ravel(),
    "from the last column": lambda code, rng: np.arange(code.n)[::-1],
    "parity": lambda code, rng: rng.permutation(np.delete(np.arange(code.n), code.info_positions)),
    "level lines": lambda code, rng: _curve_points(code, rng, 0),
    "lines": lambda code, rng: _curve_points(code, rng, 1),
    "conics": lambda code, rng: _curve_points(code, rng, 2),
    "cubics": lambda code, rng: _curve_points(code, rng, 3),
}


def _near_a_codeword(code: HermitianCode, left: int) -> Array:
    """A light codeword without `left` of its symbols."""
    word = code.encode([0] * (code.k - 1) + [1])
    word[np.flatnonzero(np.asarray(word))[:left]] = 0
    return word


def _in_a_dropped_column(code: HermitianCode) -> Array:
    """It has the syndromes of one error, in the place before a shortened word."""
    poly = code.field.irreducible_poly
    longer = HermitianCode(code.q, row_checks=code.row_checks, n=code.n + code.q, poly=poly)
    return longer.encode([int(at == code.q - 1) for at in range(longer.k)])[code.q :]


def structured(code: HermitianCode, seed: int) -> list[list[int]]:
    """Each pattern at the weight t, and every other one with equal values. Then words that lie t
    and t + 1 symbols from a wrong codeword."""
    rng, found = np.random.default_rng(seed), []
    for number, pattern in enumerate(PATTERNS.values()):
        errors, places = code.field.Zeros(code.n), pattern(code, rng)[: code.t]
        errors[places] = rng.integers(1, code.field.order, len(places) if number % 2 else 1)
        found.append(errors)
    found += [_near_a_codeword(code, code.t), _near_a_codeword(code, code.t + 1)]
    if code.dropped_columns:
        found.append(_in_a_dropped_column(code))
    return [errors.tolist() for errors in found]


def with_erasures(code: HermitianCode, seed: int) -> list[list[int]]:
    """Each pattern as erasures, with errors on another up to the limit or just past it. An
    erasure has the bit above a symbol set, and for every other pattern only one spoils its symbol.
    """
    rng, found, order = np.random.default_rng(seed), [], code.field.order
    for number, pattern in enumerate(patterns := [*PATTERNS.values()]):
        count = min(int(rng.choice([code.d, int(rng.integers(1, code.d)), code.q])), code.d - 1)
        erased, errors = pattern(code, rng)[:count], np.zeros(code.n, int)
        places = patterns[rng.integers(len(patterns))](code, rng)
        weight = (code.d - 1 - count) // 2
        if rng.random() < 0.2:
            weight += 1
        places = places[~np.isin(places, erased)][:weight]
        spoiled = [*places, *(erased[:1] if number % 2 else erased)]
        errors[spoiled] = rng.integers(1, order, len(spoiled))
        errors[erased] += order
        found.append(errors.tolist())
    return found
