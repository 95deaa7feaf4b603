"""The predictor, which tells the scoreboard what to expect when the stimulus is someone else's."""

from collections.abc import Mapping
from typing import Any

from cocotb.simtime import get_sim_time

from hermitian_interface import Beat, Interface
from hermitian_testbench import reference
from hermitian_testbench.cycle import Cycle
from hermitian_testbench.monitors import known
from hermitian_testbench.scoreboard import Scoreboard


class Predictor:
    """Gathers each frame that goes in, and gives the model's answer to the scoreboard.

    An encoder's word starts to come out before its message is whole. Those beats wait here until
    the model can say what they must be.
    """

    def __init__(self, core: Interface, pins: Mapping[str, Any], scoreboard: Scoreboard) -> None:
        self.shape, self.symbols = core, list[int]()  # of the frame that is going in
        self._pins, self._scoreboard = pins, scoreboard
        self._early_beats: list[tuple[Beat, int]] = []  # each with its time in nanoseconds

    def sample(self, cycle: Cycle) -> None:
        if cycle.given and (beat := cycle.offered):
            is_early = self.shape.gives_early and self.symbols and not self._scoreboard.pending
            if is_early and len(self._early_beats) + 1 < self.shape.beats_out:
                self._early_beats.append((beat, int(get_sim_time("ns"))))
            else:
                self._scoreboard.receive(beat)
        if cycle.taken:
            self._take(cycle.frame)

    def restart(self) -> None:
        """Beats that came early are still checked, since none depends on a later symbol."""
        if self._early_beats:
            self._predict()
        self.symbols = []

    def _take(self, shape: Interface) -> None:
        self.shape = shape
        bits = str(self._pins["s_axis_tdata"].value)
        is_erased = shape.with_erasures and known(str(self._pins["s_axis_tuser"].value), "tuser")
        for lane in range(min(shape.lanes, shape.frame_length - len(self.symbols))):
            end = len(bits) - lane * shape.lane_width
            symbol = known(bits[end - shape.width : end], "a symbol")
            self.symbols.append(symbol | shape.erased if is_erased else symbol)
        is_whole = len(self.symbols) == shape.frame_length
        if is_whole or known(str(self._pins["s_axis_tlast"].value), "tlast"):
            self._predict()

    def _predict(self) -> None:
        shape, symbols, early_beats = self.shape, self.symbols, self._early_beats
        response = shape.answer(reference.of_shape(shape.word), symbols)
        self._scoreboard.expect(shape, response, shape.late_response(symbols, response))
        self.symbols, self._early_beats = [], []
        for beat, at_ns in early_beats:
            self._scoreboard.receive(beat, at_ns)
