"""Each stage of the decoder alone, in MyHDL. The stage models supply its inputs and judge its
outputs."""

from functools import cache

import numpy as np
import pytest

from hdl.tests.rig import Rig
from hermitian import HermitianCode
from hermitian_hdl.blocks.stream import Stream
from hermitian_hdl.circuit import literal
from hermitian_hdl.decoder import twin
from hermitian_hdl.decoder.chien_forney import Request, Verdict, chien_forney
from hermitian_hdl.decoder.chien_forney.chien_search import Scan, chien_search
from hermitian_hdl.decoder.chien_forney.evaluator import Supply, evaluator
from hermitian_hdl.decoder.corrector import corrector, reader
from hermitian_hdl.decoder.dispatch import Delivery, Descriptor, dispatch
from hermitian_hdl.decoder.input_stage import Columns, Ending
from hermitian_hdl.decoder.key_equation import Copy, Feed, Handover, Room, solve_key_equation
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.syndromes import syndromes
from hermitian_hdl.decoder.twin.comparison import Comparison, row_of
from hermitian_hdl.decoder.twin.evaluator import evaluator as twin_evaluator
from hermitian_hdl.decoder.word_buffer import word_buffer
from hermitian_hdl.parameters import bits

pytestmark = pytest.mark.slow
CODE = HermitianCode(4, m=23)
SIZES, Q = Sizes(CODE, unroll=6), CODE.q


@cache
def example(count, passes=0):
    """A word with so many errors, of which the last needs so many locators, and its decoding."""
    for seed in range(1000):
        rng, word = np.random.default_rng(seed), np.zeros(CODE.n, int)
        word[rng.choice(CODE.n, count, replace=False)] = rng.integers(1, Q * Q, count)
        decoding = twin.decode(SIZES, word)
        if not passes or any(each.values.any() for each in decoding.passes[passes - 1 :]):
            return word, decoding
    raise AssertionError


def decodings(*examples):
    return [*enumerate(example(*each)[1] for each in examples)]


class Bench(Rig):
    def __init__(self, sizes=SIZES):
        super().__init__(Q, parameters=sizes)
        self.free = self.pipe.under(literal(1, 1))

    def inputs(self, *widths):
        return [self.input(width, None) for width in widths]

    def build(self, stage, *arguments, sizes=SIZES):
        return stage(self.free, *arguments, sizes)

    def from_locator(self):
        """Its outputs, as inputs."""
        half, width = self.basis.half, self.basis.width
        handover = Handover(*self.inputs(1, SIZES.count_width, 1, half), literal(1, 0))
        copy = Copy(*self.inputs(1, half, SIZES.top_width, bits(SIZES.top), Q * width))
        return handover, copy, Feed(*self.inputs(1, SIZES.order_width, width, width, 1))

    def hand_over(self, handover, copy, feed, decoding):
        plain = decoding.by_order
        wrapped = plain ^ np.pad(plain, (Q * Q - 1, 0))[: len(plain)]
        for order, pair in enumerate(zip(plain, wrapped, strict=True)):
            yield zip(feed, (1, order, *map(self.packed, pair), 0), strict=True)
        for track, terms in enumerate(decoding.locators):
            for level in range((top := (len(terms) - 1) // Q) + 1):
                row = self.packed(row_of(terms, level, Q))
                yield zip(copy, (1, track, top, level, row), strict=True)
        found, count = decoding.located.found, len(decoding.locators)
        yield zip(handover[:4], (1, found * (count > 0), not count, max(count - 1, 0)), strict=True)


def until(condition, *pairs):
    for _ in range(2000):
        yield pairs
        if condition():
            return
    raise AssertionError("the stage has stopped")


def require(claims, *subjects):
    claims = [*claims]
    assert [claim for claim in claims if claim.seen != claim.wanted] == []
    assert [each for each in subjects if not any(each in c.subject for c in claims)] == []
    return claims


def test_syndromes():
    bench, examples = Bench(), [(3,), (0,), (CODE.n,)]
    column, load = bench.symbols(Q, time=Q), bench.input(1, None)
    low = literal(1, 0)
    columns, ending = Columns(column, load.timed(Q), low, low, low), Ending(*[low] * 8)
    checked = bench.build(syndromes, columns, ending)
    (issued, _, descriptor), delivery, _ = bench.build(dispatch, columns, checked, [])
    fields = descriptor.needs_engine, descriptor.is_flagged, descriptor.is_late, descriptor.engine

    def script(_):
        for symbols in np.reshape([example(*each)[0] for each in examples], (-1, Q)):
            yield [(column, bench.packed(symbols)), (load, 1)]
            yield from [[]] * (Q - 1)
        yield from [[]] * CODE.n

    found = bench.record([*delivery, issued, *fields], script)
    claims = require(Comparison(SIZES, found).syndromes(delivery, decodings(*examples)[::2]), "S(")
    assert sum(claim.is_last for claim in claims) == 2
    descriptors = [[found.at(wire, clock) for wire in fields] for clock in found.strobes(issued)]
    assert descriptors == [[1, 0, 0, 0], [0, 0, 0, 1], [1, 0, 0, 1]]


@pytest.mark.parametrize("unroll", [1, 6])
def test_key_equation_solver(unroll):
    bench, sizes, words = Bench(), Sizes(CODE, unroll=unroll), decodings((CODE.t,), (CODE.n,), (1,))
    levels = CODE.row_checks[0]
    widths = 1, 1, 1, bits(sizes.queued - 1), bits(levels - 1), bench.basis.half, bench.basis.width
    delivery, ready = Delivery(*bench.inputs(*widths), *[literal(1, 0)] * 2), literal(1, 1)
    handover, copy, feed, _ = bench.build(
        solve_key_equation, delivery, None, Room(ready, ready), sizes=sizes
    )

    def script(found):
        for slot, decoding in words:
            for (a, b), syndrome in np.ndenumerate(decoding.syndromes):
                values = 1, a == b == 0, 0, slot, a, b, bench.packed(syndrome)
                yield zip(delivery[:7], values, strict=True)
        for _ in words:
            yield from until(lambda: found.at(handover.handed))

    found = bench.record([*handover, *copy, *feed], script)
    claims = Comparison(sizes, found).key_equation(handover, copy, feed, words)
    claims = require(claims, "row 0 of locator 2", f"order {sizes.last_check + 1}", "rows")
    assert [claim.seen for claim in claims if claim.is_last] == [0, 1, 0]


def test_evaluator():
    bench, words = Bench(), decodings((CODE.t,), (1,))
    (handover, copy, feed), (wanted, in_use) = bench.from_locator(), bench.inputs(1, bits(Q) + 1)
    supply, stock = bench.build(evaluator, handover, copy, feed, wanted, in_use)

    def script(found):
        for _, decoding in words:
            yield from bench.hand_over(handover, copy, feed, decoding)
            for track in range(len(decoding.locators)):
                is_done = lambda track=track: found.at(stock.evaluators) > track  # noqa: E731
                yield from until(is_done, (wanted, 1), (in_use, track))
            yield from until(lambda: not found.at(stock.evaluating))

    found = bench.record([handover.handed, *supply, *stock], script)
    claims = require(Comparison(SIZES, found).evaluator(handover.handed, supply, stock, words))
    rows = [-(-len(terms) // Q) for _, decoding in words for terms in decoding.locators]
    assert len(claims) == sum(2 * count + Q - 1 for count in rows)


def test_search():
    bench, words = Bench(), decodings((CODE.t, 2))
    ((_, decoding),), level_width = words, bits(SIZES.top + Q - 1)
    scan = Scan(*bench.inputs(1, 1, bits(Q) + 1, bits(SIZES.top)), literal(1, 0))
    (handed,) = bench.inputs(1)
    supply = Supply(*bench.inputs(1, level_width + 2, Q * bench.basis.width))
    narrowed, errors, searching = bench.build(chien_search, scan, supply)

    def script(found):
        yield [(handed, 1)]
        for track, terms in enumerate(decoding.locators[: len(decoding.passes)]):
            top, omega = (len(terms) - 1) // Q, twin_evaluator(SIZES, terms, decoding.by_order)
            for is_omega, level in np.ndindex(2, top + Q):
                place = (2 * (track % 2) + is_omega << level_width) + level
                row = bench.packed(row_of(omega if is_omega else terms, level, Q))
                yield zip(supply, (1, place, row), strict=True)
            for finds_values in (0, 1):
                held = [*zip(scan[1:4], (finds_values, track, top), strict=True)]
                yield [(scan.begins, 1), *held]
                yield from until(lambda: not found.at(searching), *held)

    found = bench.record([handed, *scan, *narrowed, *errors, searching], script)
    claims = Comparison(SIZES, found).search(handed, scan, narrowed, errors, words)
    claims = require(claims, "double roots of locator 1")
    assert sum("error" in claim.subject and claim.seen > 0 for claim in claims) == CODE.t


def test_chien_forney():
    """Around the evaluator and the search, it has the verdict and the memory of the errors."""
    bench, examples = Bench(), [(CODE.t, 2), (CODE.n,), (2,)]
    handover, copy, feed = bench.from_locator()
    widths = bits(SIZES.results), 1, bits(SIZES.results - 1), bits(SIZES.columns - 1), bits(Q - 1)
    request = Request(*bench.inputs(*widths, 1))
    request = Request(*request[:3], *(wire.timed(0) for wire in request[3:5]), request.ready)
    verdict, error, room = bench.build(chien_forney, handover, copy, feed, request, None)
    counts, errors = [], []

    def script(found):
        for pointer, decoding in decodings(*examples):
            yield from bench.hand_over(handover, copy, feed, decoding)
            yield from until(lambda: found.at(verdict.judged), (request.pointer, pointer))
            counts.append(found.at(verdict.is_right) and found.at(verdict.corrected))
            for position in [*range(CODE.n), *[0] * error.time]:
                values = pointer, 0, pointer % SIZES.results, *divmod(position, Q), 1
                yield zip(request, values, strict=True)
            errors.append([found.at(error, at) for at in range(-CODE.n, 0)])
            yield [(request.used, 1)]
            yield from until(lambda: found.at(room.vacant))

    bench.record([*verdict, error, *room], script)
    assert counts == [CODE.t, 0, 2]
    assert errors[::2] == [[*map(bench.packed, example(*each)[0])] for each in examples[::2]]


def test_corrector():
    """With the reader and the word buffer. The script plays two engines, and a sink that stalls."""
    bench, examples = Bench(), [(3,), (0,), (CODE.n,)]
    words, width = np.array([example(*each)[0] for each in examples]), bench.basis.width
    (issued, needs_engine, engine), low = bench.inputs(1, 1, 1), literal(1, 0)
    verdicts = [Verdict(*bench.inputs(1, 1, SIZES.count_width)) for _ in range(2)]
    errors = [bench.symbols(time=3) for _ in verdicts]
    column, storing, index, ends, ready = bench.inputs(Q * width, 1, bits(SIZES.columns - 1), 1, 1)
    descriptor = bench.record_of(Descriptor, needs_engine=needs_engine, engine=engine)
    descriptors = Stream(issued, literal(1, 1), descriptor)
    turn, reading, requests = bench.build(reader, descriptors, verdicts, low, ready)
    request, used = requests[0], [each.used for each in requests]
    stored = Columns(column, storing, low, index, low), Ending(ends, *[low] * 7)
    symbol, _ = bench.build(word_buffer, *stored, bench.free.wire(), reading)
    beat = corrector(bench.pipe.under(ready), turn, reading, symbol, errors, SIZES)

    def script(found):
        rng, asked = np.random.default_rng(0), [0] * errors[0].time
        for word, descriptor in zip(words, [(1, 0), (0, 0), (1, 1)], strict=True):
            for at, symbols in enumerate(word.reshape(-1, Q)):
                is_last = at == SIZES.columns - 1
                yield [(column, bench.packed(symbols)), (storing, 1), (index, at), (ends, is_last)]
            yield zip((issued, needs_engine, engine), (1, *descriptor), strict=True)
        for _ in range(5 * CODE.n):
            is_ready, answers = rng.random() < 0.8, words[::2, asked[-errors[0].time]]
            values = 1, 1, 3, 1, 0, 5, *map(bench.packed, answers), is_ready
            yield zip((*verdicts[0], *verdicts[1], *errors, ready), values, strict=True)
            if is_ready:
                asked.append(Q * found.at(request.read_column) + found.at(request.read_row))

    found = bench.record([*request, *beat, *used], script)
    claims = require(Comparison(SIZES, found).corrector(ready, beat, decodings(*examples)))
    assert [claim.seen for claim in claims if claim.is_last] == [3 << 1, 0, 1]
    assert [len(found.strobes(each)) for each in used] == [1, 1]
