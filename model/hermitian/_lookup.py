"""Algorithm 2 and Lemma 2 rearranged for batches: one table look-up yields a row of products."""

from functools import cached_property

import numpy as np

from hermitian import staircase
from hermitian._tables import Symbols, Tables

# Words go through in groups whose shift registers, about this many symbols, stay in cache.
_GROUP_SYMBOLS = 1 << 19


class LookupCoder:
    """Encodes, and computes syndromes, for arrays of shape (N, k) and (N, n)."""

    def __init__(self, tables: Tables, row_checks: staircase.RowChecks, n: int) -> None:
        self._tables = tables
        self._q = tables.q
        self._row_checks = row_checks
        self._parity_counts = staircase.parity_counts(row_checks)[-n // tables.q :]
        self._rows = np.arange(self._parity_counts[-1])  # the rows of r̃ that have a check
        self._group = max(16, _GROUP_SYMBOLS // (self._q * row_checks[0]))
        # By whether the column is the last: the rows of A or A′, and their tables of multiples.
        self._matrices = dict(zip((False, True), tables.matrices[:, self._rows], strict=True))
        self._transforms = {last: tables.multiples(a.T) for last, a in self._matrices.items()}
        self._solvers: dict[tuple[int, bool], Symbols] = {}

    def encode(self, messages: Symbols) -> Symbols:
        q, columns = self._q, len(self._parity_counts)
        words = np.empty((len(messages), columns, q), self._tables.dtype)
        for start in range(0, len(messages), self._group):
            group = slice(start, start + self._group)
            self._encode_into(words[group], messages[group])
        return words.reshape(len(messages), columns * q)

    def syndromes(self, words: Symbols) -> Symbols:
        is_check = staircase.checked(self._row_checks)[self._rows, : self._row_checks[0]].T
        result = np.empty((len(words), sum(self._row_checks)), self._tables.dtype)
        for start in range(0, len(words), self._group):
            group = slice(start, start + self._group)
            result[group] = self._power_sums(words[group]).transpose(0, 2, 1)[:, is_check]
        return result

    def _encode_into(self, words: Symbols, messages: Symbols) -> None:
        """Each row of r̃ is divided by Π(1 − z/ξ_a) over all its roots, ξ₀ included.

        The quotient is then a running sum at ξ₀. It only decays by 1/ξ₀ while the row emits its
        cyclic parity, and a multiple of it is the extension symbol.
        """
        tables, q, rows = self._tables, self._q, self._rows
        feedback, decay, extension = self._row_constants
        registers = np.zeros((len(words), len(rows), feedback.shape[1]), tables.dtype)
        earlier = np.empty_like(registers)
        quotient = np.zeros((len(words), len(rows)), tables.dtype)
        offsets = np.tile(rows * tables.order, (len(words), 1))
        taken = 0
        for index, count in enumerate(self._parity_counts):
            last = index == len(self._parity_counts) - 1
            column = np.zeros((len(words), q), tables.dtype)
            column[:, : q - count] = messages[:, taken : taken + q - count]
            taken += q - count
            head = registers[:, :, 0].copy()
            if count:
                factors = (extension if last else decay)[:count].astype(np.intp)
                known = tables.product.take(factors * tables.order + quotient[:, :count])
                if not last:
                    tables.add_to(known, head[:, :count])
                self._solve(column, known, last)
            words[:, index] = column
            quotient = tables.subtract(tables.combine(self._transforms[last], column), head)
            registers[:, :, 0] = 0
            registers, earlier = earlier, registers
            # Nothing wraps, but in its default mode `take` fills `out` through a copy.
            feedback.take(quotient + offsets, axis=0, out=registers, mode="wrap")
            tables.add_to(registers.ravel()[:-1], earlier.ravel()[1:])

    def _solve(self, column: Symbols, known: Symbols, last: bool) -> None:
        """Fill the column's parity rows so that A·column starts with `known`."""
        tables, count = self._tables, known.shape[1]
        if (count, last) not in self._solvers:
            minor = self._matrices[last][:count, -count:]
            self._solvers[count, last] = tables.multiples(tables.invert(minor).T)
        if count < self._q:
            image = tables.combine(self._transforms[last][:-count], column)
            known = tables.subtract(known, image[:, :count])
        column[:, -count:] = tables.combine(self._solvers[count, last], known)

    @cached_property
    def _row_constants(self) -> tuple[Symbols, Symbols, Symbols]:
        """For each row: the multiples of its taps, 1/ξ₀, and the extension symbol's factor."""
        tables, rows = self._tables, self._rows
        checks = np.array(self._row_checks)[rows]
        decay = tables.power(-rows * (self._q + 1))
        divisors = np.zeros((len(rows), checks[0] + 1), tables.dtype)
        divisors[:, 0] = 1
        extension = tables.negative[decay]
        for exponent in range(checks[0]):
            active = checks > exponent
            nodes = tables.product[decay[active], tables.power(-exponent)]
            lower = tables.product[nodes[:, None], divisors[active, :-1]]
            divisors[active, 1:] = tables.subtract(divisors[active, 1:], lower)
            if exponent:
                factor = tables.subtract(tables.power(0), tables.power(-exponent))
                extension[active] = tables.product[factor, extension[active]]
        return tables.multiples(divisors[:, 1:]).reshape(-1, checks[0]), decay, extension

    def _power_sums(self, words: Symbols) -> Symbols:
        """S(a,b) at [word, b, a], for every a below ρ₀."""
        tables, q, rows = self._tables, self._q, self._rows
        columns = words.reshape(len(words), len(self._parity_counts), q)
        exponents = np.arange(self._row_checks[0])
        sums = np.zeros((len(words), len(rows), len(exponents)), tables.dtype)
        for index in range(q * q - columns.shape[1], q * q - 1):
            transformed = tables.combine(self._transforms[False], columns[:, index - q * q])
            scales = tables.power(index * (q + 1) * rows).astype(np.intp)
            scaled = tables.product.take(transformed + scales * tables.order)
            powers = tables.power(index * exponents)
            if scaled.size < tables.order:  # too few symbols to repay a table for this column
                tables.add_to(sums, tables.product[scaled[:, :, None], powers])
            else:
                tables.add_to(sums, tables.multiples(powers[None])[0].take(scaled, axis=0))
        tables.add_to(sums[:, :, 0], tables.combine(self._transforms[True], columns[:, -1]))
        return sums
