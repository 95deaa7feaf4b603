"""The key-equation solver's model: Kötter's algorithm. It spawns each track only when that is
needed, and only probes once it has settled.

As in the hardware, a *job* first cancels the discrepancy that its track had at the step before,
and then measures the one at this step.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.twin.field import Array, field_of


class Kind(Enum):
    """What a round does for its tracks."""

    TEST = auto()  # cancels, and measures
    FLUSH = auto()  # only cancels
    PROBE = auto()  # only measures
    BIRTH = auto()  # spawns the newest track as y times the one before it
    CHILD = auto()  # brings that track up to the round in which it was spawned
    VOTE = auto()  # counts their votes
    REWIND = auto()  # returns to a probe that did not give zero
    ERASE = auto()  # cancels the values at one erased point, and measures those at the next
    SHIFT = auto()  # multiplies one locator by x or by y, and measures its value again


class Job(NamedTuple):
    """`top` is the locator's top level after it."""

    top: int
    measures: bool = False
    grows: bool = False


class Round(NamedTuple):
    """`jobs` has each track that the round visits, with None if that has no work. The `step` of a
    round for an erasure is its position, or n after the last."""

    kind: Kind
    step: int
    jobs: dict[int, Job | None]


class Located(NamedTuple):
    """There are no `locators` if it `found` too many errors. `syndromes` are by order.
    `tops` has the top level of each track."""

    locators: list[Array]
    found: int
    syndromes: Array
    rounds: list[Round]
    tops: list[int]


@dataclass
class _Auxiliary:
    """An earlier locator, the inverse of its discrepancy, and the level of the mark c."""

    mark: int
    terms: Array = field(default_factory=lambda: np.zeros(0, np.intp))
    inverse: int = 0


def discrepancy(sizes: Sizes, locator: Array, syndromes: Array, m: int) -> int:
    """The syndrome of f times the monomial that raises its order to m. Below order 0 it is 0."""
    q, shift = sizes.q, m - len(locator) + 1
    terms = np.arange(max(-shift, 0), len(locator))
    orders = terms + shift
    wraps = (terms % q + shift % q >= q) & (orders >= q * q - 1)  # y^q = x^(q+1) + y
    window = syndromes[orders] ^ syndromes[(orders - q * q + 1) * wraps] * wraps
    return int(field_of(sizes.code).dot(locator[terms], window))


def by_order(sizes: Sizes, checked: Array, count: int) -> Array:
    """So many syndromes from [a, b]. A gap has 0, and so has one that is still unknown."""
    level, b = np.divmod(np.arange(count), sizes.q)
    a = np.array([*map(sizes.folded, np.maximum(level - b, 0).tolist())])
    return checked[np.minimum(a, len(checked) - 1), b] * ((level >= b) & (a < len(checked)))


class _Run:
    def __init__(self, sizes: Sizes, checked: Array, erasures: int) -> None:
        self.sizes, self.q, self.field = sizes, sizes.q, field_of(sizes.code)
        self.syndromes = by_order(sizes, checked, 1 << sizes.order_bits)
        self.locators: list[Array] = [np.ones(1, np.intp)]
        self.auxiliaries = [_Auxiliary(j) for j in range(self.q)]
        self.measured: dict[int, int] = {}  # the discrepancy of each track that last had work
        self.found = self.frontier = self.extent = 0
        self.radius = (sizes.code.d - 1 - erasures) // 2
        self.rounds: list[Round] = []

    def _order(self, track: int) -> int:
        is_active = track < len(self.locators)
        return len(self.locators[track]) - 1 if is_active else track * (self.q + 1)

    def _weight(self, track: int, m: int) -> int | None:
        """None if the track is idle at this step."""
        level, j = divmod(m - self._order(track), self.q)
        return level - self.auxiliaries[j].mark + 1 if level >= j else None

    def _top(self, track: int) -> int:
        return self._order(track) // self.q

    def located(self, locators: list[Array], m: int) -> Located:
        tops = [*map(self._top, range(len(self.locators)))]
        return Located(locators, self.found, self.syndromes[:m], self.rounds, tops)

    def _measure(self, track: int, m: int) -> int:
        return discrepancy(self.sizes, self.locators[track], self.syndromes, m)

    def _shift(self, track: int, order: int, position: int) -> int:
        """Multiply by the monomial of this order, and give the new value at the position."""
        self.locators[track] = np.pad(self.locators[track], (order, 0))
        self.rounds.append(Round(Kind.SHIFT, position, {track: Job(self._top(track))}))
        return int(self.field.at(self.locators[track], np.array([position]))[0])

    def erase(self, position: int) -> None:
        """The *pivot* is the least locator that is not zero at the point. It is multiplied by x,
        and its child by y, and then all locators take away a multiple of what it was."""
        q, field, locators = self.q, self.field, self.locators
        self.visit_all(position)
        values = [int(field.at(each, np.array([position]))[0]) for each in locators]
        track = min(np.flatnonzero(values).tolist(), key=self._order)
        pivot, inverse = locators[track], field.inverses[values[track]]
        values[track] = self._shift(track, q, position)
        self.extent = max(self.extent, len(pivot) - 1)
        if track == len(locators) - 1 < q - 1:
            locators.append(pivot)
            values.append(self._shift(track + 1, q + 1, position))
        for locator, value in zip(locators, values, strict=True):
            if value:
                locator[: len(pivot)] ^= field.products[field.products[value, inverse], pivot]

    def visit_all(self, position: int) -> None:
        jobs = {track: Job(self._top(track)) for track in range(len(self.locators))}
        self.rounds.append(Round(Kind.ERASE, position, {**jobs}))

    def _cancel(self, track: int, m: int, mu: int, weight: int) -> None:
        q, old = self.q, self.locators[track]
        level, j = divmod(m - self._order(track), q)
        auxiliary, products = self.auxiliaries[j], self.field.products
        new = self.locators[track] = np.pad(old, (q * max(weight, 0), 0))
        terms = new[q * max(-weight, 0) :][: len(auxiliary.terms)]
        terms ^= products[products[mu, auxiliary.inverse], auxiliary.terms]
        if weight > 0:
            self.auxiliaries[j] = _Auxiliary(level + 1, old, self.field.inverses[mu])
            self.found, self.frontier = self.found + weight, max(self.frontier, q * level + j)
            self.extent = max(self.extent, len(new) - 1 - q)

    def work(self, kind: Kind, m: int, mus: dict[int, int], *, measures: bool) -> None:
        """A round for the tracks in `mus`, and the spawns that follow if the newest one grows."""
        newest, jobs = len(self.locators) - 1, dict[int, Job | None]()
        parent = self.locators[newest]
        for track, mu in sorted(mus.items()):
            weight = self._weight(track, m - 1) if mu else None
            has_work = measures and self._weight(track, m) is not None
            if weight is not None:
                self._cancel(track, m - 1, mu, weight)
            if has_work:
                self.measured[track] = self._measure(track, m)
            job = Job(self._top(track), has_work, grows=(weight or 0) > 0)
            jobs[track] = job if has_work or weight is not None else None
        self.rounds.append(Round(kind, m, jobs))
        if len(self.locators[newest]) > len(parent):
            self._spawn(m, parent, mus[newest], measures)

    def _spawn(self, m: int, parent: Array, mu: int, measures: bool) -> None:
        child = len(self.locators)
        if child < self.q and self.found <= self.radius:
            self.locators.append(np.pad(parent, (self.q + 1, 0)))
            self.rounds.append(Round(Kind.BIRTH, m, {child: Job(child)}))
            self.work(Kind.CHILD, m, {child: mu}, measures=measures)

    def vote(self, m: int) -> None:
        """Boyer and Moore's majority. A track that is not active votes as the newest one does."""
        leader = lead = 0
        for track in range(self.q):
            if (weight := self._weight(track, m) or 0) > 0:
                mu = self.measured[min(track, len(self.locators) - 1)]
                lead += weight if mu == leader else -weight
                leader, lead = (mu, -lead) if lead < 0 else (leader, lead)
        self.syndromes[m] = leader
        self.measured = {track: mu ^ leader for track, mu in self.measured.items()}
        self.rounds.append(Round(Kind.VOTE, m + 1, dict.fromkeys(range(self.q))))

    def probe(self, m: int, *, every_track: bool) -> bool:
        """Whether the locators agree with S_m. One that is unknown is taken from them."""
        active = len(self.locators)
        tracks = range(active) if every_track else [min(m % self.q, active - 1)]
        jobs = {i: None if self._weight(i, m) is None else Job(self._top(i)) for i in tracks}
        self.rounds.append(Round(Kind.PROBE, m, jobs))
        mus = [self._measure(track, m) for track in tracks if jobs[track]]
        if self.sizes.is_unknown(m):
            self.syndromes[m] = mus.pop()
        if any(mus):
            self.rounds.append(Round(Kind.REWIND, m, {}))
        return not any(mus)


def locate(sizes: Sizes, checked: Array, erased: Sequence[int] = ()) -> Located:
    run, q, m = _Run(sizes, checked, len(erased)), sizes.q, 0
    for position in erased:
        run.erase(position)
    if len(erased):
        run.visit_all(sizes.code.n)
    is_testing = probe_failed = False
    while run.found <= run.radius:
        active, is_unknown = len(run.locators), sizes.is_unknown(m)
        checks_curve = m // q - m % q > q and m <= sizes.curve_step(run.frontier)
        is_settled = m > sizes.settling_step(run.frontier, run.extent) and not probe_failed
        mus, run.measured = run.measured, {}
        if not is_settled or (is_unknown and checks_curve):
            waking = {m % q} & {*range(active)} if is_testing else range(active)
            run.work(Kind.TEST, m, dict.fromkeys(waking, 0) | mus, measures=True)
            if is_unknown and run.found <= run.radius:
                run.vote(m)
            m, is_testing, probe_failed = m + 1, True, False
        elif is_testing:
            run.work(Kind.FLUSH, m, mus, measures=False)
            is_testing = False
        elif m > sizes.final_step(run.frontier, run.extent):
            return run.located(run.locators, m)
        else:
            probe_failed = not run.probe(m, every_track=checks_curve)
            if not probe_failed:
                m += 1
    return run.located([], m)
