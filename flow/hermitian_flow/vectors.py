"""The words that the exported bench sends, and the beats that the model expects."""

import random
from typing import NamedTuple

from hermitian_hdl import Design
from hermitian_interface import Beat
from hermitian_testbench.kinds import STIMULI
from hermitian_testbench.reference import Reference


class Vectors(NamedTuple):
    """`remark` is what the datasheet adds about them."""

    beats_in: list[Beat]
    beats_out: list[Beat]
    short_frames: int
    remark: str


def vectors(design: Design) -> Vectors:
    interface, reference = design.interface, Reference(design.interface)
    stimulus = STIMULI[interface.gives](interface, reference, random.Random(0), 0)
    frames = stimulus.samples()
    responses = [reference.response(frame.symbols) for frame in frames]
    is_short = [len(frame.symbols) < len(interface.input_positions) for frame in frames]
    for at, frame in enumerate(frames):  # the bench lets a frame follow a short one at once
        if is_short[at] and (late := interface.given_up(frame.symbols, responses[at])):
            responses[at] = [*late]
    beats_in = [
        b for frame in frames for b in interface.input_beats(frame.symbols, tlast=frame.tlast)
    ]
    beats_out = [beat for response in responses for beat in interface.output_beats(response)]
    return Vectors(beats_in, beats_out, sum(is_short), stimulus.remark_on(responses))


def memory_file(beats: list[Beat], data_width: int, heading: str) -> str:
    digits = data_width // 4
    lines = (f"{beat.user << 4 | beat.last:x}_{beat.data:0{digits}x}\n" for beat in beats)
    return f"// {heading}\n" + "".join(lines)
