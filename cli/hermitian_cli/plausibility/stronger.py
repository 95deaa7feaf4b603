"""Words of a stronger code than the options name. They are codewords, but of other messages."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode, staircase
from hermitian.staircase import RowChecks
from hermitian_cli.files.formats import Integers, Words
from hermitian_cli.plausibility import FALSE_ALARM

_SAMPLE_BITS = 48  # of evidence from one more check
_MAJORITY = 0.75  # a weak code miscorrects some words, so a check need not hold in all


class StrongerCode:
    """Keeps a few codewords, and tries on them the checks that the code does not have.

    A random message passes each of those with the chance 1/q². Orderly data passes some for
    reasons of its own, and the methods say how that is left out.
    """

    def __init__(self, code: HermitianCode) -> None:
        self._code, self._columns = code, code.n // code.q
        self._wanted = math.ceil(_SAMPLE_BITS / math.log2(code.field.order))
        self._sample: dict[bytes, Words] = {}

    def see(self, words: Words, good: NDArray[np.bool_]) -> None:
        """A counter or a cycle tells nothing, nor does a word with only zeros before the parity."""
        if len(self._sample) == self._wanted:
            return
        head = self._code.q * max(1, self._columns - self._code.row_checks[0])
        rows = np.flatnonzero(good & words[:, :head].any(axis=1))
        for row in rows[:: max(1, len(rows) // self._wanted)]:
            if len(self._sample) < self._wanted and self._orderliness(words[row]) < 1:
                self._sample[self._direction(words[row])] = words[row].copy()

    def _orderliness(self, word: Words) -> float:
        """The largest share of equal steps between message symbols that lie equally far apart."""
        message, order = np.trim_zeros(word[self._code.info_positions]), self._code.field.order
        lags = range(1, min(len(message) // 4, 4 * self._code.q) + 1)
        steps = ((message[lag:].astype(int) - message[:-lag]) % order for lag in lags)
        return max((np.bincount(each).max() / len(each) for each in steps), default=0)

    def _direction(self, word: Words) -> bytes:
        """The same for all multiples of a word, which pass the same checks and count as one."""
        logs = np.argsort(np.asarray(self._code.curve.alphas))[word[word > 0]]
        return (word > 0).tobytes() + ((logs - logs[0]) % (self._code.field.order - 1)).tobytes()

    def _passes(self, more: int) -> Integers:
        """How many words pass each check, at [b, a], for `more` checks past the code's own."""
        code, q = self._code, self._code.q
        checks = [min(count + more, self._columns) for count in code.row_checks]
        checks[-1] = min(checks[-1], self._columns - 1)  # a code must keep a message symbol
        wider = HermitianCode(q, row_checks=checks, n=code.n, poly=int(code.field.irreducible_poly))
        zeros = np.asarray(wider.syndromes(np.array([*self._sample.values()]))) == 0
        passes = np.zeros((q, q * q), np.int64)
        passes.T[staircase.checked(wider.row_checks).T] = zeros.sum(axis=0)
        return passes

    def _satisfied(self, passes: Integers) -> RowChecks:
        """The largest staircase of checks that hold."""
        holds = passes >= _MAJORITY * len(self._sample)
        return tuple(np.minimum.accumulate(holds.cumprod(axis=1).sum(axis=1)).tolist())

    def _candidates(self, found: RowChecks) -> Iterator[tuple[str, RowChecks, int]]:
        """The strongest code of each kind within `found`, and how many of that kind are as near."""
        q, n = self._code.q, self._code.n
        m = int(staircase.pole_orders(q)[~staircase.checked(found)].min()) - 1
        checks = staircase.from_m(q, m)
        yield f"--k {n - sum(checks)}", checks, 1
        if (distance := staircase.order_bound(found)) > 1:
            yield f"--distance {distance}", staircase.from_distance(q, distance), 1
        if max(map(self._orderliness, self._sample.values())) <= 0.5:  # order gives odd shapes
            others = math.comb(sum(found) - sum(self._code.row_checks) + q - 1, q - 1)
            yield f"--row-checks {','.join(map(str, found))}", found, others

    def _log_chance(self, checks: RowChecks, found: RowChecks, passes: Integers) -> float:
        """Of random words passing these checks as often.

        A row that holds well past them, or to its end, counts for nothing. That comes from the
        data: if symbols come in pairs, for example, then the sum of each column is zero.
        If most rows hold well past them, the others count for nothing either.
        """
        q, words, order = self._code.q, len(self._sample), self._code.field.order
        more = staircase.checked(checks) & ~staircase.checked(self._code.row_checks)
        past = np.subtract(found, checks) > 1
        if 2 * past.sum() > q:
            return 0
        end = self._columns - 1 if q > 2 else self._columns
        more[past | (np.array(found) >= end)] = False
        return sum(
            math.log(math.comb(words, each)) - each * math.log(order) for each in passes[more]
        )

    def verdict(self) -> str | None:
        own = self._code.row_checks
        if not self._sample or self._satisfied(self._passes(1)) == own:
            return None
        found = self._satisfied(passes := self._passes(self._columns))
        guesses = [
            (self._log_chance(checks, found, passes) + math.log(others), rank, option, checks)
            for rank, (option, checks, others) in enumerate(self._candidates(found))
            if all(np.greater_equal(checks, own))
        ]
        log_chance, _, option, checks = min(guesses, default=(0, 0, "", own))
        if log_chance > math.log(FALSE_ALARM / 3):  # each kind of code may give a false alarm
            return None
        return (
            f"the words satisfy {sum(checks)} checks, but this code has only {sum(own)}, so its "
            f"messages are probably not those that were sent; the likely code has {option}"
        )
