"""The whole proof of one design, step by step."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress import device, folders, tools
from hermitian_regress.proof import affine, handshake, netlist
from hermitian_regress.proof.machine import Machine
from hermitian_regress.proof.netlist import NotProved
from hermitian_regress.proof.parity_checks import ParityChecks
from hermitian_regress.proof.schedules import schedules
from hermitian_regress.regression.traces import trace_text
from hermitian_testbench.layout import Layout

LARGEST_Q = 16
PROVED, WRONG, NOT_PROVED, LEFT_OUT = "proved", "wrong", "not proved", "left out"


@dataclass(frozen=True)
class Step:
    """`evidence` holds the text of files that show a failure, by their extension."""

    verdict: str
    claim: str
    evidence: dict[str, str] = field(default_factory=dict)


def _counterexample(design: Design, wrong: affine.Wrong, schedule: str) -> Step:
    frames = wrong.episode.frames
    ones = [
        f"symbol {at} of frame {word} is {value:#x}"
        for word, frame in enumerate(frames)
        for at, value in enumerate(frame)
        if value
    ]
    message = f"{ones[0]} and all others are 0" if ones else "every symbol is 0"
    lines = (" ".join(f"{symbol:x}" for symbol in frame) + "\n" for frame in frames)
    evidence = {"hex": "".join(lines), "json": trace_text(design, wrong.episode)}
    return Step(WRONG, f"{schedule}: {wrong}, when {message}", evidence)


def _every_message(design: Design, files: tuple[str, ...], seed: int, work: Path) -> Iterator[Step]:
    layout = Layout.from_manifest(design.manifest)
    machine = Machine(netlist.read(files, design.module, layout, work))
    if machine.combinational_paths:
        raise NotProved(
            "a combinational path leads from {} to {}".format(*machine.combinational_paths[0])
        )
    yield Step(PROVED, "no combinational path from an input to an output")
    checks = ParityChecks(design.code)
    for label, episode in schedules(layout, seed):
        try:
            affine.Run(machine, layout, checks, episode).play()
        except affine.Wrong as wrong:
            yield _counterexample(design, wrong, label)
            return
        yield Step(PROVED, f"every message, from any register contents: {label}")


def _every_stall(design: Design, sources: device.Sources, work: Path) -> Iterator[Step]:
    claim = "the handshake rules, for every pattern of stalls, frames and resets"
    if design.code.q > handshake.LARGEST_Q:
        if sources:
            yield Step(LEFT_OUT, f"{claim}: that proof takes q up to {handshake.LARGEST_Q}")
            return
        design = Design(HermitianCode(2, m=4), design.core, reset=design.reset)
        claim += f", on this core's {design.code}"
    files = device.write(sources or device.converted(design), work)
    try:
        handshake.prove_handshake(files, design.module, Layout.from_manifest(design.manifest), work)
    except handshake.RuleBroken as broken:
        yield Step(WRONG, str(broken), {"vcd": broken.waveform} if broken.waveform else {})
    else:
        yield Step(PROVED, claim)


def prove(
    design: Design, sources: device.Sources | None = None, seed: int = 1
) -> Generator[Step, None, None]:
    """Prove the design, or `sources` in its place. It stops at the first step that fails."""
    if design.code.q > LARGEST_Q:
        raise ValueError(f"prove takes q up to {LARGEST_Q}, not {design.code.q}")
    for program in ("yosys", "yosys-abc"):
        tools.find(program)
    with folders.scratch() as work:
        files = device.write(sources or device.converted(design), work)
        try:
            for step in _every_message(design, files, seed, work):
                yield step
                if step.verdict == WRONG:
                    return
            yield from _every_stall(design, sources or {}, work)
        except NotProved as reason:
            yield Step(NOT_PROVED, str(reason))
