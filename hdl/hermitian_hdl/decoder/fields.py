"""Small helpers for the decoder's numbers and records."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from hermitian_hdl.circuit import Pipe, Wire, literal, ram
from hermitian_hdl.circuit.wires import Time
from hermitian_hdl.parameters import bits

R = TypeVar("R", bound=tuple[Wire, ...])


def each(change: Callable[[Wire], Wire], record: R) -> R:
    """The same record, with every wire changed."""
    return type(record)(*map(change, record))


def timed(record: R, time: Time = None) -> R:
    """The same wires, taken to have this time, or else none."""
    return each(lambda wire: wire.timed(time), record)


def all_at(pipe: Pipe, record: R, time: Time) -> R:
    """Each wire delayed until this time. Raises `TimingError` if one comes later."""
    return each(lambda wire: pipe.at(wire, time), record)


def sampled(pipe: Pipe, record: R, time: Time) -> R:
    """The same, but then with no time."""
    return each(lambda wire: pipe.sample(wire, time), record)


def connect(pipe: Pipe, loops: Iterable[Wire], sources: Iterable[Wire]) -> None:
    """Drive wires that were needed before their sources had been described. A constant stays."""
    for loop, source in zip(loops, sources, strict=True):
        if loop.value is None:
            pipe.drive(loop, source)


def fetched(pipe: Pipe, x: Wire, write_at: Wire, read_at: Wire, *, write: Wire) -> Wire:
    """A `ram` that may lie far from its readers. A block RAM's output is so slow that the way
    there needs a clock of its own.

    The register at its end has no enable, so that a placer can put it anywhere. In a stall, a
    second one keeps the word.
    """
    stored = ram(pipe, x, write_at, read_at, write=write)
    if pipe.enable.value is not None:
        return pipe.register(stored)
    always, word = pipe.every_clock, pipe.wire(x.width, stored.after(1))
    landed, is_fresh, kept = map(always.keep, (stored, pipe.enable, word))
    pipe.drive(word, always.select(is_fresh, landed, kept))
    return word


def like(pipe: Pipe, x: Wire, field: Wire) -> Wire:
    """x in the place of this field of an address."""
    return pipe.resized(x, field.width) if field.value is None else field


def level_of(pipe: Pipe, order: Wire) -> Wire:
    return order.above(pipe.basis.half)


def column_of(pipe: Pipe, order: Wire) -> Wire:
    """An order modulo q, which is its monomial's power of y."""
    return order.bits(0, pipe.basis.half)


def divided(pipe: Pipe, x: Wire, divisor: int, width: int) -> tuple[Wire, Wire]:
    """The quotient in so many bits, and the remainder."""
    if divisor == 1:
        return pipe.resized(x, width), literal(1, 0)
    every, low = range(1 << x.width), bits(divisor - 1)
    if divisor == 1 << low and x.width > low:
        return pipe.resized(x.above(low), width), x.bits(0, low)
    quotient = pipe.lookup(x, [n // divisor % (1 << width) for n in every], "quotient", width)
    return quotient, pipe.lookup(x, [n % divisor for n in every], "remainder", low)


def registers(
    pipe: Pipe,
    x: Wire,
    at: Wire,
    write: Wire,
    count: int,
    first: tuple[Wire, Sequence[int]] | None = None,
) -> list[Wire]:
    """So many registers, of which the one `at` an index takes x. They have no time. `first` is a
    strobe, and the values that it gives them."""
    _, aligned = pipe.align(x, at, write)
    x, at, write = (wire.timed(None) for wire in aligned)
    return [
        _entry(pipe, x, write & (at == index), first and (first[0], first[1][index]))
        for index in range(count)
    ]


def _entry(pipe: Pipe, x: Wire, chosen: Wire, first: tuple[Wire, int] | None) -> Wire:
    entry = pipe.wire(x.width)
    if first is None:
        pipe.on(chosen).load(entry, x)
    else:
        restart, initial = first[0], literal(x.width, first[1])

        @pipe.clocked()
        def keep() -> None:
            if restart:
                entry.next = initial
            elif chosen:
                entry.next = x

    chosen.net.derived = chosen.net.derived or (entry, "write")
    return entry
