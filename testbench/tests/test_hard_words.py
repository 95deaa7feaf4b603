"""The traits that the search claims, against Kötter's algorithm itself and the definitions."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from hermitian import HermitianCode, koetter
from hermitian_testbench.hard_words import traits
from hermitian_testbench.hard_words.search import hard_errors

pytestmark = pytest.mark.slow

CODE = HermitianCode(4, m=23)
VOTES = {traits.SPLIT_VOTE, traits.TIED_VOTE, traits.LOST_VOTE}
DOUBLE_ROOTS = [traits.DOUBLE_ROOT, traits.TWO_DOUBLE_ROOTS]


@cache
def found(code, seed=1):
    return [(code.field(errors), set(names)) for errors, names in hard_errors(code, seed, 1)]


def watch_koetter(code, errors, monkeypatch):
    """The traits of its votes, and its locators."""
    seen, step, q = set(), koetter.step, code.q

    def watched(tracks, auxiliaries, syndromes, m):
        voters = [
            -syndromes.discrepancy(track, m)
            for i, track in enumerate(tracks)
            if syndromes.is_unknown(m) and m - track.order >= auxiliaries[(m - i) % q].mark
        ]
        step(tracks, auxiliaries, syndromes, m)
        heads = Counter(map(int, voters))
        right = heads.pop(int(syndromes[np.array(m)]), 0)
        if heads:
            seen.add(traits.SPLIT_VOTE)
            if right <= max(heads.values()):
                seen.add(traits.TIED_VOTE if right == max(heads.values()) else traits.LOST_VOTE)

    with monkeypatch.context() as patch:
        patch.setattr(koetter, "step", watched)
        syndromes = koetter.Syndromes(code, code.syndromes(errors))
        tracks = koetter.locators(code, syndromes, code.points[:0], code.t)
    return seen, sorted(tracks, key=lambda track: track.order)


def is_flat(code, track, point):
    """Whether f′ is 0 there, for f′ = ∂f/∂x + x^q·∂f/∂y."""
    (x, y), slope = point, code.field(0)
    exponents = koetter.exponents(code.q, track.order - np.arange(len(track.terms)))
    for term, a, b in zip(track.terms, *exponents, strict=True):
        if a > 0:
            slope += int(a) * term * x ** (a - 1) * y**b
        if a >= 0 and b > 0:
            slope += int(b) * term * x ** (a + code.q) * y ** (b - 1)
    return slope == 0


def test_votes_and_double_roots_are_those_that_koetter_meets(monkeypatch):
    for errors, names in found(CODE):
        votes, tracks = watch_koetter(CODE, errors, monkeypatch)
        assert votes == names & VOTES
        points = CODE.points[np.asarray(errors) != 0]
        for count, name in enumerate(DOUBLE_ROOTS, start=1):
            flat = (all(is_flat(CODE, track, at) for track in tracks[:count]) for at in points)
            assert any(flat) == (name in names)


def test_the_syndromes_that_are_said_to_vanish_do():
    a, b = np.array([(a, b) for a in range(6) for b in range(4) if a < CODE.row_checks[b]]).T
    parts = {traits.FIRST_ROW: b == 0, traits.FIRST_COLUMN: a == 0}
    parts[traits.LOW_ORDERS] = np.argsort(4 * a + 5 * b)[: CODE.t - 1]
    for errors, names in found(CODE):
        assert 0 < np.count_nonzero(np.asarray(errors)) <= CODE.t
        syndromes = np.asarray(CODE.syndromes(errors))
        silent = {name for name, part in parts.items() if not syndromes[part].any()}
        assert silent == names & parts.keys()


def test_a_column_has_the_syndromes_of_one_point_off_the_curve():
    errors = next(errors for errors, names in found(CODE) if traits.OFF_THE_CURVE in names)
    syndromes = CODE.syndromes(errors)  # S(0,0) to S(0,3), and then S(1,0)
    value, y, x = syndromes[0], syndromes[1] / syndromes[0], syndromes[4] / syndromes[0]
    monomials = [x**a * y**b for a in range(6) for b in range(4) if a < CODE.row_checks[b]]
    assert syndromes.tolist() == [int(value * each) for each in monomials]
    assert y**4 + y != x**5


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_usual_code_shows_what_the_regression_counts_on(seed):
    names = set().union(*(names for _, names in found(CODE, seed)))
    assert names >= {traits.TIED_VOTE, traits.DOUBLE_ROOT, traits.OFF_THE_CURVE}
    assert names >= {traits.LOW_ORDERS, traits.FIRST_ROW, traits.FIRST_COLUMN}


@pytest.mark.parametrize("code", [HermitianCode(2, k=7), HermitianCode(2, m=4, n=6)], ids=str)
def test_a_weak_code_can_reach_only_the_point_off_the_curve(code):
    assert [names for _, names in found(code)] == [{traits.OFF_THE_CURVE}]
