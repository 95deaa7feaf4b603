"""The decoder's clocks: on a noisy link, against the damage to a word, and by stage."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks import tables
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.decoder import twin
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.timing import engine
from hermitian_interface.kinds.decoder import LATE
from hermitian_regress.streaming import Stream, Words, compiled
from hermitian_tools import tools


class Damage(NamedTuple):
    """So many `errors` in every word, or else each symbol wrong with the chance `rate`. If
    there are `erasures`, it is they that form any burst."""

    errors: int = 0
    is_burst: bool = False
    rate: float = 0
    erasures: int = 0

    def __str__(self) -> str:
        if self.rate:
            return f"{self.rate:.1%} of the symbols"
        if self.erasures:
            erased = "1 erasure" if self.erasures == 1 else f"{self.erasures} erasures"
            errors = f" and {self.errors} errors" if self.errors else ""
            return f"A run of {erased}" if self.is_burst else erased + errors
        if not self.errors:
            return "None"
        return f"A burst of {self.errors}" if self.is_burst else f"{self.errors} at random"

    def patterns(self, code: HermitianCode, words: int) -> Words:
        """An erasure has the bit above its symbol set."""
        rng, count = np.random.default_rng(self.errors), self.errors + self.erasures
        kinds = np.repeat([2, 1, 0], [self.erasures, self.errors, code.n - count])
        places = np.tile(kinds, (words, 1))
        if self.rate:
            places = rng.random(places.shape) < self.rate
        elif self.is_burst:
            places = np.array([np.roll(row, rng.integers(code.n - count)) for row in places])
        else:
            places = rng.permuted(places, axis=1)
        values = rng.integers(1, code.field.order, places.shape)
        return (places > 0) * values + (places > 1) * code.field.order


_RANDOM = [Damage(count) for count in (0, 1, 8, 20, 60, 115, 196, 197)]
_DAMAGES = [*_RANDOM, *(Damage(count, is_burst=True) for count in (16, 64, 196))]
_WORDS_AN_ENGINE, _WORDS_OF_A_LINK = 4, 500


def scored(play: Callable[[Words], Stream], code: HermitianCode, errors: Words) -> Stream:
    """Raises `ToolError` unless every answer is the model's, or a late word."""
    words = np.asarray(code.encode(code.field.Random((len(errors), code.k), seed=1))) ^ errors
    erased, symbols = np.divmod(words, code.field.order)
    found, (messages, counts) = play(words), code.decode(symbols, erasures=erased > 0, errors=True)
    late = found.counts == LATE
    wanted = np.where(late[:, None], symbols[:, code.info_positions], messages)
    if (found.messages != wanted).any() or (found.counts != counts)[~late].any():
        raise tools.ToolError(f"a decoder for the {code} differs from the model")
    return found


def measure(
    design: Design, damages: Sequence[Damage], links: Sequence[Damage], simulator: str = "verilator"
) -> tuple[list[float], list[list[object]]]:
    """The clocks a word with each of the `damages`, and a row of a table for each link."""
    code, engines, periods, rows = design.code, design.parameters.engines, [], []
    with compiled(design, simulator) as play:
        for damage in damages:
            errors = damage.patterns(code, max(_WORDS_AN_ENGINE * engines, 8))
            gaps = np.diff(scored(play, code, errors).starts[engines - 1 :])
            periods.append(max(gaps.mean(), code.n))  # words that waited may leave closer together
        for link in links:
            _, _, entries, starts, _ = scored(play, code, link.patterns(code, _WORDS_OF_A_LINK))
            period, waits = np.diff(entries[len(entries) // 5 :]).mean(), starts - entries
            stalls = np.count_nonzero(np.diff(entries) > code.n)
            size = f"[{code.n}, {code.k}]"
            rows.append([size, design.unroll, link, period, stalls, waits.mean(), int(waits.max())])
    return periods, rows


def by_stage(sizes: Sizes, damage: Damage, words: int = 8) -> list[float]:
    """The mean clocks of one engine, by the cycle model."""
    rows = []
    for errors in damage.patterns(sizes.code, words):
        decoding = twin.decode(sizes, errors)
        if decoding.located and (clocks := engine.clocks(sizes, decoding)):
            rounds = decoding.located.rounds
            sweeps = sum(-(-rows // sizes.width) for each in rounds for rows in each.rows.values())
            waits, scans = clocks.locating - sweeps, len(decoding.passes)
            rows.append([sweeps, waits, clocks.copying, clocks.finishing, scans])
    return [*np.mean(rows, axis=0)]


def report(jobs: int) -> str:
    code, g709 = HermitianCode(16, k=3584), HermitianCode(16, k=3824, n=4080)
    links = {
        32: [Damage(196)],
        16: [Damage(rate=0.028), Damage(196)],
        2: [Damage(rate=0.005)],
        1: [],
    }
    runs = [(Design(code, "decoder", unroll=u), _DAMAGES, each) for u, each in links.items()]
    runs.append((Design(g709, "decoder", ser=0.0067), [], [Damage(rate=0.0067)]))
    assert all(design.verilog for design, *_ in runs)  # MyHDL cannot convert in two threads
    periods, rows = zip(*tools.in_parallel(lambda run: measure(*run), runs, jobs), strict=True)

    heading = ["Code", "`--unroll`", "Errors", "Clocks a word", "Words that stalled"]
    on_links = tables.table(
        [*heading, "Mean latency", "Longest"], [row for each in rows[::-1] for row in each]
    )
    heading = ["Errors in every word", *(f"`--unroll {unroll}`" for unroll in reversed(links))]
    by_damage = tables.table(heading, zip(_DAMAGES, *periods[-2::-1], strict=True))
    stages = [(each, by_stage(Sizes(code, unroll=16), each)) for each in _DAMAGES if each.errors]
    heading = ["Errors", "Solver, sweeping", "Solver, waiting", "Handover", "Chien search"]
    by_stages = tables.table(
        [*heading, "Locators searched"],
        ([damage, *clocks, f"{scans:.1f}"] for damage, (*clocks, scans) in stages),
    )
    return f"## The decoder's clocks\n\n{on_links}\n{by_damage}\n{by_stages}"
