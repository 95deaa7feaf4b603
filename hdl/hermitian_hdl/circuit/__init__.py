"""How a core is described: wires that know their time, and MyHDL processes between them.

A block is a function that takes a `Pipe` and some wires, and returns wires. Its logic is written as
MyHDL generators, whose variables are wires until `instances` gives each one a signal.

- `wires` has the values, and `records` what a description leaves behind.
- `logic`, `arithmetic` and `pipeline` are the vocabulary of blocks, and `modules` groups it.
- `delays` builds the shared delay lines, `hierarchy` finds each module's ports, and `naming` names
  its signals after the variables that held them.
- `instances` makes MyHDL's objects, and `converter` has MyHDL convert them. `verilog` does so for
  each distinct module, and `formatting` tidies the text.
"""

from hermitian_hdl.circuit.arithmetic import literal, sign
from hermitian_hdl.circuit.modules import module
from hermitian_hdl.circuit.pipeline import Pipe
from hermitian_hdl.circuit.wires import Wire, constant, zeros

__all__ = ["Pipe", "Wire", "constant", "literal", "module", "sign", "zeros"]
