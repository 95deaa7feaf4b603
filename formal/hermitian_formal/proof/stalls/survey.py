"""The search of all schedules for one netlist, from its first step to its counterexamples."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice

from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.stalls.automaton import Automaton
from hermitian_formal.proof.stalls.back import Back
from hermitian_formal.proof.stalls.circuit import split
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.episodes import episode
from hermitian_formal.proof.stalls.front import Front
from hermitian_formal.proof.stalls.matches import Matching
from hermitian_formal.proof.stalls.product import Product
from hermitian_formal.proof.stalls.reference import Reference
from hermitian_formal.proof.stalls.retiming import retimed
from hermitian_formal.proof.stalls.tracking import Tracker
from hermitian_interface.episodes import Episode


@contextmanager
def _without_collector() -> Iterator[None]:
    """The search makes millions of tuples and no garbage, so looking for some doubles its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Survey:
    """`broken` names a port rule that may not hold, and `mismatched` says that data may be wrong.

    The search allows more than a core can do, so a fault is real only if an episode shows it. If it
    finds none and `is_whole`, there is none. It raises `TooLarge` if it cannot be made at all.
    """

    @_without_collector()
    def __init__(self, netlist: Netlist, after_reset: Sequence[Value]) -> None:
        self._interface = interface = netlist.interface
        circuit = retimed(split(netlist, after_reset))
        datapath = Datapath(circuit)
        reference = Reference(datapath, interface)
        matching = Matching(datapath, reference)
        near, far = reference.near, reference.far
        in_front = Tracker(matching, reference, near if circuit.is_split else far, front=True)
        flows = circuit.lead and interface.gives_early
        in_back = Tracker(matching, reference, near if flows else far, front=False)

        self._lead, front = circuit.lead, Front(datapath, reference, in_front, interface)
        self._automaton = partial(Automaton, front, in_front, in_back, interface)
        self._back = Back(datapath, reference, in_back, interface)
        automaton = self._automaton(merged=True)
        self._product, self.is_whole = Product(automaton, self._back), automaton.is_whole
        # Retiming shifts `go` against the source, so the front must be right under any `go`.
        self.broken = self._product.broken or (front.fault if circuit.lead else None)
        self.mismatched = self._product.mismatched

    @_without_collector()
    def episodes(self, count: int) -> list[Episode]:
        """Up to so many ways to the broken rule, or else to a beat that was not traced."""
        product = self._product
        if not self.broken:
            if not self.mismatched:
                return []
            product = Product(self._automaton(merged=False), self._back)
        return [
            episode(each, self._lead, self._interface) for each in islice(product.failures(), count)
        ]
