"""The tests that only a decoder takes."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count, cycle, repeat

from hermitian_testbench.bench import Bench, Frame
from hermitian_testbench.link import Link
from hermitian_testbench.protocol import Cycle
from hermitian_testbench.stimulus import (
    added,
    damaged,
    random_codeword,
    stall_at_random,
    with_errors,
)

_MOST_COUNTS = 64  # of errors, that are all tried
_STRETCHES = 8  # of a word's time, which stand in for phases that cannot be seen


async def _timed(bench: Bench, frames: Iterable[Frame]) -> None:
    """Send words back to back into an empty core, and hold it to the manifest's bounds."""
    manifest, board = bench.settings.manifest, bench.scoreboard
    starts, earlier, beats = list[int](), board.words, count()

    def observe(edge: Cycle) -> None:
        if edge.taken and next(beats) % bench.interface.n == 0:
            starts.append(bench.clocks)
        word = board.words - earlier
        if word < len(starts) and not (edge.sink_valid or board.beat):
            in_turn = starts[0] + manifest["empty_latency"] + word * manifest["clocks_per_word"]
            bench.require(
                bench.clocks < min(in_turn, starts[word] + manifest["latency"]),
                f"word {word} of a stream has not begun within the manifest's bounds",
            )

    bench.observers = [observe] * bench.settings.exact
    await bench.send(frames)
    await bench.drain()
    await bench.wait(
        bench.interface.n
    )  # the core walks on over the parity after a word's last beat


async def most_errors(bench: Bench) -> None:
    """Words with t errors, back to back, within the manifest's bounds."""
    words = range(bench.settings.codewords)
    await _timed(bench, (damaged(bench, bench.interface.reach) for _ in words))


async def error_counts(bench: Bench) -> None:
    """Each number of errors from 0 to t + 2, a word at a time. Where t is large, a sample."""
    counts = [*range(bench.interface.reach + 3)]
    if len(counts) > _MOST_COUNTS:
        inner = bench.random.sample(counts[2:-3], min(bench.settings.codewords, _MOST_COUNTS - 5))
        counts = [0, 1, *inner, *counts[-3:]]
    for weight in counts:
        await _timed(bench, [damaged(bench, weight)])


async def structured_errors(bench: Bench) -> None:
    """Errors in bursts, along lines and curves, near another codeword, and in a dropped column."""
    patterns = bench.reference.structured_errors(bench.random.getrandbits(32))
    await _timed(bench, (Frame(added(random_codeword(bench), errors)) for errors in patterns))


async def failures_in_turn(bench: Bench) -> None:
    """Words past the reach, within it, and clean, each after each. Then again with stalls."""
    t, n = bench.interface.reach, bench.interface.n
    weights = (t + 1, t, 0, 0, n, t + 1, 0, t, 1, t + 2, t + 1, t + 1)
    await _timed(bench, (damaged(bench, weight) for weight in weights))
    bench.observers = []
    stall_at_random(bench, 0.5)
    await bench.send(damaged(bench, weight) for weight in weights[:7])


async def every_syndrome(bench: Bench) -> None:
    """One word from each coset: a codeword with each possible change to its parity symbols."""
    words = cycle([random_codeword(bench) for _ in range(7)])
    await _timed(bench, (Frame(added(next(words), errors)) for errors in bench.interface.cosets()))


async def phases(bench: Bench) -> None:
    """A word is decoded behind a blocked sink, until the input backs up. Then the same is cut off
    by a reset in each phase. In Verilog that does not show its phases, the resets are spread."""
    interface, clocks = bench.interface, defaultdict[object, list[int]](list)
    clean, length = damaged(bench, 0), interface.n + bench.thinking_time
    frames = [clean, damaged(bench, max(interface.reach, 1)), *[clean] * (4 + 64 // interface.n)]

    async def start_blocked() -> None:
        await bench.reset()
        bench.sink.pauses = repeat(True)
        bench.start_sending(frames)

    await start_blocked()
    for clock in range(length):
        for phase in bench.probes.phases() if bench.probes else [clock * _STRETCHES // length]:
            clocks[phase].append(clock)
        await bench.falling
    bench.sink.pauses = iter(())
    await bench.until(lambda: bench.scoreboard.words == len(frames))
    for number, choices in enumerate(clocks.values()):
        await start_blocked()
        await bench.wait(bench.random.choice(choices))
        await (bench.pulse_reset() if interface.reset != "sync" and number % 2 else bench.reset())
        bench.sink.pauses = iter(())
        await bench.send([damaged(bench, 1)])
        await bench.drain()


async def link(bench: Bench) -> None:
    """An encoder feeds the decoder through a noisy channel, and each message comes back."""
    channel, interface = Link(bench), bench.interface
    stall_at_random(bench, 0.1)
    some = (bench.random.randint(0, interface.reach) for _ in range(bench.settings.codewords))
    for weight in (interface.reach, 0, interface.reach + 1, *some):
        message, errors = bench.random_symbols(), with_errors(bench, [0] * interface.n, weight)
        codeword = bench.reference.codeword(message)
        channel.expect(codeword, errors)
        if weight <= interface.reach:
            await bench.send([Frame(message, response=[*message, weight])])
        else:
            answer = bench.reference.decoded(added(codeword, errors))
            await bench.send([Frame(message, response=answer)])
    await channel.finish()


SCENARIOS = (most_errors, error_counts, structured_errors, failures_in_turn, every_syndrome, phases)
