"""The port rules of the control stream that `--per-frame` adds."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from hermitian_interface import Interface
from hermitian_interface.ports import BAD_CONTROL
from hermitian_testbench.protocol import LATEST_EVENT, Cycle
from hermitian_testbench.records import CheckFailed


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
            if self._interface.is_bad(control.offered) and self._interface.has(BAD_CONTROL.name):
                self._events.append(0)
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
