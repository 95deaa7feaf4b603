"""A core that is joined to something else: another core, or an outside client."""

from collections.abc import Iterator
from dataclasses import replace

from hermitian_testbench import pauses
from hermitian_testbench.bench import Bench
from hermitian_testbench.framer import crossing_together
from hermitian_testbench.kinds import shapes
from hermitian_testbench.kinds.base import Crossing, Frame
from hermitian_testbench.link import Link
from hermitian_testbench.scenarios.decoding import words_of
from hermitian_testbench.scenarios.overload import CODEWORDS, through_weather
from hermitian_testbench.scenarios.registry import scenario


@scenario("stalls")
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
        beats = bench.expect(Frame(bench.stimulus.symbols()))
        expected.append(bench.scoreboard.pending[-1])
        await source.send(b"".join(beat.data.to_bytes(size, "little") for beat in beats))
    for beats in expected:
        received = bytes((await sink.recv()).tdata)
        wanted = b"".join(beat.data.to_bytes(size, "little") for beat in beats)
        bench.require(received == wanted, "cocotbext-axi's sink received a different frame")
    await bench.falling


def _crossings(bench: Bench) -> Iterator[Crossing]:
    """In the core's own shape, and then in the extremes of the last of its codes."""
    interface, count = bench.interface, bench.settings.codewords
    if interface.channels > 1:
        streams = [[*bench.stimulus.crossings(count)] for _ in range(interface.channels)]
        for stream in streams:
            bench.random.shuffle(stream)
        yield from map(crossing_together, zip(*streams, strict=True))
        return
    for control in (None, *(shapes.extremes(interface)[-2:] if interface.per_frame else ())):
        for crossing in bench.stimulus.shaped(control).crossings(count):
            yield crossing._replace(frame=replace(crossing.frame, control=control))


@scenario("syndromes", fits=lambda core: core.loopback is not None, top="loopback")
async def loopback(bench: Bench) -> None:
    """An encoder feeds a syndrome core or a decoder, and errors are added between them.

    For a decoder that never stalls, the encoder ignores `tready` and the line has every weather.
    """
    link = Link(bench)
    interface = bench.interface
    if interface.never_stall and interface.channels == 1:
        words = words_of(bench)
        messages = [words.symbols() for _ in range(CODEWORDS)]
        await through_weather(
            bench, lambda hit: link.send(words.crossing(bench.random.choice(messages), *hit[1:]))
        )
    else:
        bench.stall_at_random(0.1 * (not interface.never_stall))
        for crossing in _crossings(bench):
            await link.send(crossing)
    await link.finish()
