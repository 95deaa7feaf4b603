"""The tests that only a syndrome core takes."""

from itertools import cycle

from hermitian_interface import Interface
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame, added
from hermitian_testbench.sequences.registry import sequence


def _is_syndrome_core(interface: Interface) -> bool:
    return interface.kind == "syndrome"


@sequence("syndromes", fits=_is_syndrome_core)
async def error_patterns(bench: Bench) -> None:
    """Each sampled pattern of fewer than d errors is flagged, and no clean word is."""
    words = bench.stimulus
    patterns = words.channel_errors(bench.settings.codewords)
    await bench.send(words.received(words.codeword(), errors) for errors in patterns)


@sequence("syndromes", fits=lambda core: _is_syndrome_core(core) and core.q <= 8)
async def single_syndromes(bench: Bench) -> None:
    """Words with only one bit of one syndrome set, in each lane: each alone must raise the flag."""
    interface = bench.interface
    count = sum(interface.row_checks)
    first_beat = range(interface.parity_counts[-1] if interface.lanes > 1 else 1)
    targets = [(at, bit) for at in (*first_beat, count - 1) for bit in range(interface.width)]
    for at, bit in targets:
        await bench.send([Frame(bench.reference.word_with_syndrome(at, bit))])


@sequence("syndromes", fits=_is_syndrome_core)
async def queued_flags(bench: Bench) -> None:
    """Damaged and clean words in turn, queued behind a slow sink: no flag reaches the next word."""
    stall = bench.interface.clocks_per_word // bench.interface.beats_out + 2
    bench.sink.pauses = cycle([False, *[True] * stall])
    clean = bench.stimulus.codeword()
    await bench.send(Frame(added(clean, bench.stimulus.errors(weight))) for weight in (1, 0, 1, 0))
