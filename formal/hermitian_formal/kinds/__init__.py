"""What the proof and fault injection need to know about each kind of core.

Each kind is a `Specification` that also has:

- `largest_q`, the largest that `prove` takes, and `steps`, the proof after that of the ports.
- `lowering`, the Yosys commands that make the netlist in which faults are put.
- `first_tests`, how many tests a fault meets first, and `examiner`, which gives the function that
  judges a fault that passes them. That function runs any tests that are outside cocotb.
"""

from hermitian_formal.kinds.decoder import Decoder
from hermitian_formal.kinds.linear import Encoder, SyndromeCore
from hermitian_hdl import Design

Kind = Encoder | SyndromeCore | Decoder
KINDS: dict[str, type[Kind]] = {"encoder": Encoder, "syndrome": SyndromeCore, "decoder": Decoder}


def kind_of(design: Design, command: str) -> Kind:
    if design.interface.kind not in KINDS:
        raise ValueError(
            f"{command} does not take the {design.core}. It takes the bare cores, such as the "
            "`compact` and `decoder` that a link is built on, and `regress` checks the whole"
        )
    return KINDS[design.interface.kind](design)
