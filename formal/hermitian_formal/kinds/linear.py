"""The encoders and the syndrome cores: their data path is linear, and their control ignores it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from hermitian_formal.faults.equivalence import equivalent, spares_the_control
from hermitian_formal.faults.mutants import (
    EQUIVALENT,
    EXPLAINED,
    SURVIVED,
    UNDECIDED,
    Examination,
    Mutant,
)
from hermitian_formal.kinds import shapes
from hermitian_formal.kinds.base import Kind
from hermitian_formal.proof import forms, handshake
from hermitian_formal.proof.affine import Run, Wrong
from hermitian_formal.proof.forms import Value
from hermitian_formal.proof.monitor import Monitor
from hermitian_formal.proof.netlist import Netlist, NotProved
from hermitian_formal.proof.parity_checks import ParityChecks, Symbol
from hermitian_formal.proof.prover import LEFT_OUT, PROVED, Prover, Step
from hermitian_formal.proof.schedules import schedules
from hermitian_formal.proof.stalls.reference import TooLarge
from hermitian_formal.proof.stalls.survey import Survey
from hermitian_interface.beats import interleaved
from hermitian_tools import tools

_HANDSHAKE = "the handshake rules, for every pattern of stalls, frames and resets"
_CONTROL = "the rules on when beats and events come, for every pattern of stalls, frames and resets"
_DELAY = "a stall only delays, so the data is right under every schedule"
_STILL_RIGHT = "every message is still proved right, without pauses and under a few schedules"


class _Linear(Kind):
    largest_q = 16
    lowering = (
        *("memory_collect", "memory_map", "opt -full", "techmap"),
        *("opt -full", "splitnets", "opt_clean"),
    )
    first_tests = 1
    harmless = EQUIVALENT

    @cached_property
    def _checks(self) -> ParityChecks:
        return ParityChecks(self.design.code)

    def symbol(self, frame: Sequence[int], index: int, first: int) -> Symbol:
        """Every bit is a variable of its own."""
        width = self.interface.width
        return [2 << first + index * width + bit for bit in range(width)]

    def is_due(self, monitor: Monitor) -> int:
        return monitor.words.equals(0) ^ 1

    @property
    def breaches(self) -> dict[str, str]:
        return {
            "starved": "rules 2 and 3: a whole frame is in, but no beat is offered",
            "mislabelled": "m_axis_tuser is set or clear in the wrong place",
        }

    def steps(self, prover: Prover, seed: int) -> Iterator[Step]:
        if self.interface.per_frame:
            yield from shapes.steps(prover, self.interface, seed)
            return
        prover.play_for_ever()
        yield Step(PROVED, "every message of every word, for all time, if neither side pauses")

        suspicion, limit, mismatched = None, "", False
        try:
            survey = Survey(prover.netlist, prover.machine.after_reset)
            for trace in survey.traces(8 if self.interface.q <= 8 else 1):
                prover.play(trace)
            suspicion, mismatched = survey.broken, survey.mismatched
            limit = "" if survey.is_whole else "the control has too many states"
        except TooLarge as error:
            limit = str(error)
        if not (suspicion or limit or mismatched):
            yield from (Step(PROVED, _HANDSHAKE), Step(PROVED, _DELAY))
            return

        for label, trace in schedules(self.interface, seed):
            prover.play(trace)
            yield Step(PROVED, f"every message: {label}")
        untraced = "some data could not be traced through a stall"
        reason = limit or ("the search could not settle the handshake" if suspicion else untraced)
        yield Step(LEFT_OUT, f"the data under all other schedules, because {reason}")
        # ABC keeps exact values where the search has unknowns, but takes only small codes.
        can_check = self.interface.q <= handshake.LARGEST_Q and tools.is_installed("yosys-abc")
        if can_check and not prover.model_check.unsettled:
            yield Step(PROVED, _HANDSHAKE)
        elif suspicion:
            raise NotProved(f"the search could not rule this out: {suspicion}")
        elif limit:
            yield Step(LEFT_OUT, f"the handshake under all other schedules, because {limit}")
        else:  # the search knows what a beat holds only by tracing it
            yield Step(PROVED, _CONTROL)
            yield Step(
                LEFT_OUT, "that an offered beat keeps its value, and that its tlast is right"
            )

    def examiner(
        self, tests: Sequence[str], seed: int, *, all_tests: bool
    ) -> Callable[[Mutant], Examination]:
        return partial(self._examine, seed)

    def _examine(self, seed: int, mutant: Mutant) -> Examination:
        mutant.with_switch("dffunmap", "techmap", "write_json gates.json")
        try:
            gates = Netlist(mutant.folder / "gates.json", self.design.module, self.interface)
            same = equivalent(gates, mutant.folder)
            if same is None and spares_the_control(gates) and not self.interface.per_frame:
                prover = Prover(self, {"gates.v": mutant.verilog}, mutant.folder)
                prover.play_for_ever()
                for _, trace in schedules(self.interface, seed):
                    prover.play(trace)
                return Examination(EXPLAINED, effect=_STILL_RIGHT)
        except NotProved:
            same = None
        except Wrong:
            same = False
        verdict = {True: EQUIVALENT, False: SURVIVED, None: UNDECIDED}[same]
        return Examination(verdict, is_final=bool(same))


class Encoder(_Linear):
    @cached_property
    def _users(self) -> list[list[int]]:
        """The `tuser` of each beat of a word, as bits."""
        beats, lanes = (
            self.interface.word.output_beats([0] * self.interface.n),
            self.interface.lanes,
        )
        return [[beat.user >> lane & 1 for lane in range(lanes)] for beat in beats]

    def check_word(
        self, run: Run, symbols: Sequence[Symbol], users: Sequence[Sequence[Value]]
    ) -> None:
        """Only one word both carries the message and has zero syndromes."""
        for at, (user, due) in enumerate(zip(users, self._users, strict=True)):
            run.require_equal(user, due, "m_axis_tuser", f"beat {at}")
        for index, position in enumerate(self.interface.input_positions):
            place = "row {}, column {}".format(*self.interface.output_cells[position])
            run.require_equal(symbols[position], run.sent(index), "m_axis_tdata", place)
        for (b, a), syndrome in self._checks.syndromes(symbols).items():
            for form in syndrome:
                run.require_zero(form, f"the parity check S({a},{b}) fails")

    def is_mislabelled(self, monitor: Monitor) -> int:
        graph, user = monitor.graph, monitor.ports["m_axis_tuser"]
        return graph.any_(
            graph.and_(monitor.beat_out.equals(at), graph.any_(map(graph.xor, user, due)))
            for at, due in enumerate(interleaved([self._users] * self.interface.channels))
        )


class SyndromeCore(_Linear):
    def check_word(
        self, run: Run, symbols: Sequence[Symbol], users: Sequence[Sequence[Value]]
    ) -> None:
        interface, flag = self.interface, users[-1][0]
        for at, user in enumerate(users[:-1]):
            run.require_equal(user, [0], "m_axis_tuser", f"beat {at}")
        due = self._checks.syndromes([*map(run.sent, range(interface.n))])
        for (b, a), symbol in zip(interface.output_cells, symbols, strict=True):
            wanted = due.get((b, a), [0] * interface.width)
            run.require_equal(symbol, wanted, "m_axis_tdata", f"S({a},{b})")
        if not interface.has("m_axis_tuser"):
            return

        # The flag must be the OR of some forms that vanish together exactly when the syndromes do.
        bits = {form for symbol in due.values() for form in symbol} - {0}
        watched = {form ^ 1 for form in forms.factors(flag ^ 1)}
        if not watched:
            run.form(flag, "m_axis_tuser")
        if watched != bits:
            spans = (forms.basis_of([*each]) for each in (bits, watched, bits | watched))
            if len({len(basis) for basis in spans}) > 1:
                raise NotProved(
                    f"m_axis_tuser is not the OR of all syndrome bits in word {run.word}"
                )

    def is_mislabelled(self, monitor: Monitor) -> int:
        last = self.interface.beats_out - 1
        earlier = map(monitor.beat_out.equals, range(last + 1 - self.interface.channels, last))
        ends_word = monitor.graph.any_([monitor.pin("m_axis_tlast"), *earlier])
        return monitor.graph.and_(monitor.pin("m_axis_tuser"), ends_word ^ 1)
