"""Which words the test `long_run` sends, and how they are framed."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product, starmap

import numpy as np

from hermitian_hdl import Design
from hermitian_hdl.decoder.timing.load import lone_latency
from hermitian_interface import Interface
from hermitian_regress.plain_bench import Frame
from hermitian_testbench.hard_words import patterns
from hermitian_testbench.hard_words.search import hard_errors
from hermitian_testbench.kinds.decoder import cosets
from hermitian_testbench.reference import Reference

_CLOCKS = 5_000_000  # if every word had t errors, and were alone in the core
_FEWEST_WORDS, _MOST_WORDS = 24, 6000
_RESETS, _SHORT_FRAMES, _MARKED = 0.04, 0.03, 0.7  # of the words
_LARGEST_Q_FOR_BITS = 8
_STORMS = 4  # one in so many stretches is a storm
_MOST_EFFORT = 4  # of the search for hard words


def _errors(design: Design, rng: np.random.Generator) -> Iterator[list[int]]:
    """Structured and random patterns, many of them at the edge of the reach."""
    code = design.code
    while True:
        for _ in range(2 * design.with_erasures):
            yield from patterns.with_erasures(code, int(rng.integers(1 << 32)))
        yield from patterns.structured(code, int(rng.integers(1 << 32)))
        for weight in (0, 0, code.t, code.t, code.t + 1, *rng.integers(code.t + 3, size=7)):
            values = rng.integers(1, code.field.order, code.n)
            yield (values * (rng.permutation(code.n) < weight)).tolist()


def _special_errors(interface: Interface) -> Iterable[Sequence[int]]:
    """Every syndrome if there are few. Otherwise each bit of each syndrome alone, since a decoder
    that overlooked one would take that word for clean."""
    if interface.q == 2:
        return cosets(interface)
    checks = sum(interface.row_checks) if interface.q <= _LARGEST_Q_FOR_BITS else 0
    return starmap(
        Reference(interface).word_with_syndrome, product(range(checks), range(interface.width))
    )


def frames(design: Design, seed: int) -> Iterator[Frame]:
    """Codewords with errors. The special and the hard ones come last, and no reset drops them.

    A core that never stalls would give up most words of a stream. So it gets some storms, and
    otherwise a few words at a time.
    """
    code, bays, rng = design.code, design.plan.bays, np.random.default_rng(abs(seed))
    latency = lone_latency(code, design.unroll, max(code.t, 1))
    fitting = _CLOCKS // latency
    usual = [*islice(_errors(design, rng), min(max(fitting, _FEWEST_WORDS), _MOST_WORDS))]
    hard = hard_errors(code, abs(seed), min(max(len(usual) // 100, 1), _MOST_EFFORT))
    plain: list[tuple[Sequence[int], Sequence[str]]]
    plain = [(errors, ()) for errors in (*usual, *_special_errors(design.interface))]
    errors, traits = zip(*plain, *hard, strict=True)
    codewords = code.encode(code.field.Random((len(errors), code.k), seed=rng))
    for number, word in enumerate((np.asarray(codewords) ^ errors).tolist()):
        may_spoil, reset_at = number < len(usual), None
        is_short = may_spoil and rng.random() < _SHORT_FRAMES
        length = int(rng.integers(1, code.n)) if is_short else code.n
        if is_short and rng.random() < 0.5:  # near the most that can be restored
            length = max(code.n - int(rng.integers(design.plan.most_lost + 1)) - 1, 1)
        in_storm = design.never_stall and number // (2 * bays) % _STORMS == 1
        is_awaited = design.never_stall and not (may_spoil and (in_storm or rng.random() < 0.5))
        if may_spoil and rng.random() < (1 / (2 * bays) if in_storm else _RESETS):
            reset_at, is_awaited = length + rng.geometric(1 / latency), False
        is_marked = is_short or rng.random() < _MARKED
        yield Frame(word[:length], is_marked, is_awaited, reset_at, traits[number])
