"""The search of all schedules for one netlist, from its first step to its counterexamples."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.stalls.automaton import Automaton
from hermitian_formal.proof.stalls.back import Back
from hermitian_formal.proof.stalls.circuit import split
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.front import Front
from hermitian_formal.proof.stalls.matches import Matching
from hermitian_formal.proof.stalls.product import Failure, Product
from hermitian_formal.proof.stalls.reference import Reference
from hermitian_formal.proof.stalls.retiming import retimed
from hermitian_formal.proof.stalls.traces import trace
from hermitian_formal.proof.stalls.tracking import Tracker
from hermitian_interface.traces import Trace

MOST_STATES = {2: 100_000, 4: 300_000, 8: 1_000_000, 16: 4_000_000}  # for each q
_FEW_STATES = 4000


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
    """The search allows more than a core can do, so a fault is real only if a trace shows it.

    Once all the `traces` have been drawn, `broken` names a port rule that may not hold, and
    `mismatched` says that data may be wrong. If neither is set and `is_whole`, there is no fault.
    It raises `TooLarge` if it cannot be made at all.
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

        self._lead, self._trackers = circuit.lead, (in_front, in_back)
        self._front = partial(Front, datapath, reference, in_front, interface)
        self._back = Back(datapath, reference, in_back, interface)
        self.broken: str | None = None
        self.mismatched = self.is_whole = False

    def traces(self, count: int) -> Iterator[Trace]:
        """Ways to the broken rule, or else to a beat that was not traced, `count` at a time.

        A wrong core often has very many states but fails in an early one, so it starts small.
        """
        most_states = MOST_STATES[self._interface.q]
        for limit in sorted({min(_FEW_STATES, most_states), most_states}):
            failures, saw_all = self._search(limit)
            for _ in range(count):
                with _without_collector():
                    failure = next(failures, None)
                if failure:
                    yield trace(failure, self._lead, self._interface)
            if saw_all:
                return

    @_without_collector()
    def _search(self, most_states: int) -> tuple[Iterator[Failure], bool]:
        interface, front = self._interface, self._front(most_states)
        automaton = Automaton(front, *self._trackers, interface, most_states, merged=True)
        product = Product(automaton, self._back)
        # Retiming shifts `go` against the source, so the front must be right under any `go`.
        self.broken = product.broken or (front.fault if self._lead else None)
        self.mismatched, self.is_whole = product.mismatched, automaton.is_whole
        if self.mismatched and not self.broken:
            automaton = Automaton(front, *self._trackers, interface, most_states, merged=False)
            product = Product(automaton, self._back)
        is_suspect = self.broken or self.mismatched
        return product.failures() if is_suspect else iter(()), automaton.is_whole
