"""The decoder's cycle-count model: the most clocks that each phase takes, for any input."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from hermitian_hdl.decoder.schedule import DECIDED, DRAIN_CLOCKS, IN_HAND, LEAD_CLOCKS
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.vote import vote_clocks

_ROUND = LEAD_CLOCKS + IN_HAND + DRAIN_CLOCKS  # besides its jobs
_INTAKE = 8  # covers the clocks from a column's last beat until a full buffer stops the input
_SLACK = 16  # covers a stage's own pipeline and handshakes, apart from what grows with q


@dataclass(frozen=True)
class Clocks:
    """A job takes a clock for each level of its longest track, and one more.

    Track i has at most a_i + i + 1 levels, where the a_i add up to the errors found. Before the
    step m = i(q + 1) it has one. No order exceeds m + q, and at most one error is found for each
    monomial up to the order m.
    """

    sizes: Sizes

    def _lengths(self, total: int, longest: int) -> Iterator[int]:
        """The slots' levels at their most uneven, if the tracks have `total` between them."""
        spare = total - self.sizes.q
        for _ in range(self.sizes.slots):
            extra = min(spare, longest - 1)
            spare -= extra
            yield 1 + extra

    @cached_property
    def stepping(self) -> int:
        sizes, q, found = self.sizes, self.sizes.q, 0
        clocks = _ROUND + 2 * sizes.slots
        for m in range(sizes.last_step + 1):
            found = min(found + (m // q >= m % q), sizes.code.t)
            started = min(m // (q + 1), q - 1)
            total, longest = found + q + started * (started + 1) // 2, min(m // q + 1, sizes.degree)
            clocks += _ROUND + sizes.slots + sum(self._lengths(total, longest + 1))
        return clocks

    @cached_property
    def voting(self) -> int:
        sizes, q = self.sizes, self.sizes.q
        orders = (divmod(m, q) for m in range(sizes.last_step + 1))
        checks = sizes.code.row_checks
        unknown = sum(top >= b and sizes.folded(top - b) >= checks[b] for top, b in orders)
        return unknown * (LEAD_CLOCKS + DECIDED + sizes.slots + vote_clocks(sizes))

    @property
    def _search_job(self) -> int:
        return (max(self.sizes.degree, self.sizes.q - 1) | 1) + 1

    @property
    def _terms(self) -> int:
        return self.sizes.degree + self.sizes.q + 1

    @property
    def copying(self) -> int:
        return self.sizes.q * (_ROUND + self.sizes.slots * (self._search_job + 1))

    @cached_property
    def evaluating(self) -> int:
        """The term of x^a skips a − q levels. A word with too many errors skips this phase, which
        more than makes up for the length of its last step."""
        sizes, q = self.sizes, self.sizes.q
        lengths = self._lengths(sizes.code.t + q * (q + 1) // 2, sizes.degree + 1)
        jobs = (max(n - max(a - q, 0), 1) + 1 for n in lengths for a in range(self._terms))
        return q * (_ROUND + sum(jobs))

    @property
    def searching(self) -> int:
        sizes = self.sizes
        return sizes.columns * sizes.q // sizes.engines * self._search_job + 2 * sizes.q + _SLACK

    @property
    def valuing(self) -> int:
        sizes = self.sizes
        return sizes.code.t * sizes.slots * self._terms + sizes.units + _SLACK

    @property
    def receiving(self) -> int:
        return self.sizes.code.n + self.sizes.q + _SLACK

    @property
    def _finishing(self) -> int:
        return self.copying + max(self.searching, self.evaluating) + self.valuing

    @property
    def per_word(self) -> int:
        """The longest that a word keeps any stage from the next word."""
        locating = self.stepping + self.voting + self.copying + self.evaluating
        return max(locating, self._finishing, self.valuing + self.receiving) + _SLACK

    @property
    def empty_latency(self) -> int:
        """From a word's first beat in until its first beat out, if it finds the core empty."""
        return self.receiving + self.stepping + self.voting + self._finishing + _SLACK

    @property
    def latency(self) -> int:
        """The same behind other words. They may fill every bay, and short ones the intake too."""
        ahead = self.sizes.bays + _INTAKE // self.sizes.code.n
        return self.empty_latency + ahead * self.per_word
