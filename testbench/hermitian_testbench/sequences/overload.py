"""The tests of a decoder that never stalls. The protocol checker watches `s_axis_tready`.

A channel profile is the damage to each word of a long stream. It has these segments, in order:
    isolated: one word with t errors, among clean ones.
    bursts: runs of errors, up to one too long to correct.
    dropouts: runs of symbols that are noise, or that never arrive.
    storm: t errors in every word, which is more than the decoder has time for.
    recovery: a light load, during which words may still be late.
    steady: the same load, when none may be.
"""

from collections.abc import Awaitable, Callable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from hermitian_interface import Interface
from hermitian_testbench import coverage
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame, added
from hermitian_testbench.kinds.decoder import Stimulus
from hermitian_testbench.monitors import is_high
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.sequences.decoding import decoder_stimulus
from hermitian_testbench.sequences.registry import sequence

CODEWORDS = 7  # the model is slow, so a long stream repeats so many
_LEAST_YIELD = 0.5  # of the words that one solver has time for


class Damage(NamedTuple):
    """`errors` may have erasures. The symbols that are `lost` never arrive."""

    errors: list[int]
    lost: range = range(0)


def _run(words: Stimulus, length: int) -> range:
    start = words.random.randint(0, words.interface.n - length)
    return range(start, start + length)


def _dropouts(words: Stimulus) -> Iterator[Damage]:
    """A run that is noise, a lost tail, and a lost run after which the next word follows at once.
    The noise is marked as erased if the core takes that."""
    n, clean = words.interface.n, words.errors(0)
    few = min(max(words.interface.most_lost, 1), n - 1)
    run = _run(words, few)
    noise = words.erased(clean, run) if words.interface.with_erasures else words.errors_at(run)
    yield Damage(noise)
    yield Damage(clean, range(n - few, n))
    for length in (1, n - 1):
        start = words.random.randrange(n - length)
        yield Damage(clean, range(start, start + length))


def channel_profile(words: Stimulus, depth: int, light: int) -> dict[str, list[Damage]]:
    """The buffer can hold a word for the time of `depth` words, and an empty decoder takes that of
    `light` words for one error."""
    n, most, clean = words.interface.n, max(words.interface.t, 1), Damage(words.errors(0))
    spacing = light + light // 4 + 1

    def light_load() -> Iterator[Damage]:
        for _ in range(max(depth // spacing, 2)):
            yield from (Damage(words.errors(1)), *[clean] * (spacing - 1))

    return {
        "isolated": [Damage(words.errors(most)), *[clean] * depth],
        "bursts": [Damage(words.errors_at(_run(words, min(x, n)))) for x in (1, most, most + 1)],
        "dropouts": [each for damage in _dropouts(words) for each in (damage, clean, clean)],
        "storm": [Damage(words.errors(most)) for _ in range(2 * depth)],
        "recovery": [Damage(clean.errors, range(n - 1)), *light_load()],  # a stub, to a full buffer
        "steady": [*light_load()],
    }


def check_late(late: Sequence[str], depth: int, heavy: int) -> None:
    """`late` has each late word's segment. One with t errors takes the time of `heavy` words."""
    if "isolated" in late:
        raise CheckFailed("a lone word with t errors was flagged as late")
    if "steady" in late:
        raise CheckFailed(f"words are still late {depth} words after a storm")
    count = 2 * depth
    kept, least = count - late.count("storm"), int(_LEAST_YIELD * count / heavy)
    if kept < least:
        raise CheckFailed(f"only {kept} of a storm's {count} words were decoded, not {least}")


def never_stalls(interface: Interface) -> bool:
    """With several channels, the frames on a line have a test of their own."""
    return interface.is_on_a_line and interface.channels == 1


async def through_profile(bench: Bench, send: Callable[[Damage], Awaitable[None]]) -> None:
    """Send each word of a channel profile, and check which were late. Someone else's Verilog has
    times of its own, so two words first go through alone to measure them."""
    words, board, n = decoder_stimulus(bench), bench.scoreboard, bench.interface.n
    times = []
    for weight in (1, max(bench.interface.t, 1)):
        began = bench.clocks
        await send(Damage(words.errors(weight)))
        await bench.drain()
        times.append((bench.clocks - began) // n)
    depth, (light, heavy) = bench.settings.manifest["deadline"] // n, times
    first, segments = board.words, []
    for segment, damages in channel_profile(words, depth, light).items():
        for damage in damages:
            segments.append(segment)
            await send(damage)
    await bench.drain()
    check_late([segments[number - first] for number in board.late_words], depth, heavy)


@sequence("never_stall", fits=never_stalls)
async def storm(bench: Bench) -> None:
    """A symbol on every clock, through each segment of the channel profile."""
    words, n = decoder_stimulus(bench), bench.interface.n
    codewords = [words.codeword() for _ in range(CODEWORDS)]

    async def send(damage: Damage) -> None:
        codeword, lost = bench.random.choice(codewords), damage.lost
        if not lost:
            await bench.send([words.received(codeword, damage.errors)])
            return
        word = added(codeword, damage.errors)
        await bench.send([Frame(word[: lost.start] + word[lost.stop :])])
        if lost.stop == n:  # the line is silent for the rest of the word
            await bench.wait(len(lost))

    await through_profile(bench, send)


@sequence("never_stall", "framing", fits=never_stalls)
async def cut_frames(bench: Bench) -> None:
    """A frame ends early in each kind of column, and in each row of the last. A word with an error
    follows at once, or after part of the time that the zeros need."""
    words, interface = decoder_stimulus(bench), bench.interface
    n, cells = interface.n, coverage.input_columns(interface)[:-1]
    ends = [*coverage.one_of_each(bench.random, cells), *range(n - interface.q, n - 1)]
    for number, end in enumerate(ends):
        await bench.send([Frame(words.codeword()[: end + 1])])
        gap = bench.random.randrange(n - end)
        if number % 2:
            await bench.wait(gap)
        await bench.send_and_drain([words.damaged(1)])


@sequence("never_stall", "stalls", fits=never_stalls)
async def full_buffer(bench: Bench) -> None:
    """The sink stops until the input does, while whole words come, and then the shortest frames."""
    words = decoder_stimulus(bench)
    count = bench.settings.manifest["deadline"] // bench.interface.n * 2
    for frames in ([words.damaged(1), words.damaged(0)], [Frame([1]), Frame([2]), Frame([3])]):
        bench.sink.pauses, last = repeat(True), bench.scoreboard.words + count
        bench.start_sending(frames[number % len(frames)] for number in range(count))
        await bench.until(lambda: is_high(bench.dut.s_axis_tready))  # it is low after a reset
        await bench.until(lambda: not is_high(bench.dut.s_axis_tready))
        bench.sink.pauses = iter(())
        await bench.until(lambda last=last: bench.scoreboard.words == last)  # type: ignore[misc]
