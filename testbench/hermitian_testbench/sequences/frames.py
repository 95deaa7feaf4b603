"""Frames with extreme values, with `tlast` out of place, and with junk between them."""

from collections.abc import Iterator

from hermitian_testbench import coverage
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame
from hermitian_testbench.sequences.registry import sequence


@sequence("encoding")
async def corner_messages(bench: Bench) -> None:
    """Zero, all ones, and a single symbol at the start, at the end and at random."""
    length, top = len(bench.interface.input_positions), (1 << bench.interface.width) - 1
    singles = [
        [bench.random.randint(1, top) if at == place else 0 for at in range(length)]
        for place in (0, length - 1, bench.random.randrange(length))
    ]
    await bench.send(Frame(symbols) for symbols in ([top] * length, [0] * length, *singles))


@sequence("framing")
async def framing(bench: Bench) -> None:
    """`tlast` early in each kind of column, absent, and late, without and then with stalls."""
    interface = bench.interface.word

    def frames() -> Iterator[Frame]:
        cells = coverage.input_columns(interface)[:-1]
        ends = [0, 0, len(cells) - 1, *coverage.one_of_each(bench.random, cells)] if cells else []
        for beat in ends:
            yield Frame(bench.stimulus.symbols((beat + 1) * interface.lanes))
        yield Frame(bench.stimulus.symbols(), tlast=False)
        yield Frame(bench.stimulus.symbols(), tlast=False)
        if cells:  # a late tlast cuts the next message short
            yield Frame(bench.stimulus.symbols(interface.lanes))
        yield Frame(bench.stimulus.symbols())

    await bench.send(frames())
    bench.stall_at_random(0.3)
    await bench.send(frames())


@sequence("no_x")
async def unknown_junk(bench: Bench) -> None:
    """X on `tdata` and `tlast` while `tvalid` is low. A two-state simulator gets random junk."""
    bench.source.unknown_junk = bench.settings.four_state
    if bench.control:
        bench.control.unknown_junk = bench.settings.four_state
    bench.stall_at_random(0.3)
    await bench.send(bench.stimulus.random_frames(2))
