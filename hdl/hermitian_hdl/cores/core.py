"""What a core declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hermitian import HermitianCode
from hermitian_hdl.blocks.stream import Ports
from hermitian_hdl.circuit import Pipe, Wire
from hermitian_hdl.cores.steps import Array, Steps


@dataclass(frozen=True)
class Core:
    """
    Attributes:
        kind: what the core does, as `hermitian_interface.kinds` names it.
        is_parallel: whether a beat is a whole column, and not one symbol.
        build: the block that describes it. It returns `m_axis_tvalid`, whose time is the latency.
        probes: a waveform's groups of signals, each under the label that a reader should see.
            Outside the group "Position", one with more than one bit holds symbols.
        steps: what the model wants of some signals of the top module, for one word.
        unrolls: the values that `unroll` may have, for a q.
        planned: what `build` and `facts` get, for a code and an `unroll`.
        facts: its own entries of the manifest, if its timing depends on the data.
    """

    kind: str
    is_parallel: bool
    summary: str
    build: Callable[[Pipe, Ports, Any], Wire]
    probes: dict[str, dict[str, str]]
    steps: Callable[[Steps], dict[str, Array]]
    unrolls: Callable[[int], tuple[int, ...]] = lambda _: (1,)
    planned: Callable[[HermitianCode, int], Any] = lambda code, _: code
    facts: Callable[[Any], dict[str, Any]] | None = None
