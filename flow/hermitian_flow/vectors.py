"""The words that the exported bench sends, and the beats that the model expects."""

import random
from typing import NamedTuple

from hermitian_hdl import Design
from hermitian_interface import Beat
from hermitian_testbench.reference import Reference

_MOST_CLOCKS = 30_000  # for one word. More would take minutes in Icarus.
_FEW_ERRORS = 3


class Vectors(NamedTuple):
    """`errors` is the most that a decoder must correct in them, and `fails` if it must give up."""

    beats_in: list[Beat]
    beats_out: list[Beat]
    short_frames: int
    errors: int
    fails: bool


def vectors(design: Design) -> Vectors:
    """A random word, a short frame, and a codeword without `tlast`. A decoder first gets that
    codeword with t errors. One that is slow to simulate gets only a few, and no random word."""
    interface, rng, reference = design.interface, random.Random(0), Reference(design.interface)

    def symbols(count: int) -> list[int]:
        return [rng.getrandbits(interface.width) for _ in range(count)]

    word = reference.codeword(symbols(interface.n - sum(interface.row_checks)))
    short = [symbols(interface.beats_in // 2 * interface.lanes)] if interface.beats_in > 1 else []
    frames = [symbols(len(interface.input_positions)), *short]
    errors = interface.reach if interface.corrects else 0
    if design.manifest.get("empty_latency", 0) > _MOST_CLOCKS:
        errors, frames = min(errors, _FEW_ERRORS), [[0] * len(short[0])]
    if interface.corrects:
        frames.insert(0, [*word])
        for place in rng.sample(range(interface.n), errors):
            frames[0][place] ^= rng.randrange(1, 1 << interface.width)
    frames.append([word[at] for at in interface.input_positions])
    beats_in, beats_out = [], []
    for index, frame in enumerate(frames):
        data = interface.pack(frame)
        marked = len(data) - 1 if index < len(frames) - 1 else None
        beats_in += [Beat(value, at == marked) for at, value in enumerate(data)]
        beats_out += interface.output_beats(reference.response(frame))
    fails = interface.corrects and any(beat.user == 1 for beat in beats_out)
    return Vectors(beats_in, beats_out, len(short), errors, fails)


def memory_file(beats: list[Beat], data_width: int, heading: str) -> str:
    digits = data_width // 4
    lines = (f"{beat.user << 4 | beat.last:x}_{beat.data:0{digits}x}\n" for beat in beats)
    return f"// {heading}\n" + "".join(lines)
