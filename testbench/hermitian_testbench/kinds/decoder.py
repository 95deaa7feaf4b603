"""The stimulus of a decoder, and the coverage that follows from it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import count, product

from hermitian_interface.kinds.decoder import Decoder
from hermitian_interface.shape import Shape
from hermitian_testbench.kinds import base
from hermitian_testbench.kinds.base import Bin, Crossing, Frame, added, given_up_bin

CLEAN, CORRECTABLE, FAILING = WORD_KINDS = ("clean", "correctable", "not correctable")
_LARGEST_QUICK_Q = 8
_MIXED = "word", "erasures", "with the most errors"


def _errors_bin(shape: Shape, corrected: int) -> Bin:
    return (
        "word",
        "errors",
        {shape.t: "t", 1: "one", 0: "none", -1: FAILING}.get(corrected, "some"),
    )


def _losses_bin(kind: Decoder, how: str, lost: int) -> Bin:
    names = {1: "one", kind.most_lost: "the most", kind.most_lost + 1: "one too many"}
    return "word", how, names.get(lost, "some" if lost < kind.most_lost else "more")


def word_bins(
    kind: Decoder, symbols: Sequence[int], corrected: int, traits: Sequence[str], after_reset: bool
) -> list[Bin]:
    """The bins that a frame hits, if the model has so many symbols `corrected` in it, or −1."""
    verdict = FAILING if corrected < 0 else CORRECTABLE if corrected else CLEAN
    found = [_errors_bin(kind, corrected), *(("word", "hard", each) for each in traits)]
    if len(symbols) < kind.n and kind.takes == "word":
        found.append(_losses_bin(kind, "missing", kind.n - len(symbols)))
    elif erasures := sum(symbol >= kind.erased for symbol in symbols):
        found.append(_losses_bin(kind, "erasures", erasures))
        found += [_MIXED] * (0 < corrected == (kind.most_lost - erasures) // 2)
    return found + [("reset", "next word", verdict)] * after_reset


def cosets(shape: Shape) -> Iterator[Sequence[int]]:
    """An error pattern for each syndrome: every change to the parity symbols."""
    return product(*(range(1 << shape.width * shape.is_parity(at)) for at in range(shape.n)))


class Stimulus(base.Stimulus):
    """A decoder gets damaged codewords, since it would refuse nearly every random word."""

    interface: Decoder

    def received(self, codeword: Sequence[int], errors: Sequence[int]) -> Frame:
        """Within the reach the right answer is what was sent, and needs no model."""
        interface = self.interface
        weight = sum(0 < error < interface.erased for error in errors)
        is_known = weight + sum(map(bool, errors)) < interface.distance
        known = [*interface.response_to(codeword)[:-1], weight]
        return Frame(added(codeword, errors), response=known if is_known else None)

    def spoiled(self, positions: Collection[int]) -> list[int]:
        top = self.interface.erased
        return [self.random.randrange(1, top) * (at in positions) for at in range(self.interface.n)]

    def erased(self, errors: Sequence[int], positions: Collection[int]) -> list[int]:
        """These errors, with noise that is marked as erased at the positions."""
        mark, noise = self.interface.erased, self.symbols(len(errors))
        return [mark | noise[at] if at in positions else each for at, each in enumerate(errors)]

    def mixed(self, weight: int, erasures: int) -> list[int]:
        """So many errors, and as many erasures elsewhere as there is room for."""
        errors = self.errors(weight)
        others = [at for at, error in enumerate(errors) if not error]
        chosen = self.random.sample(others, min(erasures, len(others)))
        return self.erased(errors, {*chosen}) if chosen else errors

    def damaged(self, weight: int, erasures: int = 0) -> Frame:
        return self.received(self.codeword(), self.mixed(weight, erasures))

    def _spare(self, weight: int) -> int:
        """How many erasures can be corrected beside so many errors."""
        return max(self.interface.distance - 1 - 2 * weight, 0) * self.interface.with_erasures

    def busiest(self) -> Frame:
        """One that takes the core through every phase."""
        weight = self.interface.t // 2 if self.interface.with_erasures else self.interface.t
        return self.damaged(max(weight, not self.interface.with_erasures), self._spare(weight))

    def failing(self) -> Frame:
        """A word that no codeword is near. One with t + 1 errors may be near a wrong one."""
        frames = map(self.damaged, count(self.interface.t + 1))
        return next(each for each in frames if self.reference.decoded(each.symbols)[-1] < 0)

    @property
    def word_kinds(self) -> list[str]:
        return [kind for kind in WORD_KINDS if self.interface.t or kind != CORRECTABLE]

    def of_kind(self, kind: str) -> Frame:
        """A correctable word has the most damage, since that leaves the most behind in a core."""
        if kind != CORRECTABLE:
            return self.failing() if kind == FAILING else self.damaged(0)
        weight = self.interface.t
        weight -= weight // 2 * self.interface.with_erasures
        return self.damaged(weight, self._spare(weight))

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
            weight = self.random.randint(1, max(self.interface.t + bool(number), 1))
            weight = 0 if number and self.random.random() < 0.5 else weight
            spare = self._spare(weight)
            frame = self.damaged(weight, spare and max(self.random.randint(-spare, spare), 0))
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

    def showcase(self, errors: int | None) -> list[Frame]:
        """Unless told otherwise, the word has up to two errors if q is small, and none if not. With
        their options, it has up to two erasures too, and a later word is given up."""
        is_small = self.interface.q <= _LARGEST_QUICK_Q
        weight = min(max(self.interface.t, 1), 2) * is_small if errors is None else errors
        word = self.damaged(weight, min(self._spare(weight), 2) * is_small)
        return [word, *self._shown_short(), *self._cut_short() * is_small]

    def _cut_short(self) -> list[Frame]:
        """If a word follows at once, a core that never stalls must give up this frame."""
        return [Frame(self.codeword()[:-1]), self.damaged(0)] if self.interface.never_stall else []

    def crossing(self, message: Sequence[int], errors: Sequence[int], lost: range) -> Crossing:
        receiver = Decoder(**asdict(self.interface))
        codeword = self.reference.codeword(message)
        word = self.received(codeword, errors)
        symbols = [*word.symbols[: lost.start], *word.symbols[lost.stop :]]
        response = (not lost and word.response) or receiver.answer(self.reference, symbols)
        frame = Frame(message, response=response, if_late=receiver.late_response(symbols, response))
        return Crossing(frame, codeword, errors, lost)

    def crossings(self, count: int) -> Iterator[Crossing]:
        reach = self.interface.t
        for weight in (reach, 0, reach + 1, *(self.random.randint(0, reach) for _ in range(count))):
            yield self.crossing(self.symbols(), self.mixed(weight, self._spare(weight)), range(0))

    def samples(self) -> list[Frame]:
        """A word with t errors comes first, and then one that cannot be corrected. A long code
        gets one that fails quickly, since Icarus is slow. The short frame is of zeros, so that only
        its length can flag it."""
        interface, (_, *short, last) = self.interface, super().samples()
        failing = self.failing() if interface.q <= _LARGEST_QUICK_Q else self._failing_at_once()
        short = [Frame([0] * len(frame.symbols)) for frame in short]
        weight = min(interface.t // 2, _LARGEST_QUICK_Q)
        mixed = (
            [self.damaged(weight, min(self._spare(weight), 16))] if interface.with_erasures else []
        )
        return [self.damaged(interface.t), failing, *mixed, *short, *self._cut_short(), last]

    def _failing_at_once(self) -> Frame:
        """All its syndromes but one are zero, so the algorithm has little to do."""
        errors = self.reference.word_with_syndrome(sum(self.interface.row_checks) - 1, 0)
        frame = self.received(self.codeword(), errors)
        return frame if self.reference.decoded(frame.symbols)[-1] < 0 else self.failing()

    def remark_on(self, responses: Sequence[Sequence[int]]) -> str:
        return (
            f"Errors to correct in its first word: {responses[0][-1]}. "
            "Its second word cannot be corrected."
            + " Its third has erasures." * self.interface.with_erasures
            + (
                " A frame that ends early is followed at once by the next, so it must be flagged, "
                "and `s_axis_tready` must stay high. The bench does not overload the core."
            )
            * self.interface.never_stall
        )

    def bins(self, phases: Sequence[str]) -> set[Bin]:
        """Some codes need no vote."""
        sure = {*phases} - {"voting"} if self.interface.t else set()
        kind = self.interface
        counts, longest = {1, kind.most_lost, kind.most_lost + 1} - {0}, kind.n - 1
        lacking = {_losses_bin(kind, "missing", count) for count in counts if count <= longest}
        if kind.with_erasures:
            lacking |= {_losses_bin(kind, "erasures", count) for count in counts}
            lacking |= {_MIXED} if kind.most_lost > 2 else set()
        if kind.never_stall:
            lacking |= {given_up_bin(is_short=each) for each in (False, kind.most_lost > 0)}
        return {
            *(lacking if kind.takes == "word" else ()),
            *product(("reset", "sink stall"), ["phase"], sure),
            *(_errors_bin(self.interface, each) for each in range(-1, self.interface.t + 1)),
            *(("reset", "next word", kind) for kind in self.word_kinds),
        }

    def hits(self, frame: Frame, response: Sequence[int], after_reset: bool) -> list[Bin]:
        return word_bins(self.interface, frame.symbols, response[-1], frame.traits, after_reset)
