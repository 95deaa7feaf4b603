"""The control stream of `--per-frame`: its port rules, and the bench's end of it."""

from collections import deque
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import cocotb

from hermitian_interface import Interface
from hermitian_testbench.kinds import shapes
from hermitian_testbench.kinds.base import Bin
from hermitian_testbench.protocol import LATEST_EVENT, Cycle
from hermitian_testbench.records import CheckFailed
from hermitian_testbench.streams import ControlDriver, is_high


class ControlOutputs(NamedTuple):
    """Each as a string of 0, 1, X and Z."""

    s_axis_ctrl_tready: str
    event_bad_control: str


class ControlCycle(NamedTuple):
    """As a `Cycle`. `offered` is the control beat, if there is one."""

    early: ControlOutputs
    outputs: ControlOutputs
    offered: int | None


class ControlChecker:
    """Follows the pins, and raises `CheckFailed` when a rule breaks. With `exact`, the event and
    `s_axis_ctrl_tready` must also keep the datasheet's times."""

    def __init__(self, interface: Interface, *, exact: bool) -> None:
        self._interface, self._exact = interface, exact
        self._since_reset: int | None = None
        self._shapes, self._events = deque[Interface](), deque[int]()  # each event with its age
        self._beat = 0

    def restart(self) -> None:
        self._since_reset = self._beat = 0
        self._shapes.clear()
        self._events.clear()

    def check(self, cycle: Cycle, control: ControlCycle, *, was_pulsed: bool = False) -> Cycle:
        """The same cycle, with what the control beats say of it."""
        if self._since_reset is not None:
            is_held = cycle.reset and self._interface.reset != "sync"
            self._check_outputs(control, is_held=is_held, may_move=is_held or was_pulsed)
        cycle = replace(
            cycle, awaits_control=not self._shapes, control_valid=control.offered is not None
        )
        if cycle.reset:
            self.restart()
            return cycle
        if control.offered is not None and control.outputs.s_axis_ctrl_tready == "1":
            self._shapes.append(self._interface.framed(control.offered))
            self._events.extend([0] * self._interface.is_bad(control.offered))
        frame = self._shapes[0] if self._shapes else None
        if cycle.taken:
            if frame is None:
                raise CheckFailed("rule 8: a frame has begun before its control beat")
            self._beat += 1
            if cycle.source_last or self._beat == frame.beats_in:
                self._beat = 0
                self._shapes.popleft()
        self._since_reset = (self._since_reset or 0) + 1
        return replace(cycle, frame=frame)

    def _check_outputs(self, control: ControlCycle, *, is_held: bool, may_move: bool) -> None:
        for name, before, value in zip(ControlOutputs._fields, *control[:2], strict=True):
            if value.strip("01"):
                raise CheckFailed(f"rule 6: {name} is {value} after reset; X and Z are not allowed")
            if before != value and not may_move:
                raise CheckFailed(
                    f"rule 2: {name} went from {before} to {value} between clock edges, "
                    "so it depends on an input combinationally"
                )
        if is_held:
            self.restart()
        is_ready, has_event = (value == "1" for value in control.outputs)
        if self._exact and self._since_reset in (0, 1) and is_ready != self._since_reset:
            raise CheckFailed(
                "s_axis_ctrl_tready must be low for one clock after a reset, and then high"
            )
        if has_event and not self._events:
            raise CheckFailed("rule 8: event_bad_control is high, but no control beat was bad")
        self._events = deque(age + 1 for age in [*self._events][has_event:])
        if self._events and self._events[0] >= (1 if self._exact else LATEST_EVENT):
            raise CheckFailed("rule 8: event_bad_control did not follow a bad control beat")


class ControlPort:
    """It drives the stream, and watches it."""

    def __init__(self, dut: Any, interface: Interface, junk: Random, exact: bool) -> None:
        self._dut, self._interface = dut, interface
        self._latest: int | None = None
        self.driver, self._checker = (
            ControlDriver(dut, junk),
            ControlChecker(interface, exact=exact),
        )
        self._early, self._was_reset = self._outputs(), False
        cocotb.start_soon(self.driver.run())

    def _outputs(self) -> ControlOutputs:
        return ControlOutputs(*(str(getattr(self._dut, x).value) for x in ControlOutputs._fields))

    def reset(self, active: bool) -> None:
        self.driver.clear()
        self._latest, self._was_reset = None, self._was_reset or active

    def hits(self, control: int) -> list[Bin]:
        """The coverage of the next frame's beat."""
        before, self._latest = self._latest, control
        return shapes.hits(self._interface, before, control)

    def look(self) -> None:
        """Note the outputs, before the inputs change."""
        self._early = self._outputs()

    def check(self, cycle: Cycle) -> Cycle:
        """At the rising edge. A reset that is already over was a pulse."""
        dut, was_pulsed, self._was_reset = self._dut, self._was_reset and not cycle.reset, False
        if was_pulsed:
            self._checker.restart()
        offered = None
        if is_high(dut.s_axis_ctrl_tvalid):
            offered = 0 if cycle.reset else int(dut.s_axis_ctrl_tdata.value)
        pins = ControlCycle(self._early, self._outputs(), offered)
        return self._checker.check(cycle, pins, was_pulsed=was_pulsed)
