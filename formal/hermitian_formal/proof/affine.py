"""One schedule for all messages at once: each message bit is a variable, and each wire a form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, count

from hermitian_formal.proof.forms import UNKNOWN, Value
from hermitian_formal.proof.machine import Machine, Pins
from hermitian_formal.proof.netlist import NotProved
from hermitian_formal.proof.parity_checks import Symbol
from hermitian_formal.proof.specification import Specification
from hermitian_interface import Interface, ports
from hermitian_interface.controls import CONTROL_BITS
from hermitian_interface.traces import Trace
from hermitian_testbench.protocol import LATEST_EVENT

LONGEST_EVENT_WAIT = LATEST_EVENT - 1  # clocks by which `event_short_frame` may be late


class Wrong(Exception):
    """The design fails on the concrete frames of `trace`, which shows on the `clock`."""

    def __init__(self, cause: str, trace: Trace, clock: int) -> None:
        super().__init__(cause)
        self.trace, self.clock = trace, clock


class _Controls:
    """The source of a trace's control beats. So many have been `offered`."""

    def __init__(self, run: "Run", interface: Interface, trace: Trace) -> None:
        self._run, self._interface = run, interface
        self._beats, self._late = trace.controls, set(trace.late)
        self.offered, self.is_offering = 0, False
        self._events: list[int] = []  # the age of each that is owed

    def has_offered(self, frame: int) -> bool:
        return frame < self.offered or not self._interface.per_frame

    def pins(self, clock: int) -> Pins:
        if not self._interface.per_frame:
            return {}
        if not self.is_offering and self.offered < len(self._beats) and clock not in self._late:
            self.offered, self.is_offering = self.offered + 1, True
        beat = self._beats[self.offered - 1]
        data = [beat >> at & 1 if self.is_offering else UNKNOWN for at in range(CONTROL_BITS)]
        return {"s_axis_ctrl_tvalid": [int(self.is_offering)], "s_axis_ctrl_tdata": data}

    def follow(self, level: Callable[[str], int]) -> None:
        if not self._interface.per_frame:
            return
        event, require_zero = level(ports.BAD_CONTROL.name), self._run.require_zero
        require_zero(event > len(self._events), "an event comes without a bad control beat")
        self._events = [age + 1 for age in self._events[event:]]
        is_late = any(age > LONGEST_EVENT_WAIT for age in self._events)
        require_zero(is_late, "a bad control beat gets no event")
        if self.is_offering and level("s_axis_ctrl_tready"):
            is_bad = self._interface.is_bad(self._beats[self.offered - 1])
            self._events += [0] * (is_bad and self._interface.has(ports.BAD_CONTROL.name))
            self.is_offering = False


class Run:
    """Plays a trace, and raises `Wrong` or `NotProved` unless every output is right.

    `word` is the number of the frame that is coming out. If it has several channels, the
    specification is shown one of those at a time.
    """

    def __init__(self, machine: Machine, specification: Specification, trace: Trace) -> None:
        self._machine, self._specification, self._trace = machine, specification, trace
        self._interface = specification.interface
        self._starts = list(accumulate(map(len, trace.frames), initial=0))
        self._forgotten = 0  # symbols before the one that has the first variables
        self._frame = self._sent = 0  # the source's frame, and how many of its symbols have gone
        self.word = self._clock = self._channel = 0
        self._controls = _Controls(self, self._interface, trace)

    def _shape(self, word: int) -> Specification:
        is_known = word < len(self._trace.frames)
        return self._specification.framed(self._trace.control(word) if is_known else None)

    def play(self) -> None:
        interface, frames = self._interface, self._trace.frames
        patience = self._specification.patience
        idle, stall = set(self._trace.idle), set(self._trace.stall)
        received: list[Pins] = []
        held: Pins | None = None
        offering, events_owed, event_wait, quiet = False, 0, 0, 0
        self._machine.state = self._machine.after_reset
        for self._clock in count():
            offering = self._has_more() and (offering or self._clock not in idle)
            ready, finished = self._clock not in stall, self.word == len(frames)
            pins = {**self._source(offering), **self._controls.pins(self._clock)}
            outputs = self._tick({**pins, "m_axis_tready": [int(ready)]})
            self._controls.follow(partial(self._control, outputs))
            beats_out = self._shape(self.word).interface.beats_out
            valid, event, takes = (self._control(outputs, port) for port in ports.CONTROL)
            self.require_zero(event > events_owed, "an event comes without a short frame")
            events_owed, event_wait = events_owed - event, (event_wait + 1) * (events_owed > event)
            self.require_zero(event_wait > LONGEST_EVENT_WAIT, "a short frame gets no event")
            owed = self.word < self._frame
            early = interface.gives_early and self._sent and len(received) + 1 < beats_out
            self.require_zero(valid and not (owed or early), "a beat comes when no word is due")
            is_fed = offering and self._controls.has_offered(self._frame)
            quiet += not valid and (is_fed or finished or owed)
            if offering and takes:
                self.require_zero(not is_fed, "a frame begins before its control beat")
                offering, quiet = False, 0
                events_owed += self._next_beat() and interface.has(ports.EVENT.name)
            if held:
                self._check_held(held, outputs)
            held = outputs if valid and not ready else None
            if valid and ready:
                received.append(outputs)
                quiet = 0
                if len(received) == beats_out:
                    self._check_word(received)
                    self.word += 1
                    if self._is_enough():
                        return
            if finished and quiet > 3 * interface.q + 16:
                return
            self.require_zero(quiet > patience, "the core hangs")

    def _tick(self, inputs: Pins) -> Pins:
        return self._machine.clock(inputs)

    def _has_more(self) -> bool:
        """Whether the source has a frame to send."""
        return self._frame < len(self._trace.frames)

    def _is_enough(self) -> bool:
        """Whether to stop, now that a word has come out."""
        return False

    def _symbol(self, word: int, index: int) -> Symbol:
        first = (self._starts[word] - self._forgotten) * self._interface.width
        return self._shape(word).symbol(self._trace.frames[word], index, first)

    @property
    def frame(self) -> Sequence[int]:
        """The trace's frame for the word that is coming out."""
        return self._interface.apart(self._trace.frames[self.word])[self._channel]

    def sent(self, index: int) -> Symbol:
        """A symbol that went in for that word. Those past the end of a short frame are zero."""
        index = index * self._interface.channels + self._channel
        is_sent = index < len(self._trace.frames[self.word])
        return self._symbol(self.word, index) if is_sent else [0] * self._interface.width

    def _source(self, offering: bool) -> Pins:
        interface, data, last = self._interface, list[Value](), list[Value]([UNKNOWN])
        length = len(self._trace.frames[self._frame]) if offering else 0
        for index in range(self._sent, self._sent + interface.lanes):
            lane = self._symbol(self._frame, index) if index < length else []
            data += [*lane, *[UNKNOWN] * (interface.lane_width - len(lane))]
        if offering:
            last = [int(self._trace.marked[self._frame] and self._sent + interface.lanes >= length)]
        pins = {"s_axis_tdata": data, "s_axis_tlast": last}
        pins["s_axis_tvalid"] = [int(offering)]
        if interface.with_erasures:
            symbol = self._trace.frames[self._frame][self._sent] if offering else 0
            pins["s_axis_tuser"] = [symbol // interface.erased if offering else UNKNOWN]
        return pins

    def _next_beat(self) -> bool:
        """Move the source on, and return whether that ended a short frame."""
        length = len(self._trace.frames[self._frame])
        self._sent += self._interface.lanes
        if self._sent < length:
            return False
        self._frame, self._sent = self._frame + 1, 0
        return length < self._shape(self._frame - 1).interface.frame_length

    def form(self, value: Value, port: str) -> int:
        if isinstance(value, int):
            return value
        cause = "is not an affine function of the message"
        if value is UNKNOWN:
            cause = "may depend on a register's first contents, or on an input that means nothing"
        raise NotProved(f"{port} {cause}, by clock {self._clock}")

    def _control(self, outputs: Pins, port: str) -> int:
        value = self.form(outputs[port][0], port)
        if value > 1:
            raise NotProved(f"{port} depends on the message, at clock {self._clock}")
        return value

    def _concrete(self, word: int, variable: int | None) -> list[int]:
        """What goes in for a frame if only this one of all the trace's variables is 1."""
        frame, width, mask = self._trace.frames[word], self._interface.width, 1
        if (
            variable is not None
            and self._starts[word] <= variable // width < self._starts[word + 1]
        ):
            mask |= 2 << variable - self._starts[word] * width
        symbols = (self._shape(word).symbol(frame, index, 0) for index in range(len(frame)))
        return [
            sum(((form & mask).bit_count() & 1) << bit for bit, form in enumerate(symbol))
            | given & self._interface.erased
            for symbol, given in zip(symbols, frame, strict=True)
        ]

    def require_zero(self, form: int, cause: str) -> None:
        """A form that is not zero is one for the zero message, or for one with a single bit set."""
        if form:
            lowest = self._forgotten * self._interface.width + (form & -form).bit_length() - 2
            # Later frames have had no effect.
            trace = self._trace.part(slice(max(self._frame + 1, self._controls.offered)))
            numbers = range(len(trace.frames))
            frames = [self._concrete(at, None if form & 1 else lowest) for at in numbers]
            trace = replace(trace, frames=frames)
            raise Wrong(f"word {min(self.word, len(frames) - 1)}: {cause}", trace, self._clock)

    def require_equal(self, seen: Sequence[Value], due: Sequence[int], port: str, at: str) -> None:
        for value, form in zip(seen, due, strict=True):
            self.require_zero(self.form(value, port) ^ form, f"{port} is wrong at {at}")

    def _check_held(self, before: Pins, now: Pins) -> None:
        for port in ("m_axis_tvalid", *ports.BEAT):
            for old, new in zip(before[port], now[port], strict=True):
                if old is not new or new is UNKNOWN:
                    change = self.form(old, port) ^ self.form(new, port)
                    self.require_zero(change, f"{port} changes before its beat is taken")

    def _check_word(self, beats: list[Pins]) -> None:
        """It empties the list as it goes, since a long word's forms take much memory."""
        interface, symbols = self._interface, list[Symbol]()
        users = [beat["m_axis_tuser"] for beat in beats]
        for at in range(len(beats)):
            data, last, _ = map(beats.pop(0).__getitem__, ports.BEAT)
            self.require_equal(last, [int(not beats)], "m_axis_tlast", f"beat {at}")
            for start in range(0, len(data), interface.lane_width):
                bits = data[start : start + interface.lane_width]
                lane = [self.form(bit, "m_axis_tdata") for bit in bits]
                padding = lane[interface.width :]
                self.require_equal(padding, [0] * len(padding), "padding", f"beat {at}")
                symbols.append(lane[: interface.width])
        for self._channel, part in enumerate(interface.apart(symbols)):
            self._shape(self.word).check_word(self, part, interface.apart(users)[self._channel])
