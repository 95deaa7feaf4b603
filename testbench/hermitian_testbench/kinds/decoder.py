"""The stimulus of a decoder, and the coverage that follows from it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, product

from hermitian_interface.shape import Shape
from hermitian_testbench.kinds import base
from hermitian_testbench.kinds.base import Bin, Crossing, Frame, added

CLEAN, CORRECTABLE, FAILING = WORD_KINDS = ("clean", "correctable", "not correctable")
_LARGEST_QUICK_Q = 8


def _errors_bin(shape: Shape, corrected: int) -> Bin:
    return (
        "word",
        "errors",
        {shape.reach: "t", 1: "one", 0: "none", -1: FAILING}.get(corrected, "some"),
    )


def word_bins(shape: Shape, corrected: int, traits: Sequence[str], after_reset: bool) -> list[Bin]:
    """The bins that a word hits, if the model has so many symbols `corrected` in it, or −1."""
    kind = FAILING if corrected < 0 else CORRECTABLE if corrected else CLEAN
    found = [_errors_bin(shape, corrected), *(("word", "hard", each) for each in traits)]
    return found + [("reset", "next word", kind)] * after_reset


def cosets(shape: Shape) -> Iterator[Sequence[int]]:
    """An error pattern for each syndrome: every change to the parity symbols."""
    return product(*(range(1 << shape.width * shape.is_parity(at)) for at in range(shape.n)))


class Stimulus(base.Stimulus):
    """A decoder gets damaged codewords, since it would refuse nearly every random word."""

    def received(self, codeword: Sequence[int], errors: Sequence[int]) -> Frame:
        """Within the reach the right answer is what was sent, and needs no model."""
        weight, interface = sum(map(bool, errors)), self.interface
        known = [*interface.response_to(codeword)[:-1], weight]
        return Frame(added(codeword, errors), response=known if weight <= interface.reach else None)

    def damaged(self, weight: int) -> Frame:
        return self.received(self.codeword(), self.errors(weight))

    def failing(self) -> Frame:
        """A word that no codeword is near. One with t + 1 errors may be near a wrong one."""
        frames = map(self.damaged, count(self.interface.reach + 1))
        return next(each for each in frames if self.reference.decoded(each.symbols)[-1] < 0)

    @property
    def word_kinds(self) -> list[str]:
        return [kind for kind in WORD_KINDS if self.interface.reach or kind != CORRECTABLE]

    def of_kind(self, kind: str) -> Frame:
        """A correctable word has t errors, since those leave the most behind in a core."""
        weight = self.interface.reach * (kind == CORRECTABLE)
        return self.failing() if kind == FAILING else self.damaged(weight)

    def hard_frames(self) -> Iterator[Frame]:
        for errors, traits in self._hard_errors():
            yield replace(self.received(self.codeword(), errors), traits=traits)

    def hard_bins(self) -> set[Bin]:
        """A trait counts as reachable if the search finds it."""
        return {("word", "hard", each) for _, traits in self._hard_errors() for each in traits}

    def _hard_errors(self) -> list[tuple[list[int], list[str]]]:
        return self.reference.hard_errors(abs(self.seed))

    def random_frames(self, count: int) -> Iterator[Frame]:
        """The first has errors that can be corrected. Of the others, half are clean."""
        for number in range(count):
            weight = self.random.randint(1, max(self.interface.reach + bool(number), 1))
            frame = self.damaged(0 if number and self.random.random() < 0.5 else weight)
            yield replace(frame, tlast=self.random.random() < 0.7)

    def steady_frames(self, count: int) -> Iterator[Frame]:
        return (self.damaged(0) for _ in range(count + 64 // self.interface.n))

    def after_reset(self, number: int) -> Iterator[Frame]:
        """Each kind of word in turn. Only a correctable one uses the whole core, so one follows
        the others."""
        kind = self.word_kinds[number % len(self.word_kinds)]
        yield self.of_kind(kind)
        if kind != CORRECTABLE:
            yield self.damaged(1)

    def showcase(self) -> Frame:
        return self.damaged(min(max(self.interface.reach, 1), 2) * (self.interface.q <= 8))

    def crossings(self, count: int) -> Iterator[Crossing]:
        reach = self.interface.reach
        for weight in (reach, 0, reach + 1, *(self.random.randint(0, reach) for _ in range(count))):
            message, errors = self.symbols(), self.errors(weight)
            codeword = self.reference.codeword(message)
            word = self.received(codeword, errors)
            response = word.response or self.reference.decoded(word.symbols)
            yield Crossing(Frame(message, response=response), codeword, errors)

    def samples(self) -> list[Frame]:
        """A word with t errors comes first, and then one that cannot be corrected. A long code
        gets one that fails quickly, and a short frame of zeros, since Icarus is slow."""
        interface, (_, *short, last) = self.interface, super().samples()
        failing = self.failing() if interface.q <= _LARGEST_QUICK_Q else self._failing_at_once()
        if interface.q > _LARGEST_QUICK_Q:
            short = [Frame([0] * len(frame.symbols)) for frame in short]
        return [self.damaged(interface.reach), failing, *short, last]

    def _failing_at_once(self) -> Frame:
        """All its syndromes but one are zero, so the algorithm has little to do."""
        errors = self.reference.word_with_syndrome(sum(self.interface.row_checks) - 1, 0)
        frame = self.received(self.codeword(), errors)
        return frame if self.reference.decoded(frame.symbols)[-1] < 0 else self.failing()

    def remark_on(self, responses: Sequence[Sequence[int]]) -> str:
        return (
            f"Errors to correct in its first word: {responses[0][-1]}. "
            "Its second word cannot be corrected."
        )

    def bins(self, phases: Sequence[str]) -> set[Bin]:
        """Some codes need no vote."""
        sure = {*phases} - {"voting"} if self.interface.reach else set()
        return {
            *product(("reset", "sink stall"), ["phase"], sure),
            *(_errors_bin(self.interface, each) for each in range(-1, self.interface.reach + 1)),
            *(("reset", "next word", kind) for kind in self.word_kinds),
        }

    def hits(self, frame: Frame, response: Sequence[int], after_reset: bool) -> list[Bin]:
        return word_bins(self.interface, response[-1], frame.traits, after_reset)
