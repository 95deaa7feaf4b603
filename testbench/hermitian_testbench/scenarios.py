"""The tests. Every one also has the protocol checker, the scoreboard, and junk on idle inputs."""

from collections.abc import Awaitable, Callable, Iterator, Sequence
from itertools import repeat

import cocotb

from hermitian_interface.episodes import Episode
from hermitian_testbench import coverage, decoding, pauses
from hermitian_testbench.bench import Bench, Frame
from hermitian_testbench.link import Link
from hermitian_testbench.protocol import Cycle
from hermitian_testbench.stimulus import (
    added,
    damaged,
    random_codeword,
    random_frames,
    stall_at_random,
    with_errors,
)
from hermitian_testbench.streams import is_high


def _one_of_each(bench: Bench, cells: Sequence[coverage.Cell]) -> list[int]:
    """A random beat from each kind of column."""
    return [
        bench.random.choice([beat for beat, cell in enumerate(cells) if cell == kind])
        for kind in dict.fromkeys(cells)
    ]


def _error_weights(bench: Bench) -> Iterator[int]:
    """None, one, the most that must be detected, random numbers below d, and none again."""
    most = bench.reference.distance() - 1
    yield from (0, 1, most)
    yield from (bench.random.randint(1, most) for _ in range(bench.settings.codewords))
    yield 0


async def random_messages(bench: Bench) -> None:
    """Random words, with both sides stalling at random."""
    stall_at_random(bench, 0.15)
    await bench.send(random_frames(bench, bench.settings.codewords))


async def corner_messages(bench: Bench) -> None:
    """Zero, all ones, and a single symbol at the start, at the end and at random."""
    length, top = len(bench.interface.input_positions), (1 << bench.interface.width) - 1
    singles = [
        [bench.random.randint(1, top) if at == place else 0 for at in range(length)]
        for place in (0, length - 1, bench.random.randrange(length))
    ]
    await bench.send(Frame(symbols) for symbols in ([top] * length, [0] * length, *singles))


async def back_to_back(bench: Bench) -> None:
    """With no stalls, count the latency and the clocks between words. A decoder's are clean."""
    manifest, taken, ends = bench.settings.manifest, list[int](), list[int]()

    def observe(cycle: Cycle) -> None:
        if cycle.taken and not taken:
            taken.append(bench.clocks)
        if cycle.sink_valid and taken:
            bench.measured.setdefault("latency", bench.clocks - taken[0])
        if cycle.given and cycle.outputs.m_axis_tlast == "1":
            if ends:
                period = max(bench.clocks - ends[-1], bench.measured.get("clocks_per_word", 0))
                bench.measured["clocks_per_word"] = period
            ends[1:] = [bench.clocks]  # the first and the latest

    bench.observers.append(observe)
    count = max(2 if bench.interface.q > 8 else 4, bench.settings.codewords)
    clean = (damaged(bench, 0) for _ in range(count + 64 // bench.interface.n))
    await bench.send(clean if bench.interface.corrects else random_frames(bench, count))
    await bench.drain()
    latency, period = bench.measured["latency"], bench.measured["clocks_per_word"]
    wanted = bench.interface.clocks_per_word
    bench.require(period == wanted, f"a word takes {period} clocks back to back, not {wanted}")
    if limit := bench.interface.latency_limit:
        bench.require(latency <= limit, f"the latency is {latency} clocks; the limit is {limit}")
        # Later words have no gaps, so gaps in the first would hide a longer latency.
        lag = ends[0] - (wanted - 1) - taken[0]
        bench.require(lag <= limit, f"the first word ends {lag} clocks late; the limit is {limit}")
    if bench.settings.exact and not bench.interface.corrects:
        stated = manifest["latency"], manifest["clocks_per_word"]
        bench.require(
            (latency, period) == stated,
            f"latency and clocks a word are {latency} and {period}; the manifest says {stated}",
        )


async def idle_source(bench: Bench) -> None:
    """The source pauses on every other clock, in bursts, and until it has seen `tready`."""
    for pattern in (
        pauses.every_other(),
        pauses.in_bursts(bench.random_stream("source"), 3 * bench.interface.q + 16),
        pauses.until_high(bench.dut.s_axis_tready, limit=bench.interface.clocks_per_word),
    ):
        bench.source.pauses = pattern
        await bench.send(random_frames(bench, 2))


async def back_pressure(bench: Bench) -> None:
    """The sink stalls on every other clock, in bursts, and mostly. A stall costs no extra clock."""
    started = False

    def observe(cycle: Cycle) -> None:
        nonlocal started
        due = bench.scoreboard.beat or (bench.interface.gives_early and bench.scoreboard.pending)
        bench.require(cycle.sink_valid or not (started and due), "a stall left a gap in the output")
        started = started or cycle.sink_valid

    if bench.settings.exact and not bench.interface.corrects:  # which pauses at each parity symbol
        bench.observers.append(observe)
    for pattern in (
        pauses.every_other(),
        pauses.in_bursts(bench.random_stream("bursts"), 3 * bench.interface.q + 16),
        pauses.at_random(bench.random_stream("sink"), 0.7),
    ):
        bench.sink.pauses = pattern
        await bench.send(random_frames(bench, 2))


async def sink_waits_for_valid(bench: Bench) -> None:
    """The sink raises `tready` only after it has seen `tvalid`."""
    bench.sink.pauses = pauses.until_high(bench.dut.m_axis_tvalid)
    await bench.send(random_frames(bench, 2))


async def blocked_sink(bench: Bench) -> None:
    """The sink stops at a word's first, a random and its last beat, until the input backs up."""
    interface, board = bench.interface, bench.scoreboard
    for beat in (0, bench.random.randrange(interface.beats_out), interface.beats_out - 1):

        def stop_at(beat: int = beat) -> Iterator[bool]:
            while board.beat != beat or not is_high(bench.dut.m_axis_tvalid):
                yield False
            yield from [True] * (2 * interface.clocks_per_word + 4 * interface.q + 16)

        bench.sink.pauses = stop_at()
        await bench.send(random_frames(bench, 3))
        await bench.drain()


async def drain_without_input(bench: Bench) -> None:
    """A word comes out whole although the next one stops after a few beats, or never starts."""
    interface = bench.interface
    for early_beats in sorted(
        {0, 1, interface.q, interface.q + 1} & set(range(interface.beats_in))
    ):
        await bench.send(random_frames(bench, 1))
        beats = bench.expect(Frame(bench.random_symbols()))
        for at, beat in enumerate(beats):
            if at == early_beats:
                await bench.until(lambda: len(bench.scoreboard.pending) == 1)
            await bench.source.send(beat)


async def framing(bench: Bench) -> None:
    """`tlast` early in each kind of column, absent, and late, without and then with stalls."""
    interface = bench.interface

    def frames() -> Iterator[Frame]:
        cells = coverage.input_cells(interface)[:-1]
        ends = [0, 0, len(cells) - 1, *_one_of_each(bench, cells)] if cells else []
        for beat in ends:
            yield Frame(bench.random_symbols((beat + 1) * interface.lanes))
        yield Frame(bench.random_symbols(), tlast=False)
        yield Frame(bench.random_symbols(), tlast=False)
        if cells:  # a late tlast cuts the next message short
            yield Frame(bench.random_symbols(interface.lanes))
        yield Frame(bench.random_symbols())

    await bench.send(frames())
    stall_at_random(bench, 0.3)
    await bench.send(frames())


async def _reset_in_each_column(bench: Bench, reset: Callable[[], Awaitable[None]]) -> None:
    """Just after a beat has gone in, and then with a beat on offer and the input at rest."""
    interface, sampler = bench.interface, bench.sampler

    async def reset_when(reached: Callable[[int], bool], beat: int) -> None:
        bench.start_sending(random_frames(bench, 3))
        await bench.falling
        await bench.until(lambda: reached(beat))
        await reset()
        bench.sink.pauses = iter(())
        if interface.flags_damage:  # only a clean word shows a flag that outlived the reset
            await bench.send([Frame(random_codeword(bench))])
        else:
            await bench.send(random_frames(bench, 1))
        await bench.drain()

    def on_offer(beat: int) -> bool:
        return bench.scoreboard.beat == beat and is_high(bench.dut.m_axis_tvalid)

    for beat in _one_of_each(bench, coverage.input_cells(interface)):
        await reset_when(lambda beat: sampler.just_taken == beat, beat)
    for beat in _one_of_each(bench, coverage.output_cells(interface)):
        bench.sink.pauses = map(on_offer, repeat(beat))
        await reset_when(lambda beat: on_offer(beat) and sampler.just_taken is None, beat)


async def resets(bench: Bench) -> None:
    """One clock of reset in each kind of column, on both sides; then pulses between two edges."""
    await _reset_in_each_column(bench, bench.reset)
    if bench.interface.reset != "sync":
        bench.circumstance = "; a pulse on rst_n between two clock edges must reset everything"
        await _reset_in_each_column(bench, bench.pulse_reset)
        return
    bench.circumstance = "; a pulse on rst between two clock edges must change nothing"
    stall_at_random(bench, 0.2)
    short = [Frame(bench.random_symbols(bench.interface.lanes))] * (bench.interface.beats_in > 1)
    bench.start_sending([*short, *random_frames(bench, 1)])
    words = bench.scoreboard.words + len(short) + 1
    while bench.scoreboard.words < words:
        await bench.pulse_reset()


async def reset_storm(bench: Bench) -> None:
    """Resets at random times: while stalled, while zeros fill a short frame, and held for long."""
    interface = bench.interface
    for attempt in range(min(4 * bench.settings.codewords, 64)):
        stall_at_random(bench, bench.random.choice((0.0, 0.3, 0.6)))
        length = interface.lanes if attempt % 3 == 0 and interface.beats_in > 1 else None
        bench.start_sending([Frame(bench.random_symbols(length)), *random_frames(bench, 3)])
        longest = 2 * interface.clocks_per_word + 4 * interface.q + bench.thinking_time
        await bench.wait(bench.random.randint(1, longest))
        await bench.reset(bench.random.choice((1, 1, 1, 3)))
        if attempt % 2:
            await bench.wait(bench.random.randint(0, 3 * interface.q + 16))
        stall_at_random(bench, 0.0)
        await bench.send(random_frames(bench, 1))
        await bench.drain()


async def unknown_junk(bench: Bench) -> None:
    """X on `tdata` and `tlast` while `tvalid` is low. A two-state simulator gets random junk."""
    bench.source.unknown_junk = bench.settings.four_state
    stall_at_random(bench, 0.3)
    await bench.send(random_frames(bench, 2))


async def singular_words(bench: Bench) -> None:
    """Codewords that Singular computed: encoders rebuild them, and their syndromes are zero."""
    interface, words = bench.interface, bench.reference.singular_words()[:3]
    bench.require(bool(words), "no word from Singular lies in this code")
    await bench.send(
        Frame([word[at] for at in interface.input_positions], response=interface.response_to(word))
        for word in words
    )


async def error_patterns(bench: Bench) -> None:
    """A syndrome core flags each sampled pattern of fewer than d errors, and no clean word."""
    for weight in _error_weights(bench):
        word = with_errors(bench, random_codeword(bench), weight)
        syndromes = bench.reference.syndromes(word)
        bench.require(any(syndromes) == bool(weight), f"the model misjudges {weight} errors")
        await bench.send([Frame(word, response=syndromes)])


async def single_syndromes(bench: Bench) -> None:
    """Words with only one bit of one syndrome set, in each lane: each alone must raise the flag."""
    interface = bench.interface
    count = sum(interface.row_checks)
    first_beat = range(interface.parity_counts[-1] if interface.lanes > 1 else 1)
    targets = [(at, bit) for at in (*first_beat, count - 1) for bit in range(interface.width)]
    for at, bit in targets:
        await bench.send([Frame(bench.reference.word_with_syndrome(at, bit))])


async def queued_flags(bench: Bench) -> None:
    """Damaged and clean words in turn, queued behind a slow sink: no flag reaches the next word."""
    interface = bench.interface
    bench.sink.pauses = pauses.all_but_one_in(interface.clocks_per_word // interface.beats_out + 3)
    clean = random_codeword(bench)
    await bench.send(Frame(with_errors(bench, clean, weight)) for weight in (1, 0, 1, 0))


async def loopback(bench: Bench) -> None:
    """An encoder feeds a syndrome core or a decoder, and errors are added between them."""
    if bench.interface.corrects:
        await decoding.link(bench)
        return
    link = Link(bench)
    stall_at_random(bench, 0.1)
    for weight in _error_weights(bench):
        message = bench.random_symbols()
        pattern = with_errors(bench, [0] * bench.interface.n, weight)
        codeword = bench.reference.codeword(message)
        syndromes = bench.reference.syndromes(added(codeword, pattern))
        bench.require(any(syndromes) == bool(weight), f"the model misjudges {weight} errors")
        link.expect(codeword, pattern)
        await bench.send([Frame(message, response=syndromes)])
    await link.finish()


async def axi_client(bench: Bench) -> None:
    """cocotbext-axi's own source and sink move the words, with no adapter."""
    from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

    dut, size = bench.dut, bench.interface.lanes * bench.interface.lane_width // 8
    bench.sink_task.cancel()
    await bench.wait(2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk)
    source.set_pause_generator(pauses.at_random(bench.random_stream("source"), 0.2))
    sink.set_pause_generator(pauses.at_random(bench.random_stream("sink"), 0.2))
    expected = []
    for _ in range(2):
        beats = bench.expect(Frame(bench.random_symbols()))
        expected.append(bench.scoreboard.pending[-1])
        await source.send(b"".join(beat.data.to_bytes(size, "little") for beat in beats))
    for beats in expected:
        received = bytes((await sink.recv()).tdata)
        wanted = b"".join(beat.data.to_bytes(size, "little") for beat in beats)
        bench.require(received == wanted, "cocotbext-axi's sink received a different frame")
    await bench.falling


async def showcase(bench: Bench) -> None:
    """A run to look at: a word with one pause on each side, then a short frame if q is small.

    A decoder's word has up to two errors if q is small. The frames of `settings.replay` take the
    place of those two.
    """
    interface = bench.interface
    bench.clean_padding = True
    bench.source.pauses = iter([False, False, True])
    latency = 0 if interface.corrects else bench.settings.manifest["latency"]
    bench.sink.pauses = iter([False] * (latency + 5) + [True, True])
    if bench.settings.replay:
        await bench.send(map(Frame, bench.settings.replay["frames"]))
        return
    errors = min(max(interface.reach, 1), 2) * (interface.q <= 8)
    await bench.send(
        [damaged(bench, errors) if interface.corrects else Frame(bench.random_symbols())]
    )
    if interface.q <= 8 and interface.beats_in > 1:
        await bench.send([Frame(bench.random_symbols(interface.beats_in // 2 * interface.lanes))])


def _follow(bench: Bench, episode: Episode) -> Callable[[], bool]:
    """Pause as the episode says, from now. The result tells whether the source is to be idle."""
    start, idle, stall = bench.clocks, set(episode.idle), set(episode.stall)

    def held_up(cycle: Cycle) -> bool:
        """A pause of any length is no hang, unless the core owes a beat and does not offer it."""
        if cycle.sink_valid:
            return not cycle.sink_ready
        starved = bench.clocks - 1 - start in idle and not cycle.source_valid
        return starved and not bench.sampler.word_due

    def resting() -> bool:
        return bench.clocks - start in idle

    bench.excused = held_up
    bench.sink_task.cancel()
    bench.source.pauses = iter(resting, None)
    bench.sink.pauses = iter(lambda: bench.clocks - start in stall, None)
    bench.sink_task = cocotb.start_soon(bench.sink.run())
    return resting


async def replay(bench: Bench) -> None:
    """Play an episode, clock for clock."""
    assert bench.settings.replay is not None
    episode = Episode.from_json(bench.settings.replay)
    if before := episode.before:
        _follow(bench, before)
        bench.start_sending(map(Frame, before.frames, before.marked))
        await bench.wait(episode.clocks)
        await bench.reset()
    resting = _follow(bench, episode)
    await bench.send(map(Frame, episode.frames, episode.marked))
    await bench.drain()
    await bench.until(lambda: not resting())


SCENARIOS = {
    scenario.__name__: scenario
    for scenario in (
        random_messages,
        back_to_back,
        corner_messages,
        singular_words,
        error_patterns,
        single_syndromes,
        queued_flags,
        *decoding.SCENARIOS,
        idle_source,
        back_pressure,
        sink_waits_for_valid,
        blocked_sink,
        drain_without_input,
        framing,
        resets,
        reset_storm,
        unknown_junk,
        axi_client,
        loopback,
        showcase,
        replay,
    )
}
