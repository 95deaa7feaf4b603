"""The link in the loopback, between the encoder and the core that checks its words."""

from collections import deque
from typing import NamedTuple

from cocotb.triggers import RisingEdge

from hermitian_interface.kinds import as_kind
from hermitian_testbench.bench import Bench
from hermitian_testbench.kinds.base import Crossing
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.scoreboard import WordScoreboard
from hermitian_testbench.streams import StreamMonitor, is_high


class _Fate(NamedTuple):
    """What happens to a beat. Each field drives an input of the loopback's top module."""

    link_error: int = 0
    link_erased: int = 0
    link_lost: int = 0
    link_ends: int = 0


class Link:
    """Scores the encoder's words, since any codeword has the same syndromes, and damages them."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._interface = bench, as_kind(bench.interface, "encoder")
        self._fates: deque[_Fate] = deque()
        self.scoreboard = WordScoreboard(self._interface, self._fail)
        StreamMonitor(bench.dut, "link").add_callback(self.scoreboard.receive)
        bench.start(self._damage())

    async def send(self, crossing: Crossing) -> None:
        """The last beat that is not lost has `tlast`."""
        frame, codeword, errors, lost = crossing
        shape = self._interface.framed(frame.control)
        self.scoreboard.expect(shape.output_beats(codeword), shape=shape)
        beats = self._interface.input_beats(errors, tlast=False)
        last = max(at for at in range(len(beats)) if at not in lost)
        for at, beat in enumerate(beats):
            self._fates.append(_Fate(beat.data, beat.user, int(at in lost), int(at == last)))
        await self._bench.send([frame])

    async def finish(self) -> None:
        await self._bench.drain()
        lost = "rule 6: a beat from the encoder had an X or a Z"
        self._bench.require(not self.scoreboard.pending, lost)

    def _fail(self, failure: CheckFailed) -> None:
        self._bench.fail(CheckFailed(f"from the encoder, {failure}"), self.scoreboard.mismatch_ns)

    async def _damage(self) -> None:
        dut, driven = self._bench.dut, None
        while True:
            fate = self._fates[0] if self._fates else _Fate()
            for name, value in fate._asdict().items() if fate != driven else ():
                getattr(dut, name).value = value
            driven = fate
            await RisingEdge(dut.clk)
            if self._fates and is_high(dut.link_tvalid) and is_high(dut.link_tready):
                self._fates.popleft()
            await self._bench.falling
