"""The regression's own device: an encoder that feeds a syndrome core."""

from functools import cached_property

from hermitian_interface.kinds import syndrome


class Kind(syndrome.Kind):
    takes = "message"

    @cached_property
    def input_positions(self) -> list[int]:
        return self.as_kind("encoder").input_positions
