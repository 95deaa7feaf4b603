"""The encoder and syndrome cores in MyHDL, and their conversion to Verilog."""

from hermitian_hdl.cores import CORES
from hermitian_hdl.design import Design

__all__ = ["CORES", "Design"]
