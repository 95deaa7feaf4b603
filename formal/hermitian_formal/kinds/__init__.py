"""What the proof and fault injection need to know about each kind of core."""

from hermitian_formal.kinds.base import Kind
from hermitian_formal.kinds.decoder import Decoder
from hermitian_formal.kinds.linear import Encoder, SyndromeCore
from hermitian_hdl import Design

__all__ = ["Kind", "kind_of"]

_KINDS: dict[str, type[Kind]] = {"encoder": Encoder, "syndrome": SyndromeCore, "decoder": Decoder}


def kind_of(design: Design) -> Kind:
    return _KINDS[design.interface.kind](design)
