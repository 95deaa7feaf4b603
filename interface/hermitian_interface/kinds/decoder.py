"""A decoder takes a word, and gives its message and what it corrected."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from hermitian_interface.kinds.base import Interface, Loopback, Model


class Kind(Interface):
    """A response is the message, and then the count of corrected symbols, or −1."""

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
        return {
            "s_axis_tdata": "The received word",
            "m_axis_tdata": "The message, corrected, or else as it was received",
            "m_axis_tuser": "On every beat, bit 0 is set if the word cannot be corrected. "
            "The bits above count the corrected symbols.",
        }

    @property
    def user_width(self) -> int:
        return 1 + max(self.reach, 1).bit_length()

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
        return {
            "Errors corrected in a word": f"{self.reach}",
            "Clocks a word, back to back": f"{self.n} {usual}, and {worst} at most",
            "Latency, from first beat taken to first beat offered": (
                f"At most {manifest['empty_latency']} clocks in an empty core, "
                f"and {manifest['latency']} behind other words"
            ),
            "Throughput of message": f"{most} {usual}; {least} at least",
        }

    @cached_property
    def output_cells(self) -> list[tuple[int, int]]:
        return [(at % self.q, at // self.q) for at in self.message_positions]

    def response(self, model: Model, frame: Sequence[int]) -> Sequence[int]:
        return model.decoded(frame)

    def response_to(self, codeword: Sequence[int]) -> Sequence[int]:
        return [*(codeword[at] for at in self.message_positions), 0]

    def output(self, response: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        *message, count = response
        return message, [1 if count < 0 else count << 1] * len(message)
