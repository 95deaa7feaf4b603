"""The decoder's last stage: a walk over the stored word that adds its errors."""

from typing import NamedTuple

from hermitian_hdl.blocks.position import position
from hermitian_hdl.circuit import Pipe, Wire, module
from hermitian_hdl.decoder.bays import Inbox, Reading, cursor, next_word
from hermitian_hdl.decoder.sizes import Sizes, bits
from hermitian_hdl.decoder.values import Errors
from hermitian_hdl.decoder.verdict import Verdict


class Sent(NamedTuple):
    """Two clocks after the reading: the error to add to the symbol, and the rest of its beat."""

    correction: Wire
    valid: Wire
    last: Wire
    user: Wire


@module("corrections")
def _corrections(
    pipe: Pipe, errors: Errors, place: Wire, count: Wire, step: Wire, ending: Wire
) -> Wire:
    """The list of a word's errors, in the order of their places. Its head is read a clock ahead,
    so that errors may follow each other."""
    number, next_number = pipe.number(count.width), pipe.wire(count.width)
    listed = pipe.join([errors.error_place, errors.error])
    head = pipe.memory(listed, errors.error_number, next_number, write=errors.valued)
    here = pipe.both(pipe.less(number, count), pipe.equal(head.bits(0, place.width), place))
    moved = pipe.select(pipe.both(here, step), pipe.plus(number, 1), number)
    pipe.drive(next_number, pipe.gate(moved, unless=ending))
    pipe.load(number, next_number, reset=True)
    correction = pipe.gate(head.above(place.width), when=here)
    return correction


class _Turn(NamedTuple):
    """While `busy`, the word that is being sent. `count` is zero unless it was corrected."""

    busy: Wire
    is_damaged: Wire
    count: Wire


@module("turn")
def _turn(pipe: Pipe, inbox: Inbox, verdict: Verdict, ending: Wire, sizes: Sizes) -> _Turn:
    """It takes up the next word as the one before is `ending`. A clean word is due at once, and a
    damaged one when it has been judged."""
    busy, is_damaged, starting = pipe.wire(), pipe.wire(), pipe.wire()
    arrived, damaged = next_word(pipe, inbox, cursor(pipe, starting, sizes))
    own_verdict = pipe.gate(verdict.judged, unless=pipe.both(busy, is_damaged))
    due = pipe.both(arrived, pipe.some(own_verdict, pipe.invert(damaged)))
    free = pipe.on(pipe.some(ending, pipe.invert(busy)))
    pipe.drive(starting, pipe.both(free.enable, due))
    free.load(busy, due, reset=True)
    free.load(is_damaged, pipe.both(due, damaged))
    count = free.register(verdict.corrected, clear=pipe.invert(pipe.both(due, damaged)))
    return _Turn(busy, is_damaged, count)


@module("sender")
def sender(
    pipe: Pipe, inbox: Inbox, verdict: Verdict, errors: Errors, ready: Wire, sizes: Sizes
) -> tuple[Reading, Sent, Wire]:
    """It walks the n places of each word, a clock each, and sends those of the message. The last
    result says that the verdict has been used."""
    code, sending, ending = sizes.code, pipe.on(ready), pipe.wire()
    busy, damaged, count = _turn(pipe, inbox, verdict, ending, sizes)
    step, sent = pipe.both(ready, busy), cursor(pipe, ending, sizes)
    row, column, _, new_column, *_ = position(pipe.on(step), sizes.columns, None)
    pipe.drive(ending, pipe.both(new_column, pipe.equal(column, sizes.columns - 1)))

    place = pipe.join([row, column])
    correction = _corrections(pipe, errors, place, count, step, ending)
    rows = [sizes.q - parity for parity in code.parity_counts]
    message_rows = sending.register(pipe.lookup(column, rows, "message_rows", bits(sizes.q)))
    is_message = pipe.less(sending.register(row), message_rows)
    valid = sending.register(pipe.both(sending.register(busy, reset=True), is_message), reset=True)
    last = pipe.equal(place, int(code.info_positions[-1]))
    user = pipe.join([pipe.gate(damaged, unless=pipe.nonzero(count)), count])
    correction, last, user = (sending.delay(wire, 2) for wire in (correction, last, user))
    beat = Sent(correction, valid, last, user)
    used = pipe.both(ending, damaged)
    return Reading(sent, column, row, ready), beat, used
