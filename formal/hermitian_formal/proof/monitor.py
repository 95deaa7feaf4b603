"""A core's gates beside a circuit that watches its ports, with a signal for each broken rule."""

from collections.abc import Container, Iterable, Iterator, Mapping

from hermitian_formal.proof.affine import LONGEST_EVENT_WAIT
from hermitian_formal.proof.graph import FALSE, TRUE, Graph
from hermitian_formal.proof.netlist import Netlist
from hermitian_formal.proof.specification import Specification
from hermitian_interface import ports

_BREACHES = {
    "unsteady": "rule 1: an offered beat changes or is withdrawn",
    "unowed": "rule 1: a beat comes when no word is due",
    "hoarded": "rule 1: {frames} frames have gone in and not come out",
    "misplaced": "rule 1: tlast is not on a word's last beat alone",
    "refused": "rule 1: the core takes no input, though it holds no whole frame",
    "miscounted": "rule 4: event_short_frame does not match the early tlasts",
    "remembered": "rule 5: a beat is on offer after a reset",
}
_STALLED = "rule 7: the input waits, though the sink has never held back"


def breaches(specification: Specification) -> dict[str, str]:
    """Each rule, and what it means if it is broken."""
    frames = specification.most_frames
    common = {rule: breach.format(frames=frames) for rule, breach in _BREACHES.items()}
    line = {"stalled": _STALLED} if specification.interface.never_stall else {}
    return common | specification.breaches | line


class Count:
    """A number in latches, which starts at zero."""

    def __init__(self, monitor: "Monitor", largest: int) -> None:
        self._graph, self._latches = monitor.graph, monitor.latches
        self._bits = [self._graph.leaf() for _ in range(largest.bit_length())]

    def equals(self, number: int) -> int:
        differing = (bit ^ number >> at & 1 for at, bit in enumerate(self._bits))
        return self._graph.any_(differing) ^ 1

    def step(self, up: int, *, down: int = FALSE, clear: int = FALSE) -> None:
        graph, carry = self._graph, self._graph.xor(up, down)
        for bit in self._bits:
            self._latches[bit] = graph.and_(graph.xor(bit, carry), clear ^ 1)
            carry = graph.and_(carry, graph.xor(bit, down))


class Monitor:
    """Its first clock follows the shortest reset of a core that held anything, and its inputs are
    free. Every reset leads to such a clock, so no later one needs to be followed.

    If `kept` is given, the core's other registers take any value on every clock. That allows more
    than the core does, so a proof still holds, but a counterexample may not. With `whole_frames`,
    `s_axis_tlast` reaches the core only on a frame's last beat.

    Attributes:
        latches: the next value of each latch. All start at zero.
        inputs: the free signals for each input port.
        beat_out: how many beats of the present word have left.
        words: how many frames are wholly in, and not wholly out.
        broken: for each rule, a signal that rises when it is broken.
    """

    def __init__(
        self,
        netlist: Netlist,
        specification: Specification,
        kept: Container[int] | None = None,
        *,
        whole_frames: bool = False,
    ) -> None:
        self.graph, self.latches = Graph(), dict[int, int]()
        self._interface = interface = netlist.interface
        self._started = self.register(TRUE)
        self._beat_in = Count(self, interface.beats_in - 1)
        self.inputs = netlist.input_leaves(self.graph)
        may_end = self._beat_in.equals(interface.beats_in - 1) if whole_frames else TRUE
        tlast = self.graph.and_(self.inputs["s_axis_tlast"][0], may_end)
        self.ports = self._core(netlist, self.inputs | {"s_axis_tlast": [tlast]}, kept)
        self.beat_out = Count(self, interface.beats_out - 1)
        self.words = Count(self, specification.most_frames)
        self.broken = self._rules(specification)

    def register(self, signal: int, enable: int = TRUE) -> int:
        now = self.graph.leaf()
        self.latches[now] = self.graph.mux(enable, now, signal)
        return now

    def differs(self, signals: list[int], enable: int = TRUE) -> int:
        """Whether the signals have changed since the last clock on which `enable` was high."""
        graph = self.graph
        return graph.any_(graph.xor(each, self.register(each, enable)) for each in signals)

    def pin(self, port: str) -> int:
        return self.ports[port][0]

    @property
    def gives(self) -> int:
        return self.graph.and_(self.pin("m_axis_tvalid"), self.pin("m_axis_tready"))

    def play(self, trace: Iterable[Mapping[int, int]]) -> Iterator[list[int]]:
        """The value of every literal on each clock, from those of the inputs. Others are zero."""
        stored: dict[int, int] = {}
        for inputs in trace:
            yield (values := self.graph.evaluate({**inputs, **stored}, ones=1))
            stored = {now: values[after] for now, after in self.latches.items()}

    def _core(
        self, netlist: Netlist, inputs: dict[str, list[int]], kept: Container[int] | None
    ) -> dict[str, list[int]]:
        graph, state, stored = self.graph, list[int](), dict[int, tuple[int, int]]()
        for at, first in enumerate(netlist.reset(graph).state):
            now = graph.leaf()
            if kept is not None and at not in kept:
                state.append(now)
            elif first <= TRUE:  # a register that starts at one is stored upside down
                state.append(now ^ first)
                stored[at] = now, first
            else:
                state.append(graph.mux(self._started, first if kept is None else graph.leaf(), now))
                stored[at] = now, FALSE
        outputs, after = netlist.clock(graph, inputs, state, resetting=False)
        self.latches |= {now: after[at] ^ flip for at, (now, flip) in stored.items()}
        return inputs | outputs

    def _lasts(self, signal: int, clocks: int) -> int:
        """It rises once the signal has been high for so many clocks in a row."""
        count = Count(self, clocks)
        count.step(TRUE, clear=signal ^ 1)
        return count.equals(clocks)

    def _stalls(self) -> int:
        graph, is_excused = self.graph, self.graph.leaf()
        holds_back = graph.and_(self.pin("m_axis_tvalid"), self.pin("m_axis_tready") ^ 1)
        self.latches[is_excused] = graph.or_(is_excused, holds_back)
        is_starting = self.register(self._started) ^ 1
        return graph.any_([is_excused, is_starting, self.pin("s_axis_tready")]) ^ 1

    def _rules(self, specification: Specification) -> dict[str, int]:
        interface, graph, pin = self._interface, self.graph, self.pin
        both, either = graph.and_, graph.or_
        valid, ready, event = pin("m_axis_tvalid"), pin("s_axis_tready"), pin(ports.EVENT.name)
        beat_in, events_owed = self._beat_in, Count(self, 3)

        takes, is_last_in = (
            both(pin("s_axis_tvalid"), ready),
            beat_in.equals(interface.beats_in - 1),
        )
        frame_ends = both(takes, either(pin("s_axis_tlast"), is_last_in))
        is_last_out = self.beat_out.equals(interface.beats_out - 1)
        word_ends = both(self.gives, is_last_out)
        beat_in.step(takes, clear=frame_ends)
        self.beat_out.step(self.gives, clear=word_ends)
        self.words.step(frame_ends, down=word_ends)
        is_short = both(frame_ends, is_last_in ^ 1)
        events_owed.step(is_short if interface.has(ports.EVENT.name) else FALSE, down=event)

        stalled = self.register(both(valid, pin("m_axis_tready") ^ 1))
        changed = self.differs([bit for port in ports.BEAT for bit in self.ports[port]])
        is_empty, owes_none = self.words.equals(0), events_owed.equals(0)
        needs_frame = either(beat_in.equals(0), is_last_out) if interface.gives_early else TRUE
        wait = interface.clocks_per_word + 3 * interface.q + 16  # the longest that is fair
        is_late = self._lasts(both(owes_none ^ 1, event ^ 1), LONGEST_EVENT_WAIT + 1)
        line = {"stalled": self._stalls()} if interface.never_stall else {}
        return line | {
            "unsteady": both(stalled, either(valid ^ 1, changed)),
            "unowed": both(valid, both(is_empty, needs_frame)),
            "hoarded": self.words.equals(specification.most_frames),
            "misplaced": both(valid, graph.xor(pin("m_axis_tlast"), is_last_out)),
            "refused": self._lasts(both(is_empty, either(ready, valid) ^ 1), wait),
            "miscounted": graph.any_([both(event, owes_none), events_owed.equals(3), is_late]),
            "remembered": both(valid, self._started ^ 1),
            "starved": self._lasts(both(specification.is_due(self), valid ^ 1), wait),
            "mislabelled": both(valid, specification.is_mislabelled(self)),
        }
