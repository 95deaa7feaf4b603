"""The search of all schedules for one netlist, from its first step to its counterexamples."""

import gc
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.stalls.automaton import Automaton
from hermitian_formal.proof.stalls.back import Back
from hermitian_formal.proof.stalls.counterexample import as_trace
from hermitian_formal.proof.stalls.dataflow import Dataflow
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.front import Front
from hermitian_formal.proof.stalls.partition import split
from hermitian_formal.proof.stalls.product import Product
from hermitian_formal.proof.stalls.reference import Reference, TooLarge
from hermitian_formal.proof.stalls.retiming import retimed
from hermitian_formal.proof.stalls.timestamps import Tracker
from hermitian_interface.traces import Trace

MOST_STATES = {2: 100_000, 4: 300_000, 8: 1_000_000, 16: 4_000_000}  # for each q
_FEW_STATES = 4000  # a wrong core often has very many states, but fails in an early one


class Outcome(NamedTuple):
    """
    Attributes:
        violation: a port rule that may not hold.
        mismatched: whether a beat may differ from that of the reference run.
        limit: what kept the search from visiting every state.
    """

    violation: str | None = None
    mismatched: bool = False
    limit: str | None = None

    @property
    def is_proof(self) -> bool:
        return not any(self)


def search(
    netlist: Netlist, after_reset: Sequence[Value], replay: Callable[[Trace], None], tries: int
) -> Outcome:
    """The search allows more than a core can do, so a counterexample may be spurious. Up to `tries`
    of them from each round go to `replay`, which must raise an error if one is real."""
    was_collecting = gc.isenabled()
    gc.disable()  # there are millions of tuples and no garbage, so looking for it doubles the time
    try:
        return _search(netlist, after_reset, replay, tries)
    except TooLarge as error:
        return Outcome(limit=str(error))
    finally:
        if was_collecting:
            gc.enable()


def _search(
    netlist: Netlist, after_reset: Sequence[Value], replay: Callable[[Trace], None], tries: int
) -> Outcome:
    interface, circuit = netlist.interface, retimed(split(netlist, after_reset))
    datapath = Datapath(circuit)
    reference = Reference(datapath, interface)
    dataflow = Dataflow(datapath, reference)
    near, far = reference.near, reference.far
    in_front = Tracker(dataflow, reference, near if circuit.is_split else far, front=True)
    flows_through = circuit.warm_up and interface.gives_early
    in_back = Tracker(dataflow, reference, near if flows_through else far, front=False)
    back = Back(datapath, reference, in_back, interface)

    most = MOST_STATES[interface.q]
    for most_states in sorted({min(_FEW_STATES, most), most}):
        front = Front(datapath, reference, in_front, interface, most_states)
        automaton = Automaton(front, in_front, in_back, interface, most_states, merged=True)
        product = Product(automaton, back)
        # Retiming shifts `advance` against the source, so the front must be right under any.
        violation = product.violation or (front.violation if circuit.warm_up else None)
        limit = None if automaton.is_complete else "the control has too many states"
        outcome = Outcome(violation, product.mismatched, limit)
        if product.mismatched and not violation:
            automaton = Automaton(front, in_front, in_back, interface, most_states, merged=False)
            product = Product(automaton, back)
        if violation or outcome.mismatched:
            for counterexample in islice(product.counterexamples(), tries):
                replay(as_trace(counterexample, circuit.warm_up, interface))
        if automaton.is_complete:
            break
    return outcome
