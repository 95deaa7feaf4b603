"""The decoder. Nothing here knows of its inside: only of its ports and its manifest.

Decoding is not linear. But a word's syndromes depend only on its errors, and the control depends
only on the syndromes. So with the errors fixed, the affine simulation covers every codeword at
once. In an episode, a frame holds those errors.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hermitian_formal.faults.equivalence import SWITCH
from hermitian_formal.faults.mutants import (
    CAUGHT,
    EXPLAINED,
    SURVIVED,
    UNDECIDED,
    Examination,
    Mutant,
    require_pass,
)
from hermitian_formal.kinds.base import Kind
from hermitian_formal.proof import handshake
from hermitian_formal.proof.affine import Run
from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.monitor import Monitor
from hermitian_formal.proof.parity_checks import Symbol
from hermitian_formal.proof.prover import LEFT_OUT, PROVED, Prover, Step
from hermitian_formal.proof.schedules import with_pauses
from hermitian_formal.proof.ternary import transposed
from hermitian_interface.episodes import Episode
from hermitian_regress import long_run, simulators
from hermitian_tools import tools

UNSEEN, SEEN = "no port changes", "a port changes, but every word is right"
_DAMAGED = (False, True, False, True, True, False, False)  # each sort of word follows each


class Decoder(Kind):
    largest_q = 8  # beyond it, its memories are too many gates
    # As gates, it would be mostly its memories' cells, and far too slow to simulate.
    lowering = ("opt_expr -keepdc", "opt_merge", "wreduce -keepdc", "opt_clean", "memory_collect")
    first_tests = 4
    harmless = EXPLAINED

    @cached_property
    def patience(self) -> int:
        return self.interface.patience + self.interface.thinking_time(self.design.manifest)

    @property
    def most_frames(self) -> int:
        return max(super().most_frames, 2 * int(self.design.plan.bays) - 1)

    @cached_property
    def _codeword(self) -> list[Symbol]:
        """Each bit of a codeword, as a form in the bits of its message."""
        code, width = self.design.code, self.interface.width
        one_bit_each = np.kron(np.eye(code.k, dtype=np.int64), 1 << np.arange(width)[:, None])
        words = np.asarray(code.encode(one_bit_each), np.int64).T.tolist()
        return [[2 * form for form in transposed(values, width)] for values in words]

    def symbol(self, frame: Sequence[int], index: int, first: int) -> Symbol:
        forms = self._codeword[index]
        return [form << first | frame[index] >> bit & 1 for bit, form in enumerate(forms)]

    def check_word(
        self, run: Run, symbols: Sequence[Symbol], users: Sequence[Sequence[Value]]
    ) -> None:
        """A word has at most one error here. If t = 0, no codeword is then within reach."""
        code, errors = self.design.code, run.frame
        count = sum(map(bool, errors))
        fails = count > code.t
        due = self.interface.output_beats([0] * code.k + [-1 if fails else count])
        for at, position in enumerate(code.info_positions.tolist()):
            flags = [due[at].user >> bit & 1 for bit in range(len(users[at]))]
            run.require_equal(users[at], flags, "m_axis_tuser", f"beat {at}")
            correction = 0 if fails else errors[position]
            wanted = [form ^ correction >> bit & 1 for bit, form in enumerate(run.sent(position))]
            run.require_equal(symbols[at], wanted, "m_axis_tdata", f"beat {at}")

    def is_due(self, monitor: Monitor) -> int:
        return monitor.beat_out.equals(0) ^ 1

    def is_mislabelled(self, monitor: Monitor) -> int:
        graph, (failed, *count) = monitor.graph, monitor.ports["m_axis_tuser"]
        changed = monitor.differs([failed, *count], monitor.gives)
        inside_word = monitor.beat_out.equals(0) ^ 1
        return graph.or_(graph.and_(failed, graph.any_(count)), graph.and_(inside_word, changed))

    @property
    def breaches(self) -> dict[str, str]:
        return {
            "starved": "rules 2 and 3: a word has begun to come out, but its next beat does not",
            "mislabelled": "m_axis_tuser changes within a word, or counts errors in a failed one",
        }

    def _mixed_words(self, seed: int) -> Episode:
        interface, rng = self.interface, random.Random(seed)
        frames = [[0] * interface.n for _ in _DAMAGED]
        for frame, is_damaged in zip(frames, _DAMAGED, strict=True):
            frame[rng.randrange(interface.n)] = is_damaged * rng.randrange(1, 1 << interface.width)
        beats = [interface.beats_in] * len(frames)
        return replace(with_pauses(interface, rng, beats, 0.2, 0.2), frames=frames)

    def steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        is_small = self.interface.q <= handshake.LARGEST_Q
        if is_small:
            tools.find("yosys-abc")
        prover.play_for_ever()
        always = "for all time, if every word is clean and neither side pauses"
        yield Step(PROVED, f"every codeword gives its message, {always}")
        if is_small:
            prover.play(self._mixed_words(seed))
            words = (
                f"{len(_DAMAGED)} words with stalls, {sum(_DAMAGED)} of them with one fixed error"
            )
            yield Step(PROVED, f"every message: {words}")
            for rule, breach in prover.model_check.breaches.items():
                if rule in prover.model_check.unsettled:
                    yield Step(LEFT_OUT, f"whether this can happen ({breach})")
                else:
                    yield Step(PROVED, f"this never happens ({breach})")
        else:
            yield Step(LEFT_OUT, f"the handshake rules, which need q up to {handshake.LARGEST_Q}")
        yield Step(LEFT_OUT, "that a word begins to come out, under any other errors or pauses")
        yield Step(LEFT_OUT, "the manifest's bounds on the clocks")
        yield Step(LEFT_OUT, "all other symbols and verdicts, because decoding is not linear")

    def examiner(
        self, tests: Sequence[str], seed: int, *, all_tests: bool
    ) -> Callable[[Mutant], Examination]:
        if long_run.TEST not in tests:
            return lambda _: Examination(UNDECIDED)
        simulators.require("verilator")
        return partial(_compare_long_runs, long_run.LongRun(self.design, seed, SWITCH), all_tests)

    def omissions(self, *, locating: bool) -> list[str]:
        return [
            *super().omissions(locating=locating),
            "faults in the cells of a memory",
            "a proof that the explained faults are harmless, for which long_run is the evidence",
            "the later tests, on a fault that changes no port in long_run",
            *["the place of a fault that long_run caught"] * locating,
        ]


def _compare_long_runs(run: long_run.LongRun, all_tests: bool, mutant: Mutant) -> Examination:
    """`long_run` checks only the words, so any other change needs all the tests to excuse it."""
    mutant.with_switch("write_verilog -noattr both.v")
    program = run.build(mutant.folder, ["both.v"])
    faulty = run.play(mutant.folder, program, switch=True)
    good = run.play(mutant.folder, program, switch=False)
    require_pass(good.outcome)
    if not faulty.outcome.clocks:
        return Examination(UNDECIDED)
    if faulty.outcome.failure:
        return Examination(CAUGHT, is_final=True, caught_by=long_run.TEST)
    if good.digest == faulty.digest:
        return Examination(EXPLAINED, is_final=True, effect=UNSEEN)
    return Examination(EXPLAINED, effect=SEEN) if all_tests else Examination(SURVIVED)
