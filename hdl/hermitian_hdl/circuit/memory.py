"""The one kind of RAM, and the registers that take its place where it would be tiny."""

from collections.abc import Sequence

from hermitian_hdl.circuit.modules import module
from hermitian_hdl.circuit.operators import literal
from hermitian_hdl.circuit.pipeline import Pipe
from hermitian_hdl.circuit.wires import Net, Wire, constant, whole

LEAST_RAM_BITS = 256  # a smaller RAM is not worth a macro and its wrapper
# What a core needs of a RAM. The datasheet quotes this.
CONTRACT = (
    "Everything happens on the rising edge of `clk`. A write and a read may fall on the same edge.",
    "If `write` is high, `write_data` is stored at `write_at`, and can be read on the next edge.",
    "If `read` is high, `read_data` has the word at `read_at` after the edge. It keeps that value "
    "until the next read, even if the word is overwritten.",
    "`read_data` may be anything before the first read, for a word that was never written, and for "
    "a word that is written on the same edge. That write must still succeed.",
    "If `read` or `read_at` is X, so is the data that is read. If `write` is X, or is high while "
    "`write_at` is X, every word may be lost. The RAM needs no reset.",
)


def _name_pins(pipe: Pipe, pins: dict[str, Wire], inner: dict[Net, str]) -> None:
    if not pipe.circuit.flat:
        pipe.circuit.scope.pins = {wire.net: name for name, wire in pins.items()} | inner


@module("ram_{words}x{width}")
def _ram(pipe: Pipe, pins: dict[str, Wire], *, words: int, width: int) -> Wire:
    """A RAM of {words} words of {width} bits, with one write port and one registered read port.
    Nothing depends on its first contents, or on a word that is read while it is written."""
    write, write_at, write_data, read, read_at = pins.values()
    read_data = pipe.wire(width)
    _name_pins(pipe, pins | {"read_data": read_data}, {})
    contents = whole(Net(width, words=words, name="contents"))

    @pipe.clocked()
    def store() -> None:
        if write:
            contents[int(write_at)].next = write_data

    @pipe.clocked()
    def fetch() -> None:
        if read:
            read_data.next = contents[int(read_at)]

    return read_data


def _own_net(pipe: Pipe, x: Wire, pin: str) -> Wire:
    """Each pin has one, so that all RAMs of one shape are one module."""
    if x.value is not None:
        return constant(x.width, x.value, f"always_{pin}")
    return pipe.formula(whole(Net(x.width, name=f"ram_{pin}")), "{0}", x)


def address(pipe: Pipe, *fields: Wire) -> Wire:
    """The fields side by side from the low end, without those that never change."""
    nothing = literal(1, 0).timed(fields[0].time)
    return pipe.join([x for x in fields if x.value is None] or [nothing])


def _entry(pipe: Pipe, x: Wire, chosen: Wire, restart: Wire | None, first: int) -> Wire:
    entry, initial = pipe.wire(x.width), literal(x.width, first)

    def restarted() -> None:
        if restart:
            entry.next = initial
        elif chosen:
            entry.next = x

    if restart is None:
        pipe.on(chosen).load(entry, x)
    else:
        pipe.clocked()(restarted)
    chosen.net.derived = chosen.net.derived or (entry, "write")
    return entry


def registers(
    pipe: Pipe, x: Wire, at: Wire, write: Wire, first: Sequence[int], restart: Wire | None = None
) -> list[Wire]:
    """A register for each of the `first` values, which they take at any `restart`. The one `at` an
    index takes x. They have no time."""
    x, at, write = (wire.timed(None) for wire in pipe.align(x, at, write)[1])
    return [
        _entry(pipe, x, write & (at == index), restart, value) for index, value in enumerate(first)
    ]


@module("registers_{words}x{width}")
def _register_file(pipe: Pipe, pins: dict[str, Wire], *, words: int, width: int) -> Wire:
    """{words} words of {width} bits in registers, with one write port and one registered read
    port."""
    write, write_at, write_data, read, read_at = pins.values()
    word = registers(pipe, write_data, write_at, write, [0] * words)
    chosen = pipe.multiplex(read_at, word)
    read_data = pipe.on(read).keep(chosen)
    names = {chosen.net: "chosen"} | {each.net: f"word{at}" for at, each in enumerate(word)}
    _name_pins(pipe, pins | {"read_data": read_data}, names)
    return read_data


def ram(pipe: Pipe, x: Wire, write_at: Wire, read_at: Wire, *, write: Wire, words: int = 0) -> Wire:
    """Stores x on each clock on which `write` is high, and reads if the pipe is enabled. Give the
    `words` if there are fewer than addresses.

    The three wires that write wait for each other. The result comes a clock after `read_at`.
    """
    assert write_at.width == read_at.width
    _, (write, write_at, x) = pipe.align(write, write_at, x)
    time = read_at.after(1) if pipe.keeps_time else None
    if write_at.value is not None:  # it has only one word
        return pipe.keep(pipe.on(write).keep(x)).timed(time)
    wires = {"write": write, "write_at": write_at, "write_data": x}
    wires |= {"read": pipe.enable, "read_at": read_at}
    pins = {name: _own_net(pipe, wire, name) for name, wire in wires.items()}
    every = 1 << read_at.width
    if (words or every) * x.width < pipe.least_ram_bits:
        y = _register_file(pipe.untimed, pins, words=words or every, width=x.width)
    else:
        y = _ram(pipe, pins, words=every, width=x.width)
    y.net.timed_by = None if time is None else pipe.enable
    return y.timed(time)
