"""What the proof and fault injection need to know about each kind of core."""

from hermitian_formal.kinds.base import Kind
from hermitian_formal.kinds.decoder import Decoder
from hermitian_formal.kinds.linear import Encoder, SyndromeCore

KINDS: dict[str, type[Kind]] = {"encoder": Encoder, "syndrome": SyndromeCore, "decoder": Decoder}
