"""The first stage of a whole simulated decoder that differs from its twin."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hermitian_hdl.circuit.hierarchy import Module
from hermitian_hdl.circuit.records import Scope
from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.twin import decode
from hermitian_hdl.decoder.twin.comparison import Claim, Comparison, Recording, Words


class Departure(NamedTuple):
    """If there is no wrong `claim`, then this is the stage that has the oldest unfinished word."""

    stage: Scope
    word: int
    claim: Claim | None


def _part(module: Module, role: str) -> Scope:
    return next(each.scope for each in module.walk() if each.scope.role == role)


def _words(sizes: Sizes, syndromes: Scope, recording: Recording, compare: Comparison) -> Words:
    """Those that have come in whole. An unknown symbol counts as zero."""
    column, storing, _ = syndromes.arguments
    symbols = [x for clock in recording.strobes(storing) for x in compare.symbols(column, clock)]
    whole = np.maximum(symbols[: len(symbols) - len(symbols) % sizes.code.n], 0).astype(np.intp)
    return [*enumerate(decode(sizes, word) for word in whole.reshape(-1, sizes.code.n))]


def _stages(
    sizes: Sizes, top: Module, recording: Recording
) -> Iterator[tuple[Scope, Iterable[Claim], Words]]:
    """In the order in which a word meets them, each with the words that it must finish."""
    compare, syndromes = Comparison(sizes, recording), _part(top, "syndromes")
    words = _words(sizes, syndromes, recording, compare)
    damaged = [(number, twin) for number, twin in words if twin.located]
    ending, is_damaged = _part(top, "damage").returned
    yield syndromes, compare.damage(ending, is_damaged, words), words
    yield syndromes, compare.syndromes(syndromes.returned[0], damaged), damaged
    for number, engine in enumerate(each for each in top.children if each.scope.role == "engine"):
        own, roles = damaged[number :: sizes.engines], ("locator", "evaluator", "search", "verdict")
        locator, evaluator, search, verdict = (_part(engine, role) for role in roles)
        (handover, copy, feed), (supply, stock) = locator.returned, evaluator.returned
        handed, (*_, concludes) = handover.handed, _part(engine, "scans").returned
        (scan, *_), (narrowed, errors, _) = search.arguments, search.returned
        yield locator, compare.locator(handover, copy, feed, own), own
        yield evaluator, compare.evaluator(handed, supply, stock, own), ()
        yield search, compare.search(handed, scan, narrowed, errors, own), ()
        yield _part(engine, "finisher"), compare.verdict(concludes, verdict.returned, own), own
    _, reading, *_ = (sender := _part(top, "sender")).arguments
    yield sender, compare.sender(reading.ready, sender.returned, words), words


def first_departure(sizes: Sizes, top: Module, recording: Recording) -> Departure | None:
    """None if every word has gone through every stage as through its twin."""
    wrong, unfinished = list[tuple[Claim, Scope]](), list[Departure]()
    for stage, each_claim, words in _stages(sizes, top, recording):
        claims = [*each_claim]
        wrong += [(claim, stage) for claim in claims if claim.seen != claim.wanted]
        done = {claim.word for claim in claims if claim.is_last}
        unfinished += [Departure(stage, word, None) for word, _ in words if word not in done]
    if not wrong:
        return min(unfinished, key=lambda each: each.word, default=None)
    claim, stage = min(wrong, key=lambda each: each[0].clock)
    return Departure(stage, claim.word, claim)
