"""Comparison of the output stream with the model, beat by beat."""

from collections import deque
from collections.abc import Callable

from cocotb.simtime import get_sim_time

from hermitian_interface import Beat, Interface
from hermitian_testbench.records import CheckFailed


class WordScoreboard:
    """Holds only the words in flight. A wrong word runs to its end, to find all its bad symbols.

    With several channels, it takes each frame as one word.
    """

    def __init__(self, interface: Interface, fail: Callable[[CheckFailed], None]) -> None:
        self.words = 0  # received whole
        self.beat = 0  # the next beat's place in its word
        self.pending: deque[list[Beat]] = deque()
        self.given_up: list[int] = []  # the numbers of the words
        self._if_late: deque[list[Beat] | None] = deque()
        self._shapes: deque[Interface] = deque()
        self.mismatch: CheckFailed | None = None
        self.mismatch_ns: int | None = None
        self.hurried = False  # report a wrong beat at once
        self._interface = interface
        self._fail = fail

    @property
    def due(self) -> Beat | None:
        return self.pending[0][self.beat] if self.pending else None

    @property
    def cells(self) -> list[tuple[int, int]]:
        """The row and column of each lane of the beat that is due."""
        return self._shapes[0].cells_of(self.beat)

    def expect(
        self,
        beats: list[Beat],
        if_late: list[Beat] | None = None,
        shape: Interface | None = None,
    ) -> None:
        self.pending.append(beats)
        self._if_late.append(if_late)
        self._shapes.append(shape or self._interface)

    def give_up(self) -> None:
        """The word that is due has been given up. If it may not be, its `tuser` will differ."""
        own = slice(self.beat, None, self._interface.channels)
        if self.pending and (beats := self._if_late[0]) and beats[self.beat] != self.due:
            self.pending[0][own] = beats[own]
            self.given_up.append(self.words)

    def discard(self) -> None:
        """Forget the words in flight, as the device does at a reset."""
        self._report()
        self.pending.clear()
        self._if_late.clear()
        self._shapes.clear()
        self.beat = 0

    def receive(self, seen: Beat, at_ns: int | None = None) -> None:
        """`at_ns` is for a beat that came earlier than now."""
        if not self.pending:
            self._fail(CheckFailed(f"rule 1: a beat ({seen.data:#x}) came when no word was due"))
            return
        expected = self.pending[0][self.beat]
        if seen != expected and (seen := self._interface.shown(seen)) != expected:
            self._note(seen, expected, at_ns or int(get_sim_time("ns")))
            if self.hurried:
                self._report()
        self.beat += 1
        if self.beat == len(self.pending[0]):
            self._report()
            self.pending.popleft()
            self._if_late.popleft()
            self._shapes.popleft()
            self.words += 1
            self.beat = 0

    def _note(self, seen: Beat, expected: Beat, at_ns: int) -> None:
        interface, cells = self._interface, self.cells
        channel = f"channel {self.beat % interface.channels}, " * (interface.channels > 1)
        lanes = zip(
            cells, interface.unpack(expected.data), interface.unpack(seen.data), strict=True
        )
        faults = [(cell, "tdata", want, got) for cell, want, got in lanes if want != got]
        if seen.last != expected.last:
            faults.append((cells[-1], "tlast", expected.last, seen.last))
        if seen.user != expected.user:
            lane = min((seen.user ^ expected.user).bit_length(), interface.lanes) - 1
            faults.append((cells[lane], "tuser", expected.user, seen.user))
        (row, column), port, want, got = faults[0]
        self.mismatch_ns = self.mismatch_ns or at_ns
        self.mismatch = self.mismatch or CheckFailed(
            f"word {self.words}, {channel}row {row}, column {column}: m_axis_{port} "
            f"expected {want:#x}, seen {got:#x}, at {at_ns} ns"
        )
        self.mismatch.wrong.extend(list(cell) for cell in {fault[0] for fault in faults})

    def _report(self) -> None:
        if self.mismatch:
            self._fail(self.mismatch)
