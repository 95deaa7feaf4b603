"""Whole words: their values, and how long they take."""

from hermitian_interface import Interface
from hermitian_testbench.bench import Bench
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.kinds.base import Frame
from hermitian_testbench.model_server import local_model
from hermitian_testbench.sequences.registry import sequence


@sequence("stalls", "no_x", "encoding")
async def random_messages(bench: Bench) -> None:
    """Random words, with both sides stalling at random."""
    bench.stall_at_random(0.15)
    await bench.send(bench.stimulus.random_frames(bench.settings.codewords))


@sequence("time")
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

    bench.timing_check = observe
    count = max(2 if bench.interface.q > 8 else 4, bench.settings.codewords)
    await bench.send_and_drain(bench.stimulus.steady_frames(count))
    latency, period = bench.measured["latency"], bench.measured["clocks_per_word"]
    wanted = bench.interface.period
    bench.require(period == wanted, f"a word takes {period} clocks back to back, not {wanted}")
    if limit := bench.interface.latency_limit:
        bench.require(latency <= limit, f"the latency is {latency} clocks; the limit is {limit}")
        # Later words have no gaps, so gaps in the first would hide a longer latency.
        lag = ends[0] - (wanted - 1) - taken[0]
        bench.require(lag <= limit, f"the first word ends {lag} clocks late; the limit is {limit}")
    if bench.settings.exact and bench.interface.keeps_time:
        stated = manifest["latency"], manifest["clocks_per_word"]
        bench.require(
            (latency, period) == stated,
            f"latency and clocks a word are {latency} and {period}; the manifest says {stated}",
        )


def _has_singular_words(interface: Interface) -> bool:
    return bool(local_model(interface).singular_words())


@sequence("encoding", fits=_has_singular_words)
async def singular_words(bench: Bench) -> None:
    """Codewords that Singular computed: encoders rebuild them, and their syndromes are zero."""
    interface, words = bench.interface, bench.reference.singular_words()[:3]
    bench.require(bool(words), "no word from Singular lies in this code")
    await bench.send(
        Frame([word[at] for at in interface.input_positions], response=interface.response_to(word))
        for word in words
    )
