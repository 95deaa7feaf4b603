"""Combinational glue. Vectors of symbols keep symbol 0 at the low end."""

from collections.abc import Sequence

from myhdl import always_comb, block, concat

from hermitian_hdl.signals import Parts, Wire, bit, bits, constant, like, parts


@block
def connect(y: Wire, x: Wire) -> Parts:
    @always_comb
    def drive() -> None:
        y.next = x

    return [drive]


@block
def field(y: Wire, x: Wire, low: int) -> Parts:
    """y is the bits of x from `low` up."""
    high = low + len(y)

    if isinstance(y.val, bool):

        @always_comb
        def drive() -> None:
            y.next = x[low]

    else:

        @always_comb
        def drive() -> None:
            y.next = x[high:low]

    return [drive]


@block
def split(fields: Sequence[Wire], x: Wire) -> Parts:
    """The inverse of `join`."""
    part = []
    low = 0
    for index in range(len(fields)):
        part.append(field(fields[index], x, low))
        low += len(fields[index])
    return parts(locals())


@block
def join(y: Wire, fields: Sequence[Wire]) -> Parts:
    """y is the fields side by side, the first at the low end."""
    if len(fields) == 1:
        return parts({"only": connect(y, fields[0])})
    halves = fields[: len(fields) // 2], fields[len(fields) // 2 :]
    low, high = (half[0] if len(half) == 1 else bits(sum(map(len, half))) for half in halves)
    half = []
    if len(halves[0]) > 1:
        half.append(join(low, halves[0]))
    if len(halves[1]) > 1:
        half.append(join(high, halves[1]))

    @always_comb
    def drive() -> None:
        y.next = concat(high, low)

    return parts(locals())


@block
def widen(y: Wire, x: Wire) -> Parts:
    """y is x with zeros above it."""
    zeros = constant(len(y) - len(x), 0)

    @always_comb
    def drive() -> None:
        y.next = concat(zeros, x)

    return [drive]


@block
def discard(*ignored: Wire) -> Parts:
    """Say that these signals may go unread in this code. Linters know the name `unused`."""
    unused = bits(sum(map(len, ignored)))
    unused.read = True
    sink = join(unused, ignored)
    return parts(locals())


@block
def both(y: Wire, a: Wire, b: Wire) -> Parts:
    @always_comb
    def drive() -> None:
        y.next = a and b

    return [drive]


@block
def gate(y: Wire, x: Wire, *, when: Wire | None = None, unless: Wire | None = None) -> Parts:
    """y is x or zero. Give one of the two conditions."""
    zero = constant(len(x), 0)
    mask = select(y, unless, zero, x) if when is None else select(y, when, x, zero)
    return parts(locals())


@block
def select(y: Wire, condition: Wire, if_true: Wire, if_false: Wire) -> Parts:
    @always_comb
    def drive() -> None:
        y.next = if_true if condition else if_false

    return [drive]


@block
def multiplex(y: Wire, index: Wire, choices: Sequence[Wire]) -> Parts:
    """y is choices[index]. Their number is a power of two."""
    place = len(choices).bit_length() - 2
    low, high = choices if len(choices) == 2 else (like(y), like(y))
    if len(choices) > 2:
        lower = multiplex(low, index, choices[: 1 << place])
        upper = multiplex(high, index, choices[1 << place :])

    @always_comb
    def drive() -> None:
        y.next = high if index[place] else low

    return parts(locals())


@block
def lookup(y: Wire, index: Wire, values: Sequence[int]) -> Parts:
    """y is values[index], as logic. A `case` would let synthesis spend a block RAM on it."""
    if len(y) == 1:
        table = constant(len(values), sum(value << at for at, value in enumerate(values)))

        @always_comb
        def drive() -> None:
            y.next = table[index]

        return [drive]
    digits = [bit() for _ in range(len(y))]
    digit = [lookup(digits[k], index, [v >> k & 1 for v in values]) for k in range(len(y))]
    number = join(y, digits)
    return parts(locals())


@block
def add(y: Wire, *terms: Wire) -> Parts:
    """The sum in characteristic 2, as a balanced XOR tree."""
    if len(terms) == 1:
        return parts({"only": connect(y, terms[0])})
    halves = terms[: (len(terms) + 1) // 2], terms[(len(terms) + 1) // 2 :]
    left, right = (half[0] if len(half) == 1 else like(y) for half in halves)
    half = []
    if len(halves[0]) > 1:
        half.append(add(left, *halves[0]))
    if len(halves[1]) > 1:
        half.append(add(right, *halves[1]))

    @always_comb
    def drive() -> None:
        y.next = left ^ right

    return parts(locals())
