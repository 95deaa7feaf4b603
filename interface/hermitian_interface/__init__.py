"""What a core looks like from outside: its ports, its kind, its beats, and traces to play."""

from hermitian_interface.beats import Beat
from hermitian_interface.kinds import from_manifest
from hermitian_interface.kinds.base import Interface

__all__ = ["Beat", "Interface", "from_manifest"]
