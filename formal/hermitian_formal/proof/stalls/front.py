"""Every state of a front's control, under every choice that the source and the back can make."""

from bisect import bisect_left
from functools import cache
from itertools import product
from typing import NamedTuple

from hermitian_formal.proof.affine import LONGEST_EVENT_WAIT
from hermitian_formal.proof.stalls.datapath import Datapath
from hermitian_formal.proof.stalls.reference import Reference
from hermitian_formal.proof.stalls.tracking import Tracker
from hermitian_formal.proof.ternary import EITHER, HIGH, LOW, Logic, pack
from hermitian_interface import Interface

_MOST_CLOCKS = 30_000  # from the reset to any state, by the shortest way
# `go`, `s_axis_tvalid` and `s_axis_tlast`
_CHOICES = [
    (go, *source) for go in (HIGH, LOW) for source in ((LOW, EITHER), (HIGH, LOW), (HIGH, HIGH))
]


class Place(NamedTuple):
    """Where the input has got to, in terms of the reference run."""

    anchor: int = 0
    beat: int = 0  # the next one's index in `Reference.takes`
    events_owed: int = 0
    event_wait: int = 0


class Effect(NamedTuple):
    """What a clock of the front means to the back. In a `lap`, the anchor goes a period back."""

    go: bool
    ends_frame: bool
    lap: bool


class Move(NamedTuple):
    """One clock of the front. The anchor moves on by `clocks`, and `fault` names a broken rule."""

    effect: Effect
    offered: bool
    last: bool
    taken: int  # the match of the beat that is taken, or 0
    zeros: int  # the clocks on which the reference run takes zeros that complete a short frame
    clocks: int
    fault: str | None


class Front:
    """A state is a row of control values and a `Place`. The first follows a reset.

    An edge is a move, its target, and a row of the selects' values. `fault` names a rule that the
    front breaks under some `go`, if there is one. Unless `is_whole`, there were too many states,
    and the last ones have no edges.
    """

    def __init__(
        self,
        datapath: Datapath,
        reference: Reference,
        tracker: Tracker,
        interface: Interface,
        most_states: int,
    ) -> None:
        circuit = datapath.circuit
        self._reference, self._tracker, self._interface = reference, tracker, interface
        self._follows_go = circuit.is_split
        self._wrap = reference.wrap([circuit.pin("s_axis_tready"), *tracker.selects], tracker.reach)
        self._move = cache(self._new_move)
        self.fault: str | None = None

        crossing = datapath.control(circuit.crossing)
        control = list(dict.fromkeys([*crossing, *datapath.control(circuit.front)]))
        pins = [circuit.go, circuit.pin("s_axis_tvalid"), circuit.pin("s_axis_tlast")]
        ports = [circuit.pin("s_axis_tready"), circuit.pin("event_short_frame")]
        roots = [*ports, *tracker.selects, *(circuit.front[now] for now in control)]
        self._logic = Logic(circuit.graph, [*pins, *control], roots)
        self.crossing_mask = (1 << 2 * len(crossing)) - 1
        self.states = [(pack(circuit.start[now] for now in control), Place())]
        self.edges: list[tuple[tuple[Move, int, int], ...]] = []
        self._explore(most_states)
        self.is_whole = len(self.edges) == len(self.states)
        self.edges += [()] * (len(self.states) - len(self.edges))

    def _new_move(self, place: Place, choice: int, ports: int) -> tuple[Move, Place]:
        (anchor, beat, owed, wait), takes = place, self._reference.takes
        go, offered, last = (value == HIGH for value in _CHOICES[choice])
        ready, event = ports & EITHER, ports >> 2
        count, origin = self._interface.beats_in, anchor - self._tracker.reach

        def at(clocks: list[int]) -> int:
            return sum(1 << clock - origin for clock in clocks)

        within = bisect_left(takes, anchor + self._tracker.reach, hi=beat)
        zeros, taken = at(takes[bisect_left(takes, anchor) : within]), 0
        early = ends_frame = False
        if offered and ready == HIGH:
            taken, anchor = at([takes[beat]]), takes[beat] + 1
            early, ends_frame = last and (beat + 1) % count > 0, last or (beat + 1) % count == 0
            beat += count - beat % count if last else 1
        elif go and self._follows_go and anchor < takes[beat]:
            anchor += 1

        fault = None
        if EITHER in (ready, event):
            fault = "rule 6: s_axis_tready or event_short_frame may be unknown"
        elif (event == HIGH and not owed) or wait > LONGEST_EVENT_WAIT or owed > 2:
            fault = "rule 4: event_short_frame does not match the early tlasts"
        self.fault = self.fault or fault
        wait = wait + 1 if owed and event != HIGH else 0
        owed += (early and self._interface.has("event_short_frame")) - (event == HIGH)

        clocks, lap = anchor - place.anchor, anchor >= self._wrap
        if lap:
            anchor -= self._reference.period
            beat -= self._reference.in_a_period(takes)
        move = Move(Effect(go, ends_frame, lap), offered, last, taken, zeros, clocks, fault)
        return move, Place(anchor, beat, owed, wait)

    def _explore(self, most_states: int) -> None:
        """Breadth first, so that one pass over the gates serves a whole layer of states."""
        states, select_bits = self.states, 2 * len(self._tracker.selects)
        numbers, choices = {states[0]: 0}, [*map(pack, _CHOICES)]
        selects_mask, rows_of_selects = (1 << select_bits) - 1, dict[int, int]()
        for _ in range(_MOST_CLOCKS):
            layer = states[len(self.edges) :]
            if not layer or len(states) > most_states:
                break
            rows = iter(self._logic.each([r << 6 | c for (r, _), c in product(layer, choices)]))
            for _, place in layer:
                edges: dict[tuple[object, ...], tuple[Move, int, int]] = {}
                for choice, row in zip(range(len(choices)), rows, strict=False):
                    move, next_place = self._move(place, choice, row & 15)
                    target = 0
                    if not move.fault:
                        state = row >> 4 + select_bits, next_place
                        target = numbers.setdefault(state, len(states))
                        if target == len(states):
                            states.append(state)
                    selects = row >> 4 & selects_mask
                    selects = rows_of_selects.setdefault(selects, selects)
                    # An offer that changes nothing stands for the idle clock too.
                    edges[target, selects, move.effect, move.fault] = move, target, selects
                self.edges.append(tuple(edges.values()))
