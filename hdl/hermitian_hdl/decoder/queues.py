"""Counts and queues of words.

A *cursor* counts words modulo twice the number of places for them, so that all places full differs
from all empty. All but its top bit are the place.
"""

from itertools import accumulate
from typing import TypeVar

from hermitian_hdl.blocks.position import counter
from hermitian_hdl.circuit import Pipe, Wire, literal, module, ram
from hermitian_hdl.decoder.sizes import bits

R = TypeVar("R", bound=tuple[Wire, ...])


def count_of(pipe: Pipe, step: Wire, period: int) -> Wire:
    return counter(pipe.on(step), period, None) if period > 1 else literal(1, 0)


def cursor(pipe: Pipe, step: Wire, places: int) -> Wire:
    return count_of(pipe, step, 2 * places)


def slot_of(words: Wire, places: int) -> Wire:
    return words.bits(0, bits(places - 1)) if places > 1 else literal(1, 0)


def cursors(pipe: Pipe, step: Wire, engine: Wire, engines: int, places: int) -> list[Wire]:
    """One for each engine. A step moves only that of the `engine`."""
    return [cursor(pipe, step & (engine == number), places) for number in range(engines)]


def balance(pipe: Pipe, up: Wire, down: Wire, most: int) -> Wire:
    """How many more steps there have been up than down."""
    level = pipe.number(bits(most))
    change = pipe.join([literal(1, 1), *[down] * (level.width - 1)])
    pipe.on(up != down).load(level, level + change, reset=True)
    return level


@module("queue")
def queue(pipe: Pipe, entry: R, push: Wire, pop: Wire, places: int) -> tuple[R, Wire]:
    """A queue in a RAM. It gives its oldest entry, and how many it has. An entry shows two clocks
    after its `push`, and the next one a clock after a `pop`."""
    fields = [field for field in entry if field.value is None]
    newest, oldest = count_of(pipe, push, places), count_of(pipe, pop, places)
    packed = pipe.join(fields)
    stored = ram(pipe, packed, newest, oldest + pop, write=push)
    lows = accumulate((field.width for field in fields), initial=0)

    def read(field: Wire) -> Wire:
        """On a net of its own, which takes the field's name."""
        return pipe.formula(pipe.wire(field.width), "{0}", stored.bits(next(lows), field.width))

    head = type(entry)(*(read(field) if field.value is None else field for field in entry))
    length = balance(pipe, pipe.keep(push, reset=True), pop, places)
    return head, length
