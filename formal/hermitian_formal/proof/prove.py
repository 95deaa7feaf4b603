"""The whole proof of one design, step by step."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from hermitian_formal.proof import affine, handshake, netlist
from hermitian_formal.proof.graph import FALSE, TRUE
from hermitian_formal.proof.induction import Induction
from hermitian_formal.proof.machine import Machine
from hermitian_formal.proof.netlist import NotProved
from hermitian_formal.proof.parity_checks import ParityChecks
from hermitian_formal.proof.schedules import schedules
from hermitian_formal.proof.stalls.reference import TooLarge
from hermitian_formal.proof.stalls.survey import Survey
from hermitian_formal.proof.waveform import Recording
from hermitian_hdl import Design
from hermitian_interface import Interface, ports
from hermitian_interface.episodes import Episode, trace_text
from hermitian_regress import device
from hermitian_tools import folders, tools, versions

LARGEST_Q = 16
_LARGEST_DECODER_Q = 8  # beyond it, its memories are too many gates
PROVED, WRONG, NOT_PROVED, LEFT_OUT = "proved", "wrong", "not proved", "left out"
_HANDSHAKE = "the handshake rules, for every pattern of stalls, frames and resets"
_DELAY = "a stall only delays, so the data is right under every schedule"


@dataclass(frozen=True)
class Step:
    """`evidence` holds the text of files that show a failure, by their extension."""

    verdict: str
    claim: str
    evidence: dict[str, str] = field(default_factory=dict)


class _Proof:
    """The proof of the gates that Yosys makes of some files."""

    def __init__(self, design: Design, sources: device.Sources, seed: int, work: Path) -> None:
        self._design, self._seed, self._work = design, seed, work
        self._interface = design.interface
        self._files = device.write(sources, work)
        self._netlist = netlist.read(self._files, design.module, self._interface, work)

    @cached_property
    def _player(self) -> tuple[Machine, Interface, ParityChecks]:
        return Machine(self._netlist), self._interface, ParityChecks(self._design.code)

    def steps(self) -> Iterator[Step]:
        try:
            yield from self._ports()
            if self._interface.corrects:
                yield from self._decoder()
            else:
                Induction(*self._player).play()
                yield Step(PROVED, "every message of every word, for all time")
                yield from self._every_schedule()
            if self._netlist.has_assertions:
                yield Step(LEFT_OUT, "the Verilog's own assertions")
        except affine.Wrong as wrong:
            yield self._counterexample(wrong)
        except handshake.RuleBroken as broken:
            yield Step(WRONG, str(broken), {"vcd": broken.waveform} if broken.waveform else {})

    def _ports(self) -> Iterator[Step]:
        for port, output in self._netlist.combinational_paths():
            raise NotProved(f"a combinational path leads from {port} to {output}")
        if self._interface.reset == "sync":
            yield Step(PROVED, "no combinational path from an input to an output")
            return
        yield Step(PROVED, "no combinational path to an output from an input other than rst_n")
        during_reset = self._netlist.reset().outputs
        for port in ports.CONTROL:
            if during_reset[port][0] > (TRUE if port == "s_axis_tready" else FALSE):
                raise NotProved(f"the reset is not asynchronous: it does not reset {port} at once")
        yield Step(PROVED, "the reset acts at once, and what follows holds with no clock during it")

    def _decoder(self) -> Iterator[Step]:
        """Its control depends on its data, so only the model checkers apply."""
        if self._interface.q > handshake.LARGEST_Q:
            yield Step(LEFT_OUT, f"the handshake rules, which need q up to {handshake.LARGEST_Q}")
        else:
            tools.find("yosys-abc")
            left = handshake.unsettled(self._files, self._design, self._work)
            for rule, breach in handshake.RULES.items():
                if rule in left:
                    yield Step(LEFT_OUT, f"whether this can happen ({breach})")
                else:
                    proviso = ", while no verdict is awaited" * (rule in ("starved", "refused"))
                    yield Step(PROVED, f"this never happens ({breach}{proviso})")
        yield Step(LEFT_OUT, "that a damaged word's verdict comes, and within the bounds")
        yield Step(LEFT_OUT, "the symbols and the verdicts, because decoding is not linear")

    def _play(self, episode: Episode) -> None:
        affine.Run(*self._player, episode).play()

    def _every_schedule(self) -> Iterator[Step]:
        suspicion, limit, mismatched = None, "", False
        try:
            survey = Survey(self._netlist, self._player[0].after_reset)
            suspicion, mismatched = survey.broken, survey.mismatched
            limit = "" if survey.is_whole else "the control has too many states"
            for episode in survey.episodes(8 if self._interface.q <= 8 else 1):
                self._play(episode)
        except TooLarge as error:
            limit = str(error)
        if not (suspicion or limit or mismatched):
            yield from (Step(PROVED, _HANDSHAKE), Step(PROVED, _DELAY))
            return

        for label, episode in schedules(self._interface, self._seed):
            self._play(episode)
            yield Step(PROVED, f"every message: {label}")
        reason = limit or "some data could not be traced through a stall"
        yield Step(LEFT_OUT, f"the data under all other schedules, because {reason}")
        if not (suspicion or limit) or self._model_checked():
            yield Step(PROVED, _HANDSHAKE)
        elif suspicion:
            raise NotProved(f"the search could not rule this out: {suspicion}")
        else:
            yield Step(LEFT_OUT, f"the handshake under all other schedules, because {limit}")

    def _model_checked(self) -> bool:
        """ABC keeps exact values where the search has unknowns, but takes only small codes."""
        return (
            self._interface.q <= handshake.LARGEST_Q
            and tools.is_installed("yosys-abc")
            and not handshake.unsettled(self._files, self._design, self._work)
        )

    def _counterexample(self, wrong: affine.Wrong) -> Step:
        episode = wrong.episode
        ones = [
            f"symbol {at} of frame {word} is {value:#x}"
            for word, frame in enumerate(episode.frames)
            for at, value in enumerate(frame)
            if value
        ]
        message = f"{ones[0]} and all others are 0" if ones else "every symbol is 0"
        pauses = ", with the pauses in the trace" * bool(episode.idle or episode.stall)
        lines = (" ".join(f"{symbol:x}" for symbol in frame) + "\n" for frame in episode.frames)
        evidence = {
            "hex": "".join(lines),
            "json": trace_text(self._interface, episode),
            "vcd": Recording(*self._player, episode).vcd(self._design.module),
        }
        return Step(WRONG, f"{wrong}, when {message}{pauses}", evidence)


def _steps(design: Design, sources: device.Sources, seed: int) -> Iterator[Step]:
    with folders.scratch() as work:
        try:
            yield from _Proof(design, sources, seed, work).steps()
        except NotProved as reason:
            yield Step(NOT_PROVED, str(reason))


def _all_versions(design: Design, sources: device.Sources, seed: int) -> Iterator[Step]:
    synthesized, simulated = versions.for_synthesis(sources), versions.for_simulation(sources)
    if not (synthesized or simulated):
        yield from _steps(design, sources, seed)
    else:
        for step in _steps(design, synthesized or sources, seed):
            yield replace(step, claim=f"with SYNTHESIS: {step.claim}")
        try:
            for step in _steps(design, simulated or sources, seed):
                yield replace(step, claim=f"without SYNTHESIS: {step.claim}")
        except tools.ToolError as error:
            yield Step(LEFT_OUT, f"the version without SYNTHESIS, because {error}")
    for macro in versions.tool_macros(sources):
        yield Step(LEFT_OUT, f"the version that depends on the macro {macro}")


def prove(
    design: Design, sources: device.Sources | None = None, seed: int = 1
) -> Generator[Step, None, None]:
    """Prove the design, or `sources` in its place. It stops at the first step that fails."""
    if design.code.q > LARGEST_Q:
        raise ValueError(f"prove takes q up to {LARGEST_Q}, not {design.code.q}")
    if design.interface.corrects and design.code.q > _LARGEST_DECODER_Q:
        raise ValueError(
            f"prove takes the decoder up to q = {_LARGEST_DECODER_Q}, not {design.code.q}"
        )
    tools.find("yosys")
    for step in _all_versions(design, sources or device.converted(design), seed):
        yield step
        if step.verdict in (WRONG, NOT_PROVED):
            return
