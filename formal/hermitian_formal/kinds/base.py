"""What a kind of core must supply."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar

from hermitian_formal.faults.mutants import Examination, Mutant
from hermitian_formal.proof.prover import Prover, Step
from hermitian_formal.proof.specification import Specification


class Kind(Specification):
    """A specification, with the steps of its proof and its way to judge a fault.

    Attributes:
        lowering: the Yosys commands that make the netlist in which faults are put.
        first_tests: how many tests a fault meets before it is examined.
    """

    lowering: ClassVar[Sequence[str]]
    first_tests: ClassVar[int]

    @property
    @abstractmethod
    def largest_q(self) -> int:
        """The largest that `prove` takes."""

    @abstractmethod
    def steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        """The proof, after that of the ports."""

    @abstractmethod
    def examiner(
        self, tests: Sequence[str], seed: int, *, all_tests: bool
    ) -> Callable[[Mutant], Examination]:
        """What to do with a fault that passes the first tests. It runs those outside cocotb."""
