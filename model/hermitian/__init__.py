"""Hermitian codes over GF(q²), encoded after Agarwal, Koetter and Popovici, and decoded.

`HermitianCode` is the everyday interface. The modules `algorithm1`, `algorithm2`, `algorithm3`,
`lemma2`, `column_transform`, `row_codes` and `column_codes` follow the paper step by step, and
`koetter` does the same for the decoder. `link` carries packets over a raw line.
"""

from hermitian import _galois_import  # noqa: F401
from hermitian.code import HermitianCode

__all__ = ["HermitianCode"]
