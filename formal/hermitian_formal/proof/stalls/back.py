"""A clock of a circuit's back, watched for the rules of the output port."""

from functools import cache
from typing import NamedTuple

from hermitian_formal.proof.stalls.automaton import Label
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.front import Effect
from hermitian_formal.proof.stalls.numbering import Numbering
from hermitian_formal.proof.stalls.reference import Reference, TooLarge, shifted
from hermitian_formal.proof.stalls.tracking import Matches, Tracker
from hermitian_formal.proof.ternary import EITHER, HIGH, LOW, Logic, pack, unpack
from hermitian_interface import Interface

MOST_STATES = 300_000
MISMATCH = "a beat could not be traced to the same beat of the run without stalls"
_MOST_WORDS = 15


class State(NamedTuple):
    control: int
    matches: Matches
    beat: int = 0  # the next one's index in `Reference.gives`, whose clock is the anchor
    laps: int = 0  # how many more periods the front's anchor has gone back than this one
    words: int = 0  # frames that are wholly in, and not wholly out
    stalled: bool = False


class Clock(NamedTuple):
    """One clock. `after` is a state's number. Only with the fault `MISMATCH` does it count."""

    ready: bool
    go: bool
    valid: bool
    after: int
    fault: str | None


class Back:
    """`states` grows as clocks are asked for. State 0 follows a reset."""

    def __init__(
        self, datapath: Datapath, reference: Reference, tracker: Tracker, interface: Interface
    ) -> None:
        circuit = datapath.circuit
        self._reference, self._tracker, self._interface = reference, tracker, interface
        control, crossing = datapath.control(circuit.back), datapath.control(circuit.crossing)
        ports = [circuit.pin(f"m_axis_{name}") for name in ("tvalid", "tlast")]
        roots = [circuit.grant, *ports, *tracker.selects, *(circuit.back[now] for now in control)]
        leaves = [circuit.pin("m_axis_tready"), *crossing, *control]
        self._logic = cache(Logic(circuit.graph, leaves, roots))
        self._crossing_bits = 2 * len(crossing)
        self._wrap = reference.wrap([ports[0], *tracker.selects], tracker.reach)
        # The clocks that retiming skips leave the two runs' backs with different data.
        matches = tracker.at_start(reference.gives[0], known=not circuit.lead)
        self.states = Numbering(State(pack(circuit.start[now] for now in control), matches))
        self.clocks, self._clock = cache(self._clocks), cache(self._new_clock)

    def _clocks(self, number: int, label: Label) -> tuple[Clock, Clock]:
        if len(self.states.items) > MOST_STATES:
            raise TooLarge(f"the output side has over {MOST_STATES:,} states")
        leaves = (self.states.items[number].control << self._crossing_bits | label.control) << 2
        # Many labels differ only in control that has no effect now, such as an idle RAM's address.
        seen = label._replace(control=0)
        return (
            self._clock(number, self._logic(leaves | HIGH), seen, True),
            self._clock(number, self._logic(leaves | LOW), seen, False),
        )

    def _new_clock(self, number: int, row: int, label: Label, ready: bool) -> Clock:
        reference, tracker, state = self._reference, self._tracker, self.states.items[number]
        (go, valid, last), anchor = unpack(row, 3), reference.gives[state.beat]
        control, selects = divmod(row >> 6, 1 << 2 * len(tracker.selects))
        at_end = (state.beat + 1) % self._interface.beats_out == 0
        fault = _broken_rule(state, label, at_end, go, valid, last)
        if fault:
            return Clock(ready, go == HIGH, valid == HIGH, 0, fault)

        origin = anchor - tracker.reach - state.laps * reference.period
        borrowed = [shifted(bits, first - origin) for first, bits in label.matches]
        windows = tracker.windows(anchor)
        loaded, offered = tracker.step([*state.matches, *borrowed], selects, windows)
        matches = tracker.moved(loaded, 0, windows)
        after = state._replace(
            control=control, matches=matches, stalled=valid == HIGH and not ready
        )
        if valid == HIGH and ready:
            beat, laps = state.beat + 1, state.laps
            clocks = reference.gives[beat] - anchor
            if reference.gives[beat] >= self._wrap:
                beat, laps = beat - reference.in_a_period(reference.gives), laps - 1
            matches = tracker.moved(matches, clocks, tracker.windows(reference.gives[beat]))
            after = State(control, matches, beat, laps, state.words - at_end)
        fault = MISMATCH if valid == HIGH and not offered >> tracker.reach & 1 else None
        return Clock(ready, go == HIGH, valid == HIGH, self.states.number(after), fault)

    def after(self, clock: Clock, effect: Effect) -> int:
        """The next state, given what the front did on the same clock."""
        if not (effect.ends_frame or effect.lap):
            return clock.after
        state = self.states.items[clock.after]
        words, laps = state.words + effect.ends_frame, state.laps + effect.lap
        return self.states.number(state._replace(words=words, laps=laps))


def _broken_rule(
    state: State, label: Label, at_end: bool, go: int, valid: int, last: int
) -> str | None:
    if EITHER in (go, valid):
        return "rule 6: m_axis_tvalid or s_axis_tready may be unknown"
    if state.stalled and valid == LOW:
        return "rule 1: an offered beat changes or is withdrawn"
    if state.words == _MOST_WORDS:
        return f"rule 1: {_MOST_WORDS} frames have gone in and not come out"
    if valid == HIGH and not state.words and (at_end or not label.inside_frame):
        return "rules 1 and 5: a beat comes when no word is due"
    if valid == HIGH and last == (HIGH, LOW)[at_end]:
        return "rule 1: tlast is out of step, so a beat was lost or repeated"
    return None
