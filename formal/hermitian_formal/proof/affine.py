"""One schedule for all messages at once: each message bit is a variable, and each wire a form."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, count, pairwise

from hermitian_formal.proof import forms
from hermitian_formal.proof.forms import UNKNOWN, Value
from hermitian_formal.proof.machine import Machine, Pins
from hermitian_formal.proof.netlist import NotProved
from hermitian_formal.proof.parity_checks import ParityChecks, Symbol
from hermitian_interface import Interface, ports
from hermitian_interface.episodes import Episode
from hermitian_testbench.protocol import LATEST_EVENT

LONGEST_EVENT_WAIT = LATEST_EVENT - 1  # clocks by which `event_short_frame` may be late


class Wrong(Exception):
    """The design fails on the concrete frames of `episode`."""

    def __init__(self, cause: str, episode: Episode) -> None:
        super().__init__(cause)
        self.episode = episode


class Run:
    """Plays an episode, and raises `Wrong` or `NotProved` unless every output is right."""

    def __init__(
        self, machine: Machine, interface: Interface, checks: ParityChecks, episode: Episode
    ) -> None:
        self._machine, self._interface, self._checks, self._episode = (
            machine,
            interface,
            checks,
            episode,
        )
        self._starts = list(accumulate(map(len, episode.frames), initial=0))
        self._forgotten = 0  # symbols before the one that has the first variables
        self._frame = self._sent = 0  # the source's frame, and how many of its symbols have gone
        self._word = self._clock = 0

    def play(self) -> None:
        interface, frames = self._interface, self._episode.frames
        idle, stall = set(self._episode.idle), set(self._episode.stall)
        received: deque[Pins] = deque()
        held: Pins | None = None
        offering, events_owed, event_wait, quiet = False, 0, 0, 0
        self._machine.state = self._machine.after_reset
        for self._clock in count():
            offering = self._frame < len(frames) and (offering or self._clock not in idle)
            ready, finished = self._clock not in stall, self._word == len(frames)
            outputs = self._tick({**self._source(offering), "m_axis_tready": [int(ready)]})
            valid, event, takes = (self._control(outputs, port) for port in ports.CONTROL)
            self._require_zero(event > events_owed, "an event comes without a short frame")
            events_owed, event_wait = events_owed - event, (event_wait + 1) * (events_owed > event)
            self._require_zero(event_wait > LONGEST_EVENT_WAIT, "a short frame gets no event")
            owed = self._word < self._frame
            early = interface.gives_early and self._sent and len(received) + 1 < interface.beats_out
            self._require_zero(valid and not (owed or early), "a beat comes when no word is due")
            quiet += not valid and (offering or finished or owed)
            if offering and takes:
                offering, quiet = False, 0
                events_owed += self._next_beat()
            if held:
                self._check_held(held, outputs)
            held = outputs if valid and not ready else None
            if valid and ready:
                received.append(outputs)
                quiet = 0
                if len(received) == interface.beats_out:
                    self._check_word(received)
                    self._word += 1
                    if self._is_enough():
                        return
            if finished and quiet > 3 * interface.q + 16:
                return
            self._require_zero(quiet > interface.patience, "the core hangs")

    def _tick(self, inputs: Pins) -> Pins:
        return self._machine.clock(inputs)

    def _is_enough(self) -> bool:
        """Whether to stop, now that a word has come out."""
        return False

    def _symbol(self, word: int, index: int) -> Symbol:
        """The variables of a frame's symbol. Those past the end of a short frame are zero."""
        width, sent = self._interface.width, index < len(self._episode.frames[word])
        first = (self._starts[word] + index - self._forgotten) * width
        return [2 * sent << first + bit for bit in range(width)]

    def _source(self, offering: bool) -> Pins:
        interface, data, last = self._interface, list[Value](), list[Value]([UNKNOWN])
        length = len(self._episode.frames[self._frame]) if offering else 0
        for index in range(self._sent, self._sent + interface.lanes):
            lane = self._symbol(self._frame, index) if index < length else []
            data += [*lane, *[UNKNOWN] * (interface.lane_width - len(lane))]
        if offering:
            last = [
                int(self._episode.marked[self._frame] and self._sent + interface.lanes >= length)
            ]
        return {"s_axis_tdata": data, "s_axis_tlast": last, "s_axis_tvalid": [int(offering)]}

    def _next_beat(self) -> bool:
        """Move the source on, and return whether that ended a short frame."""
        length = len(self._episode.frames[self._frame])
        self._sent += self._interface.lanes
        if self._sent < length:
            return False
        self._frame, self._sent = self._frame + 1, 0
        return length < len(self._interface.input_positions)

    def _form(self, value: Value, port: str) -> int:
        if isinstance(value, int):
            return value
        cause = "is not an affine function of the message"
        if value is UNKNOWN:
            cause = "may depend on a register's first contents, or on an input that means nothing"
        raise NotProved(f"{port} {cause}, by clock {self._clock}")

    def _control(self, outputs: Pins, port: str) -> int:
        value = self._form(outputs[port][0], port)
        if value > 1:
            raise NotProved(f"{port} depends on the message, at clock {self._clock}")
        return value

    def _require_zero(self, form: int, cause: str) -> None:
        """A form that is not zero is one for the zero message, or for one with a single bit set."""
        if form:
            starts = self._starts[: self._frame + 2]  # later frames have had no effect
            symbols = [0] * starts[-1]
            if not form & 1:
                index, bit = divmod((form & -form).bit_length() - 2, self._interface.width)
                symbols[self._forgotten + index] = 1 << bit
            frames = [symbols[a:b] for a, b in pairwise(starts)]
            episode = replace(
                self._episode, frames=frames, marked=self._episode.marked[: len(frames)]
            )
            raise Wrong(f"word {min(self._word, len(frames) - 1)}: {cause}", episode)

    def _require_equal(self, seen: Sequence[Value], due: Sequence[int], port: str, at: str) -> None:
        for value, form in zip(seen, due, strict=True):
            self._require_zero(self._form(value, port) ^ form, f"{port} is wrong at {at}")

    def _check_held(self, before: Pins, now: Pins) -> None:
        for port in ("m_axis_tvalid", *ports.BEAT):
            for old, new in zip(before[port], now[port], strict=True):
                if old is not new or new is UNKNOWN:
                    change = self._form(old, port) ^ self._form(new, port)
                    self._require_zero(change, f"{port} changes before its beat is taken")

    def _check_word(self, beats: deque[Pins]) -> None:
        interface, symbols = self._interface, list[Symbol]()
        expected = interface.output_beats([0] * interface.n)
        users = [beat["m_axis_tuser"] for beat in beats]
        for at, due in enumerate(expected):
            data, last, user = (beats[0][port] for port in ports.BEAT)
            self._require_equal(last, [due.last], "m_axis_tlast", f"beat {at}")
            if not (interface.flags_damage and due.last):
                flags = [due.user >> lane & 1 for lane in range(len(user))]
                self._require_equal(user, flags, "m_axis_tuser", f"beat {at}")
            for start in range(0, len(data), interface.lane_width):
                lane = [
                    self._form(v, "m_axis_tdata")
                    for v in data[start : start + interface.lane_width]
                ]
                padding = lane[interface.width :]
                self._require_equal(padding, [0] * len(padding), "padding", f"beat {at}")
                symbols.append(lane[: interface.width])
            beats.popleft()
        if interface.gives_array:
            self._check_codeword(symbols)
        else:
            self._check_syndromes(symbols, users[-1][0])

    def _check_codeword(self, word: Sequence[Symbol]) -> None:
        """Only one word both carries the message and has zero syndromes."""
        for index, position in enumerate(self._interface.input_positions):
            place = "row {}, column {}".format(*self._interface.output_cells[position])
            self._require_equal(
                word[position], self._symbol(self._word, index), "m_axis_tdata", place
            )
        for (b, a), syndrome in self._checks.syndromes(word).items():
            for form in syndrome:
                self._require_zero(form, f"the parity check S({a},{b}) fails")

    def _check_syndromes(self, seen: Sequence[Symbol], flag: Value) -> None:
        interface = self._interface
        due = self._checks.syndromes([self._symbol(self._word, at) for at in range(interface.n)])
        for (b, a), symbol in zip(interface.output_cells, seen, strict=True):
            wanted = due.get((b, a), [0] * interface.width)
            self._require_equal(symbol, wanted, "m_axis_tdata", f"S({a},{b})")

        # The flag must be the OR of some forms that vanish together exactly when the syndromes do.
        bits = {form for symbol in due.values() for form in symbol} - {0}
        watched = {form ^ 1 for form in forms.factors(flag ^ 1)}
        if not watched:
            self._form(flag, "m_axis_tuser")
        if watched != bits:
            spans = (forms.basis_of([*each]) for each in (bits, watched, bits | watched))
            if len({len(basis) for basis in spans}) > 1:
                raise NotProved(
                    f"m_axis_tuser is not the OR of all syndrome bits in word {self._word}"
                )
