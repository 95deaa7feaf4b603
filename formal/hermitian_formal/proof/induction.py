"""Every word for all time, when neither side pauses, by induction on the words.

After each word, the variables are renumbered so that this word has the first ones, and whatever
depends on an earlier word becomes unknown. If the registers are then as they were after some
earlier word, all that follows repeats what was checked, with other names for the message bits.
"""

from collections.abc import Hashable

from hermitian_formal.proof import forms
from hermitian_formal.proof.affine import Run
from hermitian_formal.proof.forms import UNKNOWN, Value
from hermitian_formal.proof.machine import Machine
from hermitian_formal.proof.netlist import NotProved
from hermitian_formal.proof.parity_checks import ParityChecks
from hermitian_interface import Interface
from hermitian_interface.episodes import Episode

_MOST_SYMBOLS = 1 << 14
_MOST_FRAMES_AHEAD = 16


def _description(value: Value) -> Hashable:
    if isinstance(value, int) or value is UNKNOWN:
        return value
    return value.inputs, value.table, value.all_of, value.inverted


class Induction(Run):
    """`play` returns only if the induction closes. `words` is how many that took."""

    def __init__(self, machine: Machine, interface: Interface, checks: ParityChecks) -> None:
        self._most_words = _MOST_SYMBOLS // interface.n + 1
        count = self._most_words + _MOST_FRAMES_AHEAD
        frames = [[0] * len(interface.input_positions)] * count
        super().__init__(machine, interface, checks, Episode(frames, [False] * count, [], []))
        self._seen: set[Hashable] = set()

    @property
    def words(self) -> int:
        return self._word

    def _is_enough(self) -> bool:
        machine, ahead = self._machine, self._frame - self._word
        dropped = self._starts[self._word - 1] - self._forgotten
        self._forgotten += dropped
        machine.state = [
            forms.shifted(each, dropped * self._interface.width) for each in machine.state
        ]
        state = ahead, self._sent, *(_description(machine.state[at]) for at in machine.live)
        if ahead >= _MOST_FRAMES_AHEAD:
            raise NotProved(f"{ahead} frames have gone in and not come out")
        if state in self._seen:
            return True
        if self._word == self._most_words:
            raise NotProved(
                f"the first {self._word} words are right, but the state between words has not "
                "repeated, so a later word may be wrong"
            )
        self._seen.add(state)
        return False
