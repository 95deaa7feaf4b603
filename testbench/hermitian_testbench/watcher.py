"""Everything that judges a core from its pins. Our bench and a user's `Checker` both use it."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

from cocotb.simtime import get_sim_time

from hermitian_interface import Interface
from hermitian_testbench.control import ControlChecker, ControlCycle, ControlOutputs
from hermitian_testbench.protocol import Cycle, LineChecker, Outputs, ProtocolChecker
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.scoreboard import WordScoreboard
from hermitian_testbench.streams import is_high, known


class Watcher:
    """On each clock, call `look` before the inputs change, and `sample` and `check` at the edge.
    Its owner tells the `scoreboard` what to expect, and gives it the beats.

    `pins` has a signal for each port by its name. A `tready` that is not there is high, and
    anything else is low.
    """

    def __init__(
        self,
        interface: Interface,
        pins: Mapping[str, Any],
        fail: Callable[[CheckFailed], None],
        *,
        exact: bool,
    ) -> None:
        self._interface = interface
        self.pins = {
            name: pins.get(name, SimpleNamespace(value=str(int(name.endswith("tready"))) * width))
            for name, (_, width) in interface.ports.items()
        }
        self.scoreboard = WordScoreboard(interface, fail)
        self.protocol = ProtocolChecker(interface, exact=exact)
        self._line = LineChecker(interface.beats_in) if interface.is_on_a_line else None
        self._control = ControlChecker(interface, exact=exact) if interface.per_frame else None
        self._outputs = [self.pins[name] for name in Outputs._fields]
        self._begun, self._was_reset = 0, False

    @property
    def in_flight(self) -> int:
        """The frames that have begun to go in, and are not yet out."""
        return self._begun - self.scoreboard.words

    def outputs(self) -> Outputs:
        return Outputs(*(str(pin.value) for pin in self._outputs))

    def _control_outputs(self) -> ControlOutputs:
        return ControlOutputs(*(str(self.pins[name].value) for name in ControlOutputs._fields))

    def restart(self) -> None:
        """A reset has begun."""
        self.scoreboard.discard()
        self._begun, self._was_reset = self.scoreboard.words, True
        if self._line:
            self._line.restart()

    def look(self) -> None:
        """Note the outputs, before the inputs change."""
        self._early = self.outputs()
        if self._control:
            self._early_control = self._control_outputs()

    def note_giving_up(self) -> bool:
        """Only the device knows whether it has time for a word, so the word's first beat decides.
        Returns whether the beat that `look` saw is such a one."""
        user, channels = self._early.m_axis_tuser, self._interface.channels
        is_first = self._early.m_axis_tvalid == "1" and self.scoreboard.beat < channels
        if not is_first or user.strip("01") or not self._interface.is_late(int(user, 2)):
            return False
        if self.in_flight * channels == 1:
            raise CheckFailed("a word was given up with none behind it")
        self.scoreboard.give_up()
        return True

    def sample(self, resetting: bool) -> Cycle:
        pins, was_pulsed, self._was_reset = self.pins, self._was_reset and not resetting, False
        valid, last = is_high(pins["s_axis_tvalid"]), is_high(pins["s_axis_tlast"])
        ready = is_high(pins["m_axis_tready"])
        cycle = Cycle(self._early, self.outputs(), resetting, valid, last, ready)
        if not self._control:
            return cycle
        if was_pulsed:
            self._control.restart()
        offered = None
        if is_high(pins["s_axis_ctrl_tvalid"]):
            bits = str(pins["s_axis_ctrl_tdata"].value)
            offered = 0 if resetting else known(bits, "a control beat")
        control = ControlCycle(self._early_control, self._control_outputs(), offered)
        return self._control.check(cycle, control, was_pulsed=was_pulsed)

    def check(self, cycle: Cycle) -> None:
        self._begun += cycle.taken and not self.protocol.input_beat
        self.protocol.check(cycle)
        if self._line:
            self._line.check(cycle)

    def explained(self, failure: CheckFailed) -> CheckFailed:
        """With its word and its time. A wrong symbol that came before it goes first."""
        when = f"word {self.scoreboard.words}, at {get_sim_time('ns'):.0f} ns"
        return self.scoreboard.mismatch or CheckFailed(f"{failure} ({when})")
