"""The cores in MyHDL, and their conversion to Verilog."""

import hermitian  # noqa: F401  # the model must be the first to import galois
from hermitian_hdl.cores import BARE_CORES, CORES
from hermitian_hdl.design import Design

__all__ = ["BARE_CORES", "CORES", "Design"]
