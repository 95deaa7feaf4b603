"""The decoder. Nothing here knows of its inside: only of its ports and its manifest.

Decoding is not linear. But a word's syndromes depend only on its errors, and the control depends
only on the syndromes. So with the errors fixed, the affine simulation covers every codeword at
once. In a trace, a frame holds those errors.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import cycle, islice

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
from hermitian_formal.proof.graph import FALSE
from hermitian_formal.proof.monitor import Monitor
from hermitian_formal.proof.parity_checks import Symbol
from hermitian_formal.proof.prover import LEFT_OUT, PROVED, Prover, Step
from hermitian_formal.proof.schedules import with_pauses
from hermitian_formal.proof.ternary import transposed
from hermitian_interface.kinds.decoder import FAILED, LATE
from hermitian_interface.traces import Trace
from hermitian_regress import long_run, verilator
from hermitian_testbench.kinds import shapes
from hermitian_tools import tools

UNSEEN, SEEN = "no port changes", "a port changes, but every word is right"
_ALWAYS = "for all time, if every word is clean and neither side pauses"
_DAMAGED = (False, True, False, True, True, False, False)  # each sort of word follows each


class Decoder(Kind):
    # As gates, it would be mostly its memories' cells, and far too slow to simulate.
    lowering = ("opt_expr -keepdc", "opt_merge", "wreduce -keepdc", "opt_clean", "memory_collect")
    first_tests = 4
    harmless = EXPLAINED
    _given_up = 0  # of the words that have been checked

    @property
    def largest_q(self) -> int:
        """Beyond it, its memories are too many gates."""
        return 4 if self.interface.never_stall else 8

    @cached_property
    def patience(self) -> int:
        return self.interface.timeout + self.interface.decoding_timeout(self.design.outline)

    @property
    def most_frames(self) -> int:
        return max(super().most_frames, 2 * int(self.design.parameters.buffer_slots) - 1)

    @cached_property
    def _codeword(self) -> list[Symbol]:
        """Each bit of a codeword, as a form in the bits of its message."""
        code, width = self.design.code, self.interface.width
        one_bit_each = np.kron(np.eye(code.k, dtype=np.int64), 1 << np.arange(width)[:, None])
        words = np.asarray(code.encode(one_bit_each), np.int64).T.tolist()
        return [[2 * form for form in transposed(values, width)] for values in words]

    def symbol(self, frame: Sequence[int], index: int, first: int) -> Symbol:
        position, channel = divmod(index, self.interface.channels)
        forms = self._codeword[position]
        first += channel * self.interface.n * self.interface.width
        return [form << first | frame[index] >> bit & 1 for bit, form in enumerate(forms)]

    def check_word(
        self, run: Run, symbols: Sequence[Symbol], users: Sequence[Sequence[Value]]
    ) -> None:
        """A word has at most one error or one erasure here. If t = 0, an error leaves no codeword
        within reach."""
        code, errors, interface = self.design.code, run.frame, self.interface
        count = sum(0 < error < interface.erased for error in errors)
        is_late = interface.never_stall and any(errors) and users[0][-1] == 1
        self._given_up += is_late
        fails = count > code.t or is_late
        verdict = LATE if is_late else FAILED if fails else count
        due = interface.word.output_beats([0] * code.k + [verdict])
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
        is_late = count.pop() if self.interface.never_stall else FALSE
        contradicts = graph.mux(failed, is_late, graph.any_(count))
        return graph.or_(contradicts, graph.and_(inside_word, changed))

    @property
    def breaches(self) -> dict[str, str]:
        return {
            "starved": "rules 2 and 3: a word has begun to come out, but its next beat does not",
            "mislabelled": "m_axis_tuser changes within a word, or counts errors in a failed one",
        }

    def _mixed_words(self, seed: int) -> Trace:
        interface, rng = self.interface, random.Random(seed)
        others = shapes.extremes(interface)[::-1] if interface.per_frame else []
        controls = [*islice(cycle(others), len(_DAMAGED))]
        kinds = [*map(interface.framed, controls)] or [interface] * len(_DAMAGED)
        frames = [[0] * kind.frame_length for kind in kinds]
        for frame, is_damaged in zip(frames, _DAMAGED, strict=True):
            frame[rng.randrange(len(frame))] = is_damaged * rng.randrange(1, 1 << interface.width)
        frames[3] = [
            error and error | interface.erased * interface.with_erasures for error in frames[3]
        ]
        beats = [interface.beats_in] * len(frames)
        return replace(
            with_pauses(interface, rng, beats, 0.2, 0.2), frames=frames, controls=controls
        )

    def _overload(self, seed: int) -> Trace:
        """Enough words to fill each bay twice, of which three in four have an error."""
        interface, rng = self.interface, random.Random(seed)
        frames = [[0] * interface.n for _ in range(2 * self.design.parameters.buffer_slots)]
        for frame in frames:
            frame[rng.randrange(interface.n)] = rng.randrange(interface.erased)
        return Trace(frames, [True] * len(frames), [], [])

    def _reshaped_steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        interface = self.interface
        controls = dict.fromkeys(shapes.extremes(interface)) if interface.per_frame else [None]
        for control in controls:
            prover.play_for_ever(control)
        scope = ", in the longest and the shortest shape of each code alone" * interface.per_frame
        yield Step(PROVED, f"every codeword gives its message, {_ALWAYS}{scope}")
        if interface.q <= handshake.LARGEST_Q:
            prover.play(self._mixed_words(seed))
            frames = f"{len(_DAMAGED)} frames with stalls, {sum(_DAMAGED)} with one fixed error"
            yield Step(PROVED, f"every message: {frames}{' or erasure' * interface.with_erasures}")
        option = "--per-frame, and all other shapes" if interface.per_frame else "--channels"
        yield Step(LEFT_OUT, f"the handshake rules with {option}")

    def steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        own = self._reshaped_steps if self.interface.is_reshaped else self._plain_steps
        yield from own(prover, seed)
        yield Step(LEFT_OUT, "that a word begins to come out, under any other errors or pauses")
        yield Step(LEFT_OUT, "the manifest's bounds on the clocks")
        yield Step(LEFT_OUT, "all other symbols and verdicts, because decoding is not linear")

    def _plain_steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        never_stall = self.interface.never_stall
        largest = 2 if never_stall else handshake.LARGEST_Q
        is_small = self.interface.q <= largest
        if is_small:
            tools.find("yosys-abc")
        prover.play_for_ever()
        yield Step(PROVED, f"every codeword gives its message, {_ALWAYS}")
        if is_small:
            prover.play(self._mixed_words(seed))
            words = (
                f"{len(_DAMAGED)} words with stalls, {sum(_DAMAGED)} of them with one fixed error"
            )
            words += " or erasure" * self.interface.with_erasures
            yield Step(PROVED, f"every message: {words}")
            if never_stall:
                prover.play(trace := self._overload(seed))
                words = f"{len(trace.frames)} words at full rate, {self._given_up} of them given up"
                yield Step(PROVED, f"every message leaves once and in its turn: {words}")
            for rule, breach in prover.model_check.breaches.items():
                if rule in prover.model_check.unsettled:
                    yield Step(LEFT_OUT, f"whether this can happen ({breach})")
                else:
                    scope = " if no frame is short" * (rule in prover.model_check.for_whole_frames)
                    yield Step(PROVED, f"this never happens{scope} ({breach})")
            if never_stall:
                yield Step(LEFT_OUT, "those rules with short frames, and the order in other runs")
        else:
            yield Step(LEFT_OUT, f"the handshake rules, which need q up to {largest}")

    def examiner(
        self, tests: Sequence[str], seed: int, *, all_tests: bool
    ) -> Callable[[Mutant], Examination]:
        if long_run.TEST not in tests:
            return lambda _: Examination(UNDECIDED)
        verilator.require_for_bench()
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
