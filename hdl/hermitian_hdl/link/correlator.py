"""The search for the marker, at all 16 alignments at once. A vector has a bit for each of those,
in the order of `hermitian.frame_sync`."""

from typing import NamedTuple

from hermitian.frame_sync import ALIGNMENTS, MARKER, TO_CONFIRM, TO_FIND
from hermitian_hdl.circuit import Pipe, Wire, constant, module, zeros


class Correlation(NamedTuple):
    """A marker `is_found` at this `alignment`. It `is_confirmed` at the one that is followed."""

    is_found: Wire
    alignment: Wire
    is_confirmed: Wire


def _those_with(bit: int) -> Wire:
    """The alignments whose number has this bit."""
    mask = sum(1 << number for number in range(ALIGNMENTS) if number >> bit & 1)
    return constant(ALIGNMENTS, mask, f"with_bit{bit}")


@module("marker_byte_{byte:02x}")
def _stage(pipe: Pipe, window: Wire, steps: Wire, before: list[Wire], *, byte: int) -> list[Wire]:
    """It adds the matches with the marker's byte {byte:#04x} to each alignment's count. The counts
    are in thermometer code: vector i says where more than i bytes have matched."""
    shifted, stepping = [window.bits(shift, 8) for shift in range(8)], pipe.on(steps)
    equal = [each == wanted for wanted in (byte, byte ^ 0xFF) for each in shifted]
    matching = pipe.keep(pipe.join(equal))
    reached = [matching, *(fewer & matching for fewer in before[:-1])]
    more_than = [stepping.keep(x | y, reset=True) for x, y in zip(before, reached, strict=True)]
    return more_than


@module("correlator")
def correlator(pipe: Pipe, window: Wire, valid: Wire, followed: Wire) -> Correlation:
    """Whether the latest eight bytes are enough of the marker. The `window` has the newest byte
    under seven earlier bits. No two alignments can find the marker in the same bytes."""
    steps, more_than = pipe.delay(valid, 1, reset=True), [zeros(ALIGNMENTS)] * TO_FIND
    for byte in MARKER:
        more_than = _stage(pipe, window, steps, more_than, byte=byte)
    found, confirmed = (more_than[x - 1].timed(window.after(2)) for x in (TO_FIND, TO_CONFIRM))
    number_bit = [(found & _those_with(bit)) != 0 for bit in range(followed.width)]
    is_found, alignment = pipe.register(found != 0), pipe.register(pipe.join(number_bit))
    is_confirmed = pipe.register(pipe.multiplex(followed, confirmed.split()))
    return Correlation(is_found=is_found, alignment=alignment, is_confirmed=is_confirmed)
