"""The words that the exported bench sends, and the beats that the model expects."""

import random
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from hermitian import link
from hermitian_hdl import Design
from hermitian_interface import Beat, Interface
from hermitian_interface.beats import interleaved
from hermitian_testbench.frame_builder import FrameBuilder
from hermitian_testbench.kinds import KINDS, shapes
from hermitian_testbench.kinds.base import Frame, Stimulus
from hermitian_testbench.reference import Reference

_MOST_CODES = 8  # that get a frame


class Vectors(NamedTuple):
    """`events` counts the short frames, or a transmitter's cuts. `controls` has each frame's
    control beat, if the core takes those."""

    beats_in: list[Beat]
    beats_out: list[Beat]
    events: int
    controls: list[int]


def _whole(interface: Interface, stimulus: Stimulus, word: Frame) -> Frame:
    """With several channels, the others are clean, so that no word waits for an engine."""
    if len(word.symbols) < len(interface.framed(word.control).input_positions):
        symbols = interleaved([word.symbols] * interface.channels)
        word = replace(word, symbols=symbols, is_interleaved=True)
    return FrameBuilder(interface, stimulus, stimulus.random).whole(replace(word, response=None))


def _as_beats(parts: Iterable[bytes], user: int = 0) -> list[Beat]:
    return [Beat(x, at == len(part), user) for part in parts for at, x in enumerate(part, 1)]


def _of_a_link(design: Design, rng: random.Random) -> Vectors:
    """Three packets. A transmitter cuts the second from the first, and any idle frames may come
    before each. A receiver's line is inverted and three bits off, and it lacks the second."""
    code, most = design.code, link.capacity(design.code)
    packets = [rng.randbytes(length) for length in (most, 1, (most + 1) // 2)]
    if design.core == "transmitter":
        frames = (link.transmit(code, [x], n) for n, y in enumerate(packets) for x in (b"", y))
        return Vectors(_as_beats([packets[0] + packets[1], packets[2]]), _as_beats(frames), 1, [])
    line = bytearray(link.transmit(code, packets[:1]) + link.transmit(code, packets[2:], first=2))
    line[-1] ^= min(code.t, 1)
    turned = (int.from_bytes(line) << 5).to_bytes(len(line) + 1)
    beats_in = [Beat(x ^ 0xFF, last=False) for x in turned]
    return Vectors(beats_in, _as_beats(packets[:1]) + _as_beats(packets[2:], user=1), 0, [])


def vectors(design: Design) -> Vectors:
    interface, rng = design.interface, random.Random(0)
    if not interface.is_bare:
        return _of_a_link(design, rng)
    word = replace(interface.word, never_stall=interface.never_stall and interface.channels == 1)
    stimulus = KINDS[interface.kind](word, Reference(interface), rng, 0)
    words = stimulus.samples()
    if interface.per_frame:
        shortest = shapes.extremes(interface)[1::2][:_MOST_CODES]
        words += map(stimulus.in_shape, [*shortest, shapes.bad_beats(interface)[0]])
    found = Vectors([], [], 0, [])
    for frame in (_whole(interface, stimulus, each) for each in words):
        shape = interface.framed(frame.control)
        is_short = len(frame.symbols) < shape.frame_length
        # The bench lets a frame follow a short one at once.
        is_cut = is_short and word.never_stall
        response = (is_cut and frame.if_late) or frame.response or ()
        found.beats_in.extend(shape.input_beats(frame.symbols, tlast=frame.tlast))
        found.beats_out.extend(shape.output_beats(response))
        if frame.control is not None:
            found.controls.append(frame.control)
        if is_short:
            found = found._replace(events=found.events + 1)
    return found


def memory_file(beats: list[Beat], data_width: int, heading: str) -> str:
    digits = data_width // 4
    lines = (f"{beat.user << 4 | beat.last:x}_{beat.data:0{digits}x}\n" for beat in beats)
    return f"// {heading}\n" + "".join(lines)
