"""The rules of `matches` at work in one half of a circuit.

A match is an integer with a bit for each clock of the reference run, from `reach` clocks before
some clock, the anchor, to `reach` after it. Clocks outside that window count as no match.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from hermitian_formal.proof.stalls.matches import NEVER, Matching
from hermitian_formal.proof.stalls.reference import Reference
from hermitian_formal.proof.ternary import HIGH, LOW, unpack

Matches = tuple[int, ...]
_EXPRESSIONS = {
    "always": "-1",
    "never": "0",
    "taken": "taken",
    "zeros": "zeros",
    "join": "{0} | {1}",
    "same": "{high} if {is_high} else {low} if {is_low} else 0",
    "mux": "{1} & {high} if {is_high} else {0} & {low} if {is_low} else 0",
    "pick": "{1} if {is_high} else {0} if {is_low} else 0",
}
# A store's next match, from those of its load and of itself. The reference run's register has a
# loaded value a clock later, but a copy is matched against the loaded signal itself.
_REGISTER = "{1} if {is_high} else ({0} & {low}) << 1 if {is_low} else 0"
_COPY = _EXPRESSIONS["pick"]


class Windows(NamedTuple):
    """The clocks on which each select is low and high, and on which each store is held."""

    low: tuple[int, ...]
    high: tuple[int, ...]
    held: tuple[int, ...]


class Tracker:
    """`stores` are this half's own, and `borrowed` are the front's stores that the back reads."""

    def __init__(
        self, matching: Matching, reference: Reference, reach: int, *, front: bool
    ) -> None:
        self._matching, self._reference, self.reach = matching, reference, reach
        self.stores = [n for n, store in matching.stores.items() if store.in_front == front]
        self._own = [matching.stores[number] for number in self.stores]
        self._roots = [*(store.load for store in self._own), NEVER if front else matching.beat]
        self._cone = matching.cone(self._roots)
        rules = [matching.rules[number] for number in self._cone]
        read = {rule.subject for rule in rules if rule.kind == "stored"}
        self.borrowed = sorted(read - set(self.stores))
        selects = {rule.subject for rule in rules if rule.kind in ("same", "mux", "pick")}
        self.selects = sorted(selects | {store.hold for store in self._own})
        self._evaluate = self._compiled()
        self._values, self._mover = cache(unpack), cache(self._new_mover)
        self.windows = lru_cache(2048)(self._windows)

    def _compiled(self) -> Any:
        def text(template: str, select: int, *parts: str) -> str:
            at = self.selects.index(select) if select in self.selects else None
            return template.format(
                *parts,
                low=f"low[{at}]",
                high=f"high[{at}]",
                is_low=f"values[{at}] == {LOW}",
                is_high=f"values[{at}] == {HIGH}",
            )

        lines = [f"[{', '.join(f's{n}' for n in (*self.stores, *self.borrowed))}] = stored"]
        for number in self._cone:
            kind, subject, parts = self._matching.rules[number]
            names = [f"m{part}" for part in parts]
            if kind in ("meet", "stored"):
                lines.append(f"m{number} = {' & '.join(names) or f's{subject}'}")
            else:
                lines.append(f"m{number} = {text(_EXPRESSIONS[kind], subject, *names)}")
        after = (
            text(_COPY if store.is_copy else _REGISTER, store.hold, f"m{store.load}", f"s{number}")
            for number, store in zip(self.stores, self._own, strict=True)
        )
        lines.append(f"return [{', '.join(after)}], m{self._roots[-1]}")
        scope: dict[str, Any] = {}
        header = "def evaluate(stored, values, low, high, taken, zeros):"
        exec("\n ".join([header, *lines]), scope)  # it holds only numbers
        return scope["evaluate"]

    def _windows(self, anchor: int) -> Windows:
        def window(signal: int) -> int:
            return self._reference.window(signal, anchor, self.reach)

        return Windows(
            tuple(window(select ^ 1) for select in self.selects),
            tuple(map(window, self.selects)),
            tuple(0 if store.is_copy else window(store.hold) for store in self._own),
        )

    def at_start(self, anchor: int, *, known: bool = True) -> Matches:
        """Both runs start from the same contents, if those are `known` to be the same."""
        matches = [int(known and not store.is_copy) << self.reach for store in self._own]
        return self.moved(self.moved(matches, 0, self.windows(0)), anchor, self.windows(anchor))

    def step(
        self, stored: Sequence[int], selects: int, windows: Windows, taken: int = 0, zeros: int = 0
    ) -> tuple[list[int], int]:
        """The matches of the stores after a clock, and in the back that of the beat on offer.

        `stored` has those of the own and then the borrowed stores. `selects` is a row of values.
        """
        values = self._values(selects, len(self.selects))
        return self._evaluate(stored, values, windows.low, windows.high, taken, zeros)

    def moved(self, matches: Sequence[int], clocks: int, windows: Windows) -> Matches:
        """Move the anchor on. A match also lasts for as long as the reference run holds it."""
        return tuple(map(self._mover(clocks), matches, windows.held))

    def _new_mover(self, clocks: int) -> Callable[[int, int], int]:
        whole = (2 << 2 * self.reach) - 1

        @cache  # which also makes equal matches share their memory
        def move(match: int, held: int) -> int:
            match = (match & whole) >> clocks
            return (match | (match & held) + held ^ held) & whole  # the carry runs along

        return move

    def useful_clocks(self) -> dict[int, int]:
        """For each borrowed store, the clocks of the whole run on which a match could be of use."""
        high, rules = self._reference.high, self._matching.rules
        useful = dict.fromkeys(self._cone, 0)
        useful[self._matching.beat] = -1
        for store in self._own:
            useful[store.load] |= -1 if store.is_copy else high[store.hold ^ 1]
        for number in reversed(self._cone):
            kind, subject, parts = rules[number]
            for at, part in enumerate(parts):
                useful[part] |= useful[number] & (high[subject ^ 1 ^ at] if kind == "mux" else -1)
        stored = {rules[n].subject: useful[n] for n in self._cone if rules[n].kind == "stored"}
        period = self._reference.period  # the front's anchor may have gone back from a later word
        return {n: stored[n] | stored[n] >> period | stored[n] >> 2 * period for n in self.borrowed}
