"""The lengths of the decoder's fixed pipelines, in clocks.

Each block delays its result to the figure here, and raises `TimingError` if it comes later. So the
cycle model and the bounds cannot fall behind the circuit.
"""

from hermitian_hdl.blocks.multiplier import dot_latency
from hermitian_hdl.decoder.sizes import Sizes

CHECKING = 7  # from a word's last column to its flag of damage, besides a clock for each row b > 0
DELIVERING = 4  # from then to its first syndrome
SENDING = 4  # from a position to its corrected symbol
TURNING = 3  # from a place in the RAM of several channels to its symbol
ROW_UPDATE = 6  # from a sweep's counter to the new row of a locator
NARROWING = 15  # from the last row but one of a job to its roots, besides a clock for each b > 0
COUNTING = 2  # from an error to its count, which the end of its scan waits for
TABULATING = 3  # from the order of a monomial to its value at an erased point
VALUING = 19  # likewise to the first error of the column


def sweep(sizes: Sizes) -> int:
    """From a job's last group to its discrepancy."""
    return ROW_UPDATE + dot_latency(sizes.q * sizes.width) + 1


def point_value(sizes: Sizes) -> int:
    """From a job's last group to its locator's value at an erased point."""
    return sweep(sizes) + 2


def evaluator(sizes: Sizes) -> int:
    """From the last clock of a slide until the search can read that row of Ω."""
    return 3 + dot_latency(sizes.q) + 3
