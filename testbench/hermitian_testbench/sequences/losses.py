"""The tests of a decoder on words that lack symbols: short frames, and erasures."""

from itertools import cycle

from hermitian_interface import Interface
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame
from hermitian_testbench.sequences.decoding import decoder_stimulus, is_decoder, timed
from hermitian_testbench.sequences.registry import sequence

_MOST_COUNTS = 16  # of erasures, that are all tried


def _takes_erasures(interface: Interface) -> bool:
    return is_decoder(interface) and interface.with_erasures


@sequence("framing", "fragments", fits=is_decoder)
async def short_frames(bench: Bench) -> None:
    """Codewords that lack their last symbols: one, the most that can be restored, and one more.
    Then fragments that zeros would complete to a codeword, or nearly."""
    words, n = decoder_stimulus(bench), bench.interface.n
    most = words.interface.most_lost
    lengths = sorted({n - 1, n - most, n - most - 1} & {*range(1, n)})
    frames = [Frame(words.codeword()[:length]) for length in lengths]
    for frame in (*frames, Frame([0] * lengths[0]), Frame([1])):
        await bench.send([frame])
        await bench.drain()


@sequence("erasures", fits=_takes_erasures)
async def erasure_counts(bench: Bench) -> None:
    """Each number of erasures from 1 to d, with the most errors that it allows, and with none or
    one too many. Where d is large, a sample."""
    words, d = decoder_stimulus(bench), bench.interface.distance
    counts = [*range(1, d + 1)]
    if len(counts) > _MOST_COUNTS:
        inner = bench.random.sample(counts[1:-2], min(bench.settings.codewords, _MOST_COUNTS - 3))
        counts = [1, *inner, d - 1, d]
    for count, is_past in zip(counts, cycle((True, False))):
        most = max(d - 1 - count, 0) // 2
        other = most + 1 if is_past else 0
        await timed(bench, [words.damaged(most, count), words.damaged(other, count)])


@sequence("erasures", fits=_takes_erasures)
async def structured_erasures(bench: Bench) -> None:
    """Erasures in bursts, columns and curves, some of them on symbols that are right."""
    words, seed = decoder_stimulus(bench), bench.random.getrandbits(32)
    patterns = bench.reference.structured_erasures(seed)
    await timed(bench, (words.received(words.codeword(), errors) for errors in patterns))
