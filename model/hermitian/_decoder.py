"""Decoding in batches: the kernels propose a correction, and its syndromes decide."""

import numpy as np
from numpy.typing import NDArray

from hermitian import staircase
from hermitian._coder import BatchCoder
from hermitian._kernels import correcting, locating
from hermitian._kernels.field import ROW_STEP, field_of
from hermitian._kernels.locating import Plan
from hermitian._kernels.running import Kernel
from hermitian._kernels.threads import in_parts
from hermitian._tables import Integers, Symbols, Tables

KERNEL = Kernel(correcting.correct_words, patience=1 << 14)
_PART_SYMBOLS = 1 << 17  # for one thread at a time


def _plan(tables: Tables, row_checks: staircase.RowChecks) -> Plan:
    q, distance = tables.q, staircase.order_bound(row_checks)
    # Ω reads syndromes up to q² − q − 1 past its locator's order, which is below `limit`.
    margins = np.maximum(staircase.last_orders(q)[: (distance + 1) // 2], q * q - q - 1)
    limit = distance + q * q
    orders = np.arange(limit + margins[-1])
    a = (orders - orders % q * (q + 1)) // q
    sources = np.select([a < 0, a < q * q], [locating.GAP, locating.UNKNOWN], locating.REPEATED)
    checked = staircase.pole_orders(q).T[staircase.checked(row_checks).T]
    places = np.flatnonzero(checked < len(orders))
    sources[checked[places]] = places

    powers = np.zeros((q * q + limit // q + q + 1, max(ROW_STEP, q * q)), tables.dtype)
    powers[:, : q * q - 1] = tables.power(np.outer(np.arange(len(powers)), np.arange(q * q - 1)))
    nodes = tables.matrices.transpose(0, 2, 1).copy()
    known = int(orders[sources == locating.UNKNOWN].min(initial=len(orders)))
    return Plan(q, distance, known, sources, margins, tables.points, powers, nodes, tables.prime)


class BatchDecoder:
    def __init__(self, row_checks: staircase.RowChecks, coder: BatchCoder) -> None:
        self._field, self._plan = field_of(coder.tables), _plan(coder.tables, row_checks)
        self._syndromes = coder.syndromes

    def corrections(
        self, words: Symbols, erased: NDArray[np.bool_] | None, jobs: int | None
    ) -> tuple[Integers, Integers, Symbols]:
        """Each word's count of errors; then the damaged words, and what they become."""
        erased = np.zeros((len(words), 0), bool) if erased is None else erased
        slack = self._plan.distance - 1 - np.count_nonzero(erased, axis=1)
        syndromes = self._syndromes(words, jobs)
        counts = np.where(slack < 0, -1, 0)
        damaged = np.flatnonzero(syndromes.any(axis=1) & (slack >= 0))
        found, unsure = words[damaged], np.arange(len(damaged))
        for hasty in (True, False):
            if len(chosen := damaged[unsure]):
                batch = found if hasty else words[chosen]
                number = self._propose(batch, erased[chosen], syndromes[chosen], hasty, jobs)
                right = (number >= 0) & (2 * number <= slack[chosen])
                right &= ~self._syndromes(batch, jobs).any(axis=1)
                counts[chosen] = np.where(right, number, -1)
                if not hasty:
                    found[unsure] = batch
                unsure = unsure[~right & (number != correcting.OUT_OF_REACH)]
        failed = counts[damaged] < 0
        found[failed] = words[damaged[failed]]
        return counts, damaged, found

    def _propose(
        self,
        words: Symbols,
        erased: NDArray[np.bool_],
        syndromes: Symbols,
        hasty: bool,
        jobs: int | None,
    ) -> Integers:
        """Change the words in place, and return each one's count."""
        plan, counts = self._plan, np.zeros(len(words), np.intp)
        compiled = KERNEL.pays(len(words) * plan.q**3)
        run = KERNEL if compiled else KERNEL.plain

        def job(part: slice) -> None:
            room = locating.new_tracks(plan), correcting.new_polynomials(plan)
            batch = words[part], erased[part], syndromes[part], counts[part]
            run(self._field, plan, *room, *batch, hasty)

        in_parts(job, len(words), _PART_SYMBOLS // plan.q**3, jobs if compiled else 1)
        return counts
