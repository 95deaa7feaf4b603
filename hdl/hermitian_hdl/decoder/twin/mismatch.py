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


def _parts(module: Module, role: str) -> list[Module]:
    return [each for each in module.walk() if each.scope.role == role]


def _part(module: Module, role: str) -> Scope:
    return _parts(module, role)[0].scope


def _words(sizes: Sizes, syndromes: Scope, recording: Recording) -> Iterator[Decoding]:
    """Those that have come in, as the input stage tells of them. An unknown symbol counts as
    zero."""
    (column, ending, _), q, n = syndromes.arguments, sizes.q, sizes.code.n
    compare, word, erased = Comparison(sizes, recording), np.zeros(n, np.intp), list[int]()
    ends, filled = recording.strobes(ending.valid), 0
    for clock in sorted({*ends, *recording.strobes(column.valid)}):
        is_cut = recording.at(ending.is_cut, clock) == 1
        rows = recording.at(ending.last_filled, clock) % q + 1 if is_cut else q
        if filled < n:
            symbols = compare.symbols(column.symbols, clock, in_engine=False)
            word[filled:][:rows] = np.maximum(symbols[-rows:], 0)
            erased += [filled + b for b in range(q) if recording.at(column.erased, clock) >> b & 1]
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

    dispatched = _part(top, "dispatch").returned
    issues = zip(recording.strobes(dispatched.descriptors.valid), words, strict=False)
    needs_engine = dispatched.descriptors.payload.needs_engine
    damaged = [word for clock, word in issues if recording.at(needs_engine, clock)]
    yield syndromes, compare.syndromes(dispatched.delivery, damaged), damaged
    for number, module in enumerate(_parts(top, "key_equation")):
        own, solver = damaged[number :: sizes.solvers], module.scope.returned
        delivery, learned, *_ = _part(module, "feed").arguments
        yield module.scope, compare.key_equation(delivery.begins, learned, solver, own), own
        yield _part(module, "evaluator"), compare.terms(solver, own, of_omega=True), ()
    for number, module in enumerate(_parts(top, "chien_forney")):
        own, start = damaged[number :: sizes.searches], module.scope.arguments[1]
        for unit in (each.scope for each in _parts(module, "chien_search")):
            yield unit, compare.search(start, unit.arguments[0].begins, unit.returned, own), ()
        verdict = _part(module, "verdict").returned
        yield module.scope, compare.verdict(module.scope.returned.call.releases, verdict, own), own
    corrector = _part(top, "corrector")
    assert corrector.enable is not None
    yield corrector, compare.corrector(corrector.enable, corrector.returned, words), words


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
