"""The first stage of a whole simulated decoder that differs from its model."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hermitian_hdl.circuit.hierarchy import Module
from hermitian_hdl.circuit.netlist import Scope
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.twin import Decoding, decode
from hermitian_hdl.decoder.twin.comparison import Claim, Comparison, Recording, Words


class Mismatch(NamedTuple):
    """If there is no wrong `claim`, then this is the stage that has the oldest unfinished word."""

    stage: Scope
    word: int
    claim: Claim | None


def _part(module: Module, role: str) -> Scope:
    return next(each.scope for each in module.walk() if each.scope.role == role)


def _words(sizes: Sizes, syndromes: Scope, recording: Recording) -> Iterator[Decoding]:
    """Those that have come in, as the input stage tells of them. An unknown symbol counts as
    zero."""
    (columns, ending, _), q, n = syndromes.arguments, sizes.q, sizes.code.n
    compare, word, erased = Comparison(sizes, recording), np.zeros(n, np.intp), list[int]()
    ends, filled = recording.strobes(ending.ends), 0
    for clock in sorted({*ends, *recording.strobes(columns.storing)}):
        is_cut = recording.at(ending.is_cut, clock) == 1
        rows = recording.at(ending.last_filled, clock) % q + 1 if is_cut else q
        if filled < n:
            word[filled:][:rows] = np.maximum(compare.symbols(columns.column, clock)[-rows:], 0)
            erased += [filled + b for b in range(q) if recording.at(columns.erased, clock) >> b & 1]
        filled += q
        if clock in ends:
            is_flagged = is_cut or recording.at(ending.is_uncorrectable, clock)
            shape = (max(recording.at(x, clock), 0) for x in (ending.code, ending.first_column))
            code = sizes.code_of(*shape) if sizes.per_frame else sizes.code
            yield decode(sizes.alone(code), word[: code.n], range(n) if is_flagged else erased)
            word, erased, filled = np.zeros(n, np.intp), [], 0


def _stages(
    sizes: Sizes, top: Module, recording: Recording
) -> Iterator[tuple[Scope, Iterable[Claim], Words]]:
    """In the order in which a word meets them, each with the words that it must finish."""
    compare, syndromes = Comparison(sizes, recording), _part(top, "syndromes")
    words = [*enumerate(_words(sizes, syndromes, recording))]
    yield syndromes, compare.damage(syndromes.returned.reports, words), words

    descriptors, delivery, _ = _part(top, "dispatch").returned
    issued, descriptor = descriptors.valid, descriptors.payload
    engines = {
        number: recording.at(descriptor.engine, clock)
        for number, clock in enumerate(recording.strobes(issued))
        if recording.at(descriptor.needs_engine, clock)
    }
    damaged = [
        (number, decoding) for number, decoding in words if decoding.located and number in engines
    ]
    yield syndromes, compare.syndromes(delivery, damaged), damaged
    for number, engine in enumerate(each for each in top.children if each.scope.role == "engine"):
        own = [word for word in damaged if engines[word[0]] == number]
        roles = ("key_equation", "evaluator", "chien_search", "verdict")
        solver, evaluator, search, verdict = (_part(engine, role) for role in roles)
        (handover, copy, feed, _), (supply, stock) = solver.returned, evaluator.returned
        handed, (*_, concludes) = handover.handed, _part(engine, "scans").returned
        (scan, *_), (narrowed, errors, _) = search.arguments, search.returned
        yield solver, compare.key_equation(handover, copy, feed, own), own
        yield evaluator, compare.evaluator(handed, supply, stock, own), ()
        yield search, compare.search(handed, scan, narrowed, errors, own), ()
        yield _part(engine, "chien_forney"), compare.verdict(concludes, verdict.returned, own), own
    _, reading, *_ = (corrector := _part(top, "corrector")).arguments
    yield corrector, compare.corrector(reading.ready, corrector.returned, words), words


def first_mismatch(sizes: Sizes, top: Module, recording: Recording) -> Mismatch | None:
    """None if every word has gone through every stage as through its model."""
    wrong, unfinished = list[tuple[Claim, Scope]](), list[Mismatch]()
    for stage, each_claim, words in _stages(sizes, top, recording):
        claims = [*each_claim]
        wrong += [(claim, stage) for claim in claims if claim.seen != claim.wanted]
        done = {claim.word for claim in claims if claim.is_last}
        unfinished += [Mismatch(stage, word, None) for word, _ in words if word not in done]
    if not wrong:
        return min(unfinished, key=lambda each: each.word, default=None)
    claim, stage = min(wrong, key=lambda each: each[0].clock)
    return Mismatch(stage, claim.word, claim)
