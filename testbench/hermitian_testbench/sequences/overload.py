"""The tests of a decoder that never stalls. The protocol checker watches `s_axis_tready`."""

from collections.abc import Awaitable, Callable
from itertools import repeat

from hermitian_interface import Interface
from hermitian_testbench import coverage
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame, added
from hermitian_testbench.kinds.channel_profile import Damage, channel_profile, check_late
from hermitian_testbench.monitors import is_high
from hermitian_testbench.sequences.decoding import decoder_stimulus
from hermitian_testbench.sequences.registry import sequence

CODEWORDS = 7  # the model is slow, so a long stream repeats so many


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
