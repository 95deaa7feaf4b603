"""A stream of words through the whole decoder, when neither side pauses."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import latencies
from hermitian_hdl.decoder.timing.engine import Clocks
from hermitian_hdl.decoder.twin.field import Array

TO_ENGINE = latencies.DELIVERING + 1  # from a word's syndromes to the solver's start
TO_CORRECTOR = 2  # from a word's descriptor to the corrector's decision
TO_OUTPUT = latencies.SENDING + 2  # from the corrector's decision to its first beat


class Timeline(NamedTuple):
    """The clock of each word's first beat in, and out, and whether it was late."""

    entries: Array
    starts: Array
    late: Array


def checking(sizes: Sizes) -> int:
    """From a word's last beat until its syndromes are known."""
    return sizes.q + latencies.CHECKING + 2


def sending(sizes: Sizes) -> int:
    """The corrector stops at a word's last message symbol."""
    return int(sizes.code.info_positions[-1]) + 1


def timeline(sizes: Sizes, words: Iterable[Clocks | None]) -> Timeline:
    n, engines, walk, delay = sizes.code.n, sizes.engines, sending(sizes), checking(sizes)
    entries, starts, entry = list[int](), list[int](), 0
    ends, used = [-n] * sizes.buffer_slots, [0] * (engines * sizes.results)
    located, finished = [0] * engines, [0] * engines
    for word in words:
        entry = max(entry, ends[-sizes.buffer_slots] - 1)
        checked = entry + n + delay
        due = checked + TO_CORRECTOR
        if word:
            free = located[-engines] if sizes.overlaps else finished[-1] + 2
            found = max(checked + TO_ENGINE, free) + word.locating
            vacant = max(finished[-engines], used[-engines * sizes.results]) + 2
            located.append(max(found, vacant) + word.copying)
            finished.append(located[-1] - 2 + word.finishing)
            due = finished[-1] + 1
        start = max(due, ends[-1])
        entries.append(entry)
        starts.append(start + TO_OUTPUT)
        ends.append(start + walk)
        if word:
            used.append(start + walk + 1)
        entry += n
    return Timeline(np.array(entries), np.array(starts), np.zeros(len(starts), bool))
