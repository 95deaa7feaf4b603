"""The regression's own device: an encoder that feeds a decoder."""

from collections.abc import Sequence

from hermitian_interface.kinds import decoder


class Kind(decoder.Kind):
    takes = "message"

    def given_up(self, frame: Sequence[int], response: Sequence[int]) -> None:
        """That depends on the received word, which only the link's test knows."""
