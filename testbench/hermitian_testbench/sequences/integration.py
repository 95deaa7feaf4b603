"""A core that is joined to something else: another core, or an outside client."""

from hermitian_testbench import pauses
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds import shapes
from hermitian_testbench.kinds.base import Frame
from hermitian_testbench.kinds.channel_profile import Damage
from hermitian_testbench.loopback import ErrorInjector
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
    for _ in range(2):
        beats = bench.expect(Frame(bench.stimulus.symbols()))
        await source.send(b"".join(beat.data.to_bytes(size, "little") for beat in beats))
    for _ in range(2):
        await sink.recv()
    await bench.falling


@sequence("syndromes", fits=lambda core: core.loopback is not None, top="loopback")
async def loopback(bench: Bench) -> None:
    """An encoder feeds a syndrome core or a decoder, and errors are added between them.

    For a decoder that never stalls, the encoder ignores `tready`, and the errors follow the
    channel profile.
    """
    injector, interface = ErrorInjector(bench), bench.interface
    if interface.never_stall and interface.channels == 1:
        messages = [bench.stimulus.symbols() for _ in range(CODEWORDS)]

        async def send(damage: Damage) -> None:
            await injector.send([bench.random.choice(messages)], [damage.errors], lost=damage.lost)

        await through_profile(bench, send)
    else:
        bench.stall_at_random(0.0 if interface.never_stall else 0.1)
        other_shapes = shapes.extremes(interface)[-2:] if interface.per_frame else []
        for control in (None, *other_shapes):
            words, count = bench.stimulus.shaped(control), bench.settings.codewords
            channels = [[*words.channel_errors(count)] for _ in range(interface.channels)]
            for patterns in channels[1:]:
                bench.random.shuffle(patterns)
            for errors in zip(*channels, strict=True):
                await injector.send([words.symbols() for _ in errors], errors, control)
    await injector.finish()
