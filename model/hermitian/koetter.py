"""Decoding to half the distance: Kötter's algorithm, with Feng and Rao's majority vote.

This follows docs/decoding.md step by step, and is the reference for `HermitianCode.decode`.
`locators` solves the key equation, as Berlekamp and Massey's algorithm does for Reed-Solomon, and
goes on until it knows every syndrome. `error_pattern` inverts those, so this decoder needs no Chien
search and no Forney's formula. The fast decoder has both, in `_kernels/chien_forney.py`.

Everything is indexed by pole order: x^a·y^b has the order s = aq + b(q+1), so b = s mod q.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from galois import FieldArray
from numpy.typing import NDArray

from hermitian import _matrices, lemma2, staircase
from hermitian.code import HermitianCode


@dataclass
class Track:
    """A locator f. `terms[k]` is its coefficient of the order `order` − k, and `terms[0]` is 1."""

    terms: FieldArray
    order: int


@dataclass
class Auxiliary:
    """An earlier locator, scaled and shifted to cancel a discrepancy of 1, and its mark c."""

    terms: FieldArray
    mark: int


class Decoded(NamedTuple):
    word: FieldArray  # the codeword, or the received word if that is uncorrectable
    errors: int  # how many were corrected, or −1 if the word is uncorrectable


def exponents(q: int, order: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The a and b of each pole order. A negative a marks a gap, which no monomial has."""
    b = order % q
    return (order - b * (q + 1)) // q, b


def _plus(left: FieldArray, right: FieldArray, offset: int = 0) -> FieldArray:
    """The sum of two lists of terms, of which the second starts at `offset`."""
    total = type(left).Zeros(max(len(left), offset + len(right)))
    total[: len(left)] = left
    total[offset : offset + len(right)] += right
    return total


def _value(q: int, track: Track, point: FieldArray) -> FieldArray:
    a, b = exponents(q, track.order - np.arange(len(track.terms)))
    return np.add.reduce(track.terms * point[0] ** np.maximum(a, 0) * point[1] ** b)


def erase(tracks: list[Track], point: FieldArray) -> None:
    """Make every locator vanish at an erased point."""
    q = len(tracks)
    values = [(track, _value(q, track, point)) for track in sorted(tracks, key=lambda f: f.order)]
    (lowest, pivot), *others = [(track, value) for track, value in values if value]
    for track, value in others:
        track.terms = _plus(track.terms, -value / pivot * lowest.terms, track.order - lowest.order)
    lowest.terms = _plus(lowest.terms, -point[0] * lowest.terms, q)
    lowest.order += q


class Syndromes:
    """S_s for every order s. One that the code does not check is 0 until it is voted on."""

    def __init__(self, code: HermitianCode, checked: FieldArray) -> None:
        self._q, self._row_checks = code.q, code.row_checks
        self.table = code.field.Zeros((code.q, code.q**2))  # S(a,b) at [b, a]
        self.table.T[staircase.checked(code.row_checks).T] = checked

    def __getitem__(self, order: NDArray[np.int64]) -> FieldArray:
        a, b = exponents(self._q, order)
        folded = np.where(a > 0, (a - 1) % (self._q**2 - 1) + 1, 0)  # x^(q²) = x at every point
        return self.table[b, folded] * (a >= 0).astype(int)

    def is_unknown(self, order: int) -> bool:
        a, b = exponents(self._q, np.array(order))
        return bool(self._row_checks[b] <= a < self._q**2)

    def learn(self, order: int, value: FieldArray) -> None:
        a, b = exponents(self._q, np.array(order))
        self.table[b, a] = value

    def discrepancy(self, track: Track, m: int) -> FieldArray:
        """The syndrome of f times the monomial that raises its order to m."""
        q, k = self._q, np.arange(len(track.terms))
        carries = (track.order - k) % q + (m - track.order) % q >= q  # y^q = x^(q+1) − y
        terms = self[m - k] - self[m - k - (q * q - 1)] * carries.astype(int)
        return np.add.reduce(track.terms * terms)


def step(tracks: list[Track], auxiliaries: list[Auxiliary], syndromes: Syndromes, m: int) -> None:
    """Make every locator agree with the syndromes up to the order m."""
    q, field = len(tracks), type(syndromes.table)

    # Step 1: each working track's discrepancy and weight.
    working = []
    for i, track in enumerate(tracks):
        j, u = (m - i) % q, m - track.order
        if u >= j * (q + 1):
            weight = (u - auxiliaries[j].mark) // q + 1
            working.append((track, auxiliaries[j], syndromes.discrepancy(track, m), weight))

    # Step 2: vote on an unknown syndrome.
    winner = field(0)
    if syndromes.is_unknown(m):
        votes = Counter({0: 0})
        for _, _, discrepancy, weight in working:
            votes[int(-discrepancy)] += max(weight, 0)
        winner = field(votes.most_common(1)[0][0])
        syndromes.learn(m, winner)

    # Step 3: cancel each discrepancy.
    for track, auxiliary, discrepancy, weight in working:
        if mu := discrepancy + winner:
            old, track.terms = track.terms, _plus(track.terms, -mu * auxiliary.terms)
            if weight > 0:
                auxiliary.terms, auxiliary.mark = old / mu, m - track.order + q
                track.order += q * weight

    # Step 4: shift every auxiliary.
    for auxiliary in auxiliaries:
        if len(auxiliary.terms):
            auxiliary.terms = _plus(field.Zeros(0), auxiliary.terms, 1)


def locators(
    code: HermitianCode, syndromes: Syndromes, erased: FieldArray, reach: int
) -> list[Track] | None:
    """The q locators of the `erased` points and up to `reach` errors, or None if there are more."""
    q = code.q
    tracks = [Track(code.field.Ones(1), i * (q + 1)) for i in range(q)]
    auxiliaries = [Auxiliary(code.field.Zeros(0), j * (q + 1)) for j in range(q)]
    for point in erased:
        erase(tracks, point)
    m, margin = 0, int(staircase.last_orders(q)[reach])
    while m <= max(track.order for track in tracks) + margin:
        step(tracks, auxiliaries, syndromes, m)
        if sum(each.mark - j * (q + 1) for j, each in enumerate(auxiliaries)) > q * reach:
            return None
        m += 1
    for later in range(m, int(staircase.pole_orders(q).max()) + 1):
        if syndromes.is_unknown(later):
            syndromes.learn(later, -syndromes.discrepancy(tracks[later % q], later))
    return tracks


def error_pattern(code: HermitianCode, syndromes: FieldArray) -> FieldArray:
    """The word of length q³ that has these S(a,b), given at [b, a].

    It is Σ S(a,b)·X_a(x)·Y_b(y), where X_a = −x^(q²−1−a) and Y_b = y^(q−1−b), plus 1 in X₀ and Y₀.
    """
    q, one = code.q, code.field(1)
    x_factors = -np.flipud(_matrices.powers(code.curve.alphas, q * q))  # X_a(x) at [a, column]
    y_factors = np.flipud(_matrices.powers(code.curve.points[:, 1], q))  # Y_b(y) at [b, position]
    x_factors[0] += one
    y_factors[0] += one
    by_column = code.field([_matrices.apply(x_factors.T, row) for row in syndromes])
    return np.add.reduce(np.repeat(by_column, q, axis=1) * y_factors)


def decode(
    code: HermitianCode, word: FieldArray, erasures: NDArray[np.bool_] | None = None
) -> Decoded:
    """The codeword that is within t errors of one word, besides its erasures."""
    erased = np.zeros(code.n, bool) if erasures is None else erasures
    t = (code.d - 1 - int(erased.sum())) // 2
    syndromes = Syndromes(code, lemma2.syndromes(code, code.field(word.reshape(-1, code.q).T)))
    if t >= 0 and locators(code, syndromes, code.points[erased], t):
        pattern = error_pattern(code, syndromes.table)
        dropped, kept = pattern[: -code.n], pattern[-code.n :]
        count = np.count_nonzero(np.asarray(kept)[~erased])
        if count <= t and not np.asarray(dropped).any():
            return Decoded(word - kept, int(count))
    return Decoded(word.copy(), -1)
