"""What the proof must be told about a kind of core. The answers are in `hermitian_formal.kinds`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.parity_checks import Symbol
from hermitian_hdl import Design
from hermitian_interface import Interface
from hermitian_testbench.reference import code_of

if TYPE_CHECKING:
    from hermitian_formal.proof.affine import Run
    from hermitian_formal.proof.monitor import Monitor


class Specification(ABC):
    """`patience`, `symbol` and `check_word` serve the affine simulation, and the others the model
    checker."""

    def __init__(self, design: Design, interface: Interface | None = None) -> None:
        self.design, self.interface = design, interface or design.interface
        self._framed: dict[Interface, Self] = {}

    def framed(self, control: int | None) -> Self:
        """That of the frames which have this control beat."""
        if (shape := self.interface.framed(control)) is self.interface:
            return self
        if shape not in self._framed:
            self._framed[shape] = type(self)(Design(code_of(shape), self.design.core), shape)
        return self._framed[shape]

    @property
    def patience(self) -> int:
        """So many clocks without a transfer count as a hang."""
        return self.interface.timeout

    @property
    def most_frames(self) -> int:
        """A core that holds so many is taken to be losing them."""
        return 31

    @abstractmethod
    def symbol(self, frame: Sequence[int], index: int, first: int) -> Symbol:
        """The forms that go in for a symbol of a trace's frame.

        The frame has a variable for each of its bits, and they are numbered from `first`.
        """

    @abstractmethod
    def check_word(
        self, run: "Run", symbols: Sequence[Symbol], users: Sequence[Sequence[Value]]
    ) -> None:
        """Have the run require that a word's symbols, and each beat's `tuser`, are right."""

    @abstractmethod
    def is_due(self, monitor: "Monitor") -> int:
        """A signal that is high while the core must not take long to offer a beat."""

    @abstractmethod
    def is_mislabelled(self, monitor: "Monitor") -> int:
        """A signal that is high if `tuser` cannot be right for this beat, whatever the data."""

    @property
    @abstractmethod
    def breaches(self) -> dict[str, str]:
        """What it means for this kind if the rules "starved" and "mislabelled" are broken."""
