"""Functional coverage: which disturbances were seen in which kind of column."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from random import Random

from cocotb_coverage.coverage import CoverCross, CoverPoint, coverage_db

from hermitian_interface import Interface
from hermitian_interface.beats import interleaved
from hermitian_testbench.kinds.base import Bin, given_up_bin
from hermitian_testbench.phases import Phases
from hermitian_testbench.protocol import Cycle

INPUT_EVENTS = ("source idle", "short frame", "reset of input")
OUTPUT_EVENTS = ("sink stall", "reset of output")
PARITY_COUNTS = ("no parity", "one parity", "some parity", "one message", "all parity", "syndromes")
PLACES = ("first column", "inner column", "last column")

Cell = tuple[str, str]
Events = Counter[Bin]


def _place(column: int, count: int) -> str:
    return PLACES[2] if column == count - 1 else PLACES[min(column, 1)]


def _cell(interface: Interface, column: int) -> Cell:
    count = interface.parity_counts[column]
    names = {interface.q - 1: 3, 1: 1, 0: 0, interface.q: 4}
    return PARITY_COUNTS[names.get(count, 2)], _place(column, interface.columns)


@lru_cache(maxsize=64)
def input_cells(interface: Interface) -> list[Cell]:
    """The kind of column in which each input beat starts."""
    starts = interface.input_positions[:: interface.lanes]
    return interleaved(
        [[_cell(interface, at // interface.q) for at in starts]] * interface.channels
    )


@lru_cache(maxsize=64)
def output_cells(interface: Interface) -> list[Cell]:
    """The kind of column of each output beat. A syndrome's column is its a."""
    columns = [interface.cells_of(beat)[0][1] for beat in range(interface.beats_out)]
    if interface.gives != "syndromes":
        return [_cell(interface, column) for column in columns]
    return [(PARITY_COUNTS[5], _place(column, interface.row_checks[0])) for column in columns]


def one_of_each(random: Random, cells: Sequence[Cell]) -> list[int]:
    """A random beat from each kind of column."""
    return [
        random.choice([beat for beat, cell in enumerate(cells) if cell == kind])
        for kind in dict.fromkeys(cells)
    ]


def reachable(interface: Interface) -> set[str]:
    """The bins of the cross that a device can hit. A message's final beat cannot end it early."""
    cells = dict.fromkeys(INPUT_EVENTS, input_cells(interface))
    cells |= dict.fromkeys(OUTPUT_EVENTS, output_cells(interface))
    cells["short frame"] = input_cells(interface)[:-1]
    return {" / ".join((event, *cell)) for event in cells for cell in cells[event]}


class Coverage:
    """The cross of event, parity count and place, for one test.

    A kind of core may have `others`. They are reported even with no hit, so that a run lacks them.
    """

    def __init__(self, name: str, others: Iterable[Bin] = ()) -> None:
        points = {"event": INPUT_EVENTS + OUTPUT_EVENTS, "parity": PARITY_COUNTS, "place": PLACES}
        self._cross = f"{name}.cross"

        def sample(event: str, parity: str, place: str) -> None:
            """The decorators below do the counting."""

        counted: Callable[[str, str, str], None] = sample
        declared = [
            CoverPoint(f"{name}.{point}", xf=lambda *values, at=at: values[at], bins=list(bins))
            for at, (point, bins) in enumerate(points.items())
        ]
        cross = CoverCross(self._cross, items=[f"{name}.{point}" for point in points])
        for decorator in (cross, *declared):
            counted = decorator(counted)
        self._crossed, self._others = counted, Events()
        self.demand(others)

    def demand(self, bins: Iterable[Bin]) -> None:
        self._others.update(dict.fromkeys(sorted(bins), 0))

    def sample(self, event: str, kind: str, place: str) -> None:
        if kind in PARITY_COUNTS:
            self._crossed(event, kind, place)
        else:
            self._others[event, kind, place] += 1

    def hits(self) -> dict[str, int]:
        counts = coverage_db[self._cross].detailed_coverage
        hit = {key: count for key, count in counts.items() if count}
        return {" / ".join(key): count for key, count in (hit | self._others).items()}


class Sampler:
    """Counts an event only once a word that it could have spoiled has come out whole.

    For a reset that is the next word. A reset counts for one side only, and for neither if the
    device was empty. A pause of the source counts inside a message, or between two messages while
    the earlier is still in the device.
    """

    def __init__(self, interface: Interface, coverage: Coverage, phases: Phases) -> None:
        self._phases = phases
        self.coming: deque[Callable[[bool], list[Bin]]] = deque()  # the hits of each frame to come
        self._was_cut_off = False
        self.just_taken: int | None = None  # the input beat that the latest edge took
        self._interface, self._inputs = interface, input_cells(interface)
        self._outputs: deque[list[Cell]] = deque()  # of each of the `_words`
        self._coverage = coverage
        self._words: deque[Events] = deque()  # those that have begun to go in, and are not yet out
        self._next_word = Events()
        self._input_beat = self._output_beat = self._pause = 0

    @property
    def word_due(self) -> bool:
        """Whether a whole frame has gone in, and its word is not yet out."""
        return len(self._words) > bool(self._input_beat)

    @property
    def in_flight(self) -> int:
        return len(self._words)

    def give_up(self) -> None:
        """The oldest word was not decoded, so it shows nothing else."""
        if self._words and not any(kind == "given up" for _, kind, _ in self._words[0]):
            is_short = any(event == "short frame" for event, _, _ in self._words[0])
            self._words[0] = Events([given_up_bin(is_short=is_short)])

    def reset(self, *, offering: bool) -> None:
        self._next_word = Events(("reset", "phase", each) for each in self._phases.now())
        self._was_cut_off = bool(self._words)
        self.coming.clear()
        if self.just_taken is not None:
            self._next_word["reset of input", *self._inputs[self.just_taken]] = 1
        elif offering and self._words:
            self._next_word["reset of output", *self._outputs[0][self._output_beat]] = 1
        elif self._input_beat:
            self._next_word["reset of input", *self._inputs[self._input_beat - 1]] = 1
        self.just_taken = None
        self._words.clear()
        self._outputs.clear()
        self._input_beat = self._output_beat = self._pause = 0

    def clock(self, cycle: Cycle) -> None:
        self.just_taken = self._input_beat if cycle.taken else None
        if cycle.taken:
            self._take(cycle.source_last, cycle.frame or self._interface)
        elif cycle.source_ready and not cycle.reset:
            self._pause += 1
        if cycle.sink_valid and self._words:
            self._offer(cycle.sink_ready)

    def _take(self, last: bool, frame: Interface) -> None:
        if not self._input_beat:
            self._inputs = input_cells(frame)
        cell, pause = self._inputs[self._input_beat], self._pause if self._words else 0
        if not self._input_beat or not self._words:
            self._next_word.update(self.coming.popleft()(self._was_cut_off) if self.coming else ())
            self._words.append(self._next_word)
            self._outputs.append(output_cells(frame))
            self._next_word, self._was_cut_off = Events(), False
        self._words[-1]["source idle", *cell] += pause
        self._input_beat, self._pause = (self._input_beat + 1) % len(self._inputs), 0
        if last and self._input_beat:
            self._words[-1]["short frame", *cell] += 1
            self._input_beat = 0

    def _offer(self, ready: bool) -> None:
        if not ready:
            self._words[0]["sink stall", *self._outputs[0][self._output_beat]] += 1
            # What happens inside may concern any word in flight, so it waits for the newest.
            self._words[-1] |= Events(("sink stall", "phase", each) for each in self._phases.now())
            return
        self._output_beat = (self._output_beat + 1) % len(self._outputs[0])
        if not self._output_beat:
            self._outputs.popleft()
            for event in self._words.popleft().elements():
                self._coverage.sample(*event)
