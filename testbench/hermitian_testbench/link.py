"""The link in the loopback, between the encoder and the core that checks its words."""

from collections import deque
from collections.abc import Sequence

from cocotb.triggers import RisingEdge

from hermitian_testbench.bench import Bench
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.scoreboard import WordScoreboard
from hermitian_testbench.streams import StreamMonitor, is_high


class Link:
    """Scores the encoder's words, since any codeword has the same syndromes, and damages them."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._interface = bench, bench.interface.as_kind("encoder")
        self._errors: deque[int] = deque()
        monitor = StreamMonitor(bench.dut, "link", lambda: False)
        self.scoreboard = WordScoreboard(monitor, self._interface, self._fail)
        bench.start(self._damage())

    def expect(self, codeword: Sequence[int], errors: Sequence[int]) -> None:
        self.scoreboard.pending.append(self._interface.output_beats(codeword))
        self._errors.extend(self._interface.pack(errors))

    async def finish(self) -> None:
        await self._bench.drain()
        lost = "rule 6: a beat from the encoder had an X or a Z"
        self._bench.require(not self.scoreboard.pending, lost)

    def _fail(self, failure: CheckFailed) -> None:
        self._bench.fail(CheckFailed(f"from the encoder, {failure}"), self.scoreboard.mismatch_ns)

    async def _damage(self) -> None:
        dut = self._bench.dut
        while True:
            dut.link_error.value = self._errors[0] if self._errors else 0
            await RisingEdge(dut.clk)
            if self._errors and is_high(dut.link_tvalid) and is_high(dut.link_tready):
                self._errors.popleft()
            await self._bench.falling
