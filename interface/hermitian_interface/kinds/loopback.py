"""The regression's own device: an encoder that feeds a syndrome core."""

from hermitian_interface.kinds import syndrome


class Kind(syndrome.Kind):
    takes = "message"
