"""The codes that the benchmarks use."""

from hermitian import HermitianCode

SIZES = (2, 4, 8, 16, 32)
FIXED_RATE, FEW_CHECKS = "rate 7/8", "n − k = 2q²"


def codes(series: str, largest: int) -> list[HermitianCode]:
    """At q = 2, 2q² checks would leave no message."""
    checks = {q: q**3 // 8 if series == FIXED_RATE else 2 * q * q for q in SIZES if q <= largest}
    return [HermitianCode(q, k=q**3 - count) for q, count in checks.items() if count < q**3]
