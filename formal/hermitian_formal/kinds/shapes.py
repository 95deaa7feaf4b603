"""The proof of an encoder or a syndrome core with `--per-frame`.

A *shape* is a code and a length that a control beat can choose. The proof takes each shape alone,
as if it were a core of its own, and then some changes of shape.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hermitian_formal.proof.prover import LEFT_OUT, PROVED, Prover, Step
from hermitian_formal.proof.schedules import with_controls
from hermitian_formal.proof.stalls.search import search
from hermitian_interface import Interface
from hermitian_interface.traces import Trace
from hermitian_testbench.kinds import shapes

# Up to these q, it takes every shape, first without stalls and then with them.
_EVERY_SHAPE, _EVERY_STALL = 8, 4


def _holds_under_stalls(prover: Prover, control: int) -> bool:
    def replay(trace: Trace) -> None:
        prover.prove_trace(replace(trace, controls=[control] * len(trace.frames)))

    return search(prover.netlist.tied(control), prover.simulator.after_reset, replay, 8).is_proof


def _share(proved: Sequence[int], every: Sequence[int], claim: str) -> Iterator[Step]:
    if len(proved) == len(every):
        yield Step(PROVED, f"{claim}, in each of the {len(every)} shapes alone")
    elif proved:
        yield Step(PROVED, f"{claim}, in {len(proved)} of the {len(every)} shapes, each alone")
        yield Step(LEFT_OUT, f"the other {len(every) - len(proved)} shapes")
    else:
        yield Step(LEFT_OUT, claim)


def steps(prover: Prover, interface: Interface, seed: int) -> Iterator[Step]:
    rng, every, q = random.Random(seed), shapes.every_shape(interface), interface.q
    chosen = every if q <= _EVERY_SHAPE else [*dict.fromkeys(shapes.extremes(interface))]
    for control in chosen:
        prover.prove_by_induction(control)
    yield from _share(chosen, every, "every message of every word, for all time, with no pause")

    held = [each for each in every if q <= _EVERY_STALL and _holds_under_stalls(prover, each)]
    claim = "the handshake rules and the data under every pattern of stalls, frames and resets"
    yield from _share(held, every, claim)

    changes, bad = shapes.changes(interface, rng), shapes.bad_beats(interface)
    if q > _EVERY_SHAPE:  # a long word's forms take much time and memory
        changes, bad = [*shapes.extremes(interface)[1::2]] * 2, bad[:1]
    for chance, pace in ((0, "at full rate"), (0.2, "with stalls, late beats and short frames")):
        prover.prove_trace(with_controls(interface, rng, changes, chance))
        yield Step(PROVED, f"every message: {len(changes)} frames of changing shape, {pace}")
    prover.prove_trace(with_controls(interface, rng, bad, 0.1))
    yield Step(PROVED, f"every message, and the event, for {len(bad)} of the bad control beats")
    yield Step(LEFT_OUT, "all other sequences of control beats, and their other timings")
