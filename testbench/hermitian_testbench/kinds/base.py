"""The stimulus of an encoder, which the other kinds of core vary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

from hermitian_interface import Interface

if TYPE_CHECKING:
    from hermitian_testbench.reference import Reference

Bin = tuple[str, str, str]  # of the coverage


@dataclass(frozen=True)
class Frame:
    """One word's input. Fewer symbols than the device takes make it a short frame.

    `response` replaces the model's answer, where that is known without the model. `traits` are
    those of a hard word's errors. `if_late` is for the loopback, whose frame is not the word
    that the decoder gets. With no `control`, a core that takes one gets that of its own shape.
    A core with several channels gets other words beside this one, unless it `is_interleaved`.
    """

    symbols: Sequence[int]
    tlast: bool = True
    response: Sequence[int] | None = None
    traits: Sequence[str] = ()
    if_late: Sequence[int] | None = None
    control: int | None = None
    is_interleaved: bool = False


class Crossing(NamedTuple):
    """A message in the loopback, its codeword, the errors that the link adds, and the beats that it
    loses."""

    frame: Frame
    codeword: Sequence[int]
    errors: Sequence[int]
    lost: range = range(0)


def given_up_bin(*, is_short: bool) -> Bin:
    return "word", "given up", "a short frame" if is_short else "a whole frame"


def added(word: Sequence[int], errors: Sequence[int]) -> list[int]:
    return [a ^ b for a, b in zip(word, errors, strict=True)]


@dataclass(frozen=True)
class _ForControl:
    """It has every method of `Reference`, for one frame's shape."""

    reference: "Reference"
    control: int

    def __getattr__(self, name: str) -> Any:
        return partial(self.reference.for_control, self.control, name)


@dataclass(frozen=True)
class Stimulus:
    """The words of one channel. `random` belongs to one test, and `seed` to the whole run."""

    interface: Interface
    reference: "Reference"
    random: Random
    seed: int

    def shaped(self, control: int | None) -> Self:
        """That for the code and length that a control beat chooses."""
        if control is None:
            return self
        reference = cast("Reference", _ForControl(self.reference, control))
        return replace(self, interface=self.interface.framed(control), reference=reference)

    def in_shape(self, control: int) -> Frame:
        """A random frame, with its control beat."""
        return replace(next(self.shaped(control).random_frames(1)), control=control)

    def symbols(self, count: int | None = None) -> list[int]:
        length = len(self.interface.input_positions) if count is None else count
        return [self.random.getrandbits(self.interface.width) for _ in range(length)]

    def codeword(self) -> Sequence[int]:
        return self.reference.codeword(self.symbols(self.interface.k))

    def errors(self, weight: int) -> list[int]:
        n = self.interface.n
        errors = [0] * n
        for position in self.random.sample(range(n), min(weight, n)):
            errors[position] = self.random.randrange(1, 1 << self.interface.width)
        return errors

    def random_frames(self, count: int) -> Iterator[Frame]:
        return (Frame(self.symbols(), self.random.random() < 0.7) for _ in range(count))

    def steady_frames(self, count: int) -> Iterator[Frame]:
        """Those that must flow at the full rate."""
        return self.random_frames(count)

    def after_reset(self, number: int) -> Iterator[Frame]:
        """What best shows state that has outlived the reset of this number."""
        return self.random_frames(1)

    def showcase(self, errors: int | None) -> list[Frame]:
        """To look at in a waveform: a word, and then a short frame if q is small."""
        return [Frame(self.symbols()), *self._shown_short()]

    def _shown_short(self) -> list[Frame]:
        half = self.interface.beats_in // 2 * self.interface.lanes
        return [Frame(self.symbols(half))] if half and self.interface.q <= 8 else []

    def crossings(self, count: int) -> Iterator[Crossing]:
        """For the loopback that ends in this kind of core."""
        raise NotImplementedError

    def samples(self) -> list[Frame]:
        """For the exported bench: a random word, a short frame, and a codeword without `tlast`."""
        interface, word = self.interface, self.codeword()
        half = interface.beats_in // 2 * interface.lanes
        short = [Frame(self.symbols(half))] if half else []
        last = Frame([word[at] for at in interface.input_positions], tlast=False)
        return [Frame(self.symbols()), *short, last]

    def remark_on(self, responses: Sequence[Sequence[int]]) -> str:
        """What the datasheet adds about the samples that have these responses."""
        return ""

    def bins(self, phases: Sequence[str]) -> set[Bin]:
        """Those of this kind alone that the code can reach."""
        return set()

    def hits(self, frame: Frame, response: Sequence[int], after_reset: bool) -> list[Bin]:
        """Those of `bins` that a frame hits."""
        return []
