"""A decoder takes a word, and gives its message and what it corrected."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from hermitian_interface.kinds.base import Interface, Loopback, Model
from hermitian_interface.ports import ERASURE, NEVER_STALLS, RULES, Port

FAILED, GIVEN_UP = -1, -2


class Kind(Interface):
    """A response is the message, and then the count of corrected symbols, or else `FAILED` or
    `GIVEN_UP`."""

    takes = "word"
    gives = "message"
    keeps_time = False
    timing_note = (
        "The latency grows with the errors, "
        "and `m_axis_tvalid` falls for a clock at each parity symbol within the message."
    )
    loopback = Loopback(partner="encoder", pair="link")

    @property
    def meanings(self) -> dict[str, str]:
        counted = "errors outside the erasures" if self.with_erasures else "corrected symbols"
        late = (
            f" Bit {self.user_width - 1} is not part of that count. It is set, with bit 0, if the "
            "word was given up for lack of time."
        )
        short = (
            f"the rest is erased. A word with {self.most_lost + 1} or more erasures is flagged."
            if self.with_erasures
            else f"zeros fill the rest. A word that lacks more than {self.reach} is flagged."
        )
        cut = " So is one that is not complete when the next frame begins."
        return {
            "s_axis_tdata": "The received word",
            "s_axis_tlast": f"Optional. If early, {short}{cut * self.never_stall}",
            "m_axis_tdata": "The message, corrected, or else as it was received",
            "m_axis_tuser": "On every beat, bit 0 is set if the word cannot be corrected. "
            f"The bits above count the {counted}.{late * self.never_stall}",
        }

    @property
    def rules(self) -> Sequence[str]:
        return (*RULES, *[NEVER_STALLS] * (self.never_stall and self.takes == "word"))

    @property
    def added_ports(self) -> Sequence[Port]:
        return [ERASURE] * (self.with_erasures and self.takes == "word")

    @property
    def most_lost(self) -> int:
        """A word is flagged if more symbols than this are missing or erased."""
        return self.distance - 1 if self.with_erasures else self.reach

    @property
    def user_width(self) -> int:
        return 1 + max(self.reach, 1).bit_length() + self.never_stall

    def thinking_time(self, manifest: Mapping[str, Any]) -> int:
        """Another decoder may be slower than ours. Those that earlier releases exported search
        every column with every locator, however weak the code."""
        return 2 * int(manifest["empty_latency"]) + 4 * self.q**4

    def figures(self, manifest: Mapping[str, Any], clock_mhz: float) -> dict[str, str]:
        worst = manifest["clocks_per_word"]
        most, least = (self._throughput(clocks, clock_mhz) for clocks in (self.n, worst))
        usual = "with no errors"
        if "ser" in manifest:
            usual = f"with independent errors at a rate up to {manifest['ser']:g}"
        clocks, latency = (
            f"{self.n} {usual}, and {worst} at most",
            (
                f"At most {manifest['empty_latency']} clocks in an empty core, "
                f"and {manifest['latency']} behind other words"
            ),
        )
        mixed = f", or v errors and e erasures with 2v + e < {self.distance}"
        figures = {
            "Errors corrected in a word": f"{self.reach}{mixed * self.with_erasures}",
            "Words in its buffer": f"{manifest['buffer_words']}",
            "Clocks a word, back to back": clocks,
            "Latency, from first beat taken to first beat offered": latency,
            "Throughput of message": f"{most} {usual}; {least} at least",
        }
        if not self.never_stall:
            return figures
        return figures | {
            "Clocks a word, back to back": f"{self.n}, whatever the errors",
            "Throughput of message": most,
            "Latency while words come back to back": f"At most {manifest['deadline']} clocks. "
            "A word that would take longer is given up.",
        }

    @cached_property
    def output_cells(self) -> list[tuple[int, int]]:
        return [(at % self.q, at // self.q) for at in self.message_positions]

    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        return model.decoded(frame)

    def completed(self, frame: Sequence[int]) -> list[int]:
        return [*frame, *[self.erased * self.with_erasures] * (self.n - len(frame))]

    def is_hopeless(self, frame: Sequence[int]) -> bool:
        return self.n - sum(symbol < self.erased for symbol in frame) > self.most_lost

    def as_received(self, frame: Sequence[int], verdict: int) -> list[int]:
        word = self.completed(frame)
        return [*(word[at] % self.erased for at in self.message_positions), verdict]

    def answer(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        is_hopeless = self.is_hopeless(frame)
        return self.as_received(frame, FAILED) if is_hopeless else super().answer(model, frame)

    def given_up(self, frame: Sequence[int], response: Sequence[int]) -> Sequence[int] | None:
        """Neither a clean word nor a hopeless one takes any time."""
        is_clean = not response[-1] and sum(symbol < self.erased for symbol in frame) == self.n
        takes_time = not (is_clean or self.is_hopeless(frame))
        return self.as_received(frame, GIVEN_UP) if self.never_stall and takes_time else None

    def is_given_up(self, user: int) -> bool:
        return self.never_stall and user >> self.user_width - 1 == 1

    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        return [*(codeword[at] for at in self.message_positions), 0]

    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        *message, count = response
        return message, [self.user(count)] * len(message)

    def user(self, count: int) -> int:
        return count << 1 if count >= 0 else 1 | (count == GIVEN_UP) << self.user_width - 1
