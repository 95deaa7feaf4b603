"""Hermitian codes over GF(q²), and their systematic encoding after Agarwal, Koetter and Popovici.

`HermitianCode` is the everyday interface. The modules `algorithm1`, `algorithm2`, `algorithm3`,
`lemma2`, `column_transform`, `row_codes` and `column_codes` follow the paper step by step.
"""

from hermitian.code import HermitianCode

__all__ = ["HermitianCode"]
