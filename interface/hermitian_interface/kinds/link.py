"""The regression's own device: an encoder that feeds a decoder."""

from hermitian_interface.kinds import decoder


class Kind(decoder.Kind):
    takes = "message"
