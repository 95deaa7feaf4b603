"""A core that is joined to something else: another core, or an outside client."""

from collections.abc import Iterator
from dataclasses import replace

from hermitian_testbench import pauses
from hermitian_testbench.bench import Bench
from hermitian_testbench.frame_builder import transmission_together
from hermitian_testbench.kinds import shapes
from hermitian_testbench.kinds.base import Frame, Transmission
from hermitian_testbench.kinds.channel_profile import Damage
from hermitian_testbench.loopback import ErrorInjector
from hermitian_testbench.sequences.decoding import decoder_stimulus
from hermitian_testbench.sequences.overload import CODEWORDS, through_profile
from hermitian_testbench.sequences.registry import sequence


@sequence("stalls")
async def axi_client(bench: Bench) -> None:
    """cocotbext-axi's own source and sink move the words, with no adapter."""
    from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

    dut, size = bench.dut, bench.interface.lanes * bench.interface.lane_width // 8
    bench.sink.task.cancel()
    await bench.wait(2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk)
    source.set_pause_generator(pauses.at_random(bench.random_stream("source"), 0.2))
    sink.set_pause_generator(pauses.at_random(bench.random_stream("sink"), 0.2))
    expected = []
    for _ in range(2):
        beats = bench.expect(Frame(bench.stimulus.symbols()))
        expected.append(bench.scoreboard.pending[-1].beats)
        await source.send(b"".join(beat.data.to_bytes(size, "little") for beat in beats))
    for beats in expected:
        received = bytes((await sink.recv()).tdata)
        wanted = b"".join(beat.data.to_bytes(size, "little") for beat in beats)
        bench.require(received == wanted, "cocotbext-axi's sink received a different frame")
    await bench.falling


def _transmissions(bench: Bench) -> Iterator[Transmission]:
    """In the core's own shape, and then in the extremes of the last of its codes."""
    interface, count = bench.interface, bench.settings.codewords
    if interface.channels > 1:
        streams = [[*bench.stimulus.transmissions(count)] for _ in range(interface.channels)]
        for stream in streams:
            bench.random.shuffle(stream)
        yield from map(transmission_together, zip(*streams, strict=True))
        return
    for control in (None, *(shapes.extremes(interface)[-2:] if interface.per_frame else ())):
        for transmission in bench.stimulus.shaped(control).transmissions(count):
            yield transmission._replace(frame=replace(transmission.frame, control=control))


@sequence("syndromes", fits=lambda core: core.loopback is not None, top="loopback")
async def loopback(bench: Bench) -> None:
    """An encoder feeds a syndrome core or a decoder, and errors are added between them.

    For a decoder that never stalls, the encoder ignores `tready`, and the errors follow the
    channel profile.
    """
    injector = ErrorInjector(bench)
    interface = bench.interface
    if interface.never_stall and interface.channels == 1:
        words = decoder_stimulus(bench)
        messages = [words.symbols() for _ in range(CODEWORDS)]

        async def send(damage: Damage) -> None:
            message = bench.random.choice(messages)
            await injector.send(words.transmission(message, damage.errors, damage.lost))

        await through_profile(bench, send)
    else:
        bench.stall_at_random(0.0 if interface.never_stall else 0.1)
        for transmission in _transmissions(bench):
            await injector.send(transmission)
    await injector.finish()
