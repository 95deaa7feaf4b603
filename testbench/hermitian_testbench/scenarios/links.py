"""A core that is joined to something else: another core, or an outside client."""

from hermitian_testbench import pauses
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Frame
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


@scenario("syndromes", fits=lambda core: core.loopback is not None, top="loopback")
async def loopback(bench: Bench) -> None:
    """An encoder feeds a syndrome core or a decoder, and errors are added between them.

    For a decoder that never stalls, the encoder ignores `tready` and the line has every weather.
    """
    link = Link(bench)
    if bench.interface.never_stall:
        words = words_of(bench)
        messages = [words.symbols() for _ in range(CODEWORDS)]
        await through_weather(
            bench, lambda hit: link.send(words.crossing(bench.random.choice(messages), *hit[1:]))
        )
    else:
        bench.stall_at_random(0.1)
        for crossing in bench.stimulus.crossings(bench.settings.codewords):
            await link.send(crossing)
    await link.finish()
