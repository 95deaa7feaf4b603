"""The regression's own device: an encoder that feeds a decoder."""

from functools import cached_property

from hermitian_interface.kinds import decoder


class Kind(decoder.Kind):
    takes = "message"

    @cached_property
    def input_positions(self) -> list[int]:
        return self.as_kind("encoder").input_positions
