"""The lengths of the decoder's fixed pipelines, in clocks.

Each block delays its result to the figure here, and raises `TimingError` if it comes later. So the
cycle model and the bounds cannot fall behind the circuit.
"""

from hermitian_hdl.blocks.multiplier import dot_latency
from hermitian_hdl.decoder.sizes import Sizes

CHECKING = 7  # from a word's last column to its flag of damage, besides a clock for each row b > 0
DELIVERING = 5  # from an order to its syndrome, on the way to a solver
FEEDING = 3  # from an order to its entry for the table
UPDATE = 6  # from the counter of a sweep to the new tile of a locator
CROSSBAR = 2  # from the grant of a word to the start of its Chien search
NARROWING = 15  # from the last row but one of a walk to its roots, besides a clock for each b > 0
VALUING = 19  # likewise to the first error of the column
COUNTING = 2  # from an error to its count, which the verdict waits for
TURNING = 3  # from a place in the RAM of several channels to its symbol


def sweep(sizes: Sizes) -> int:
    """From a job's last tile to its discrepancy."""
    return UPDATE + dot_latency(sizes.lanes)


def sending(sizes: Sizes) -> int:
    """From a position to its corrected symbol."""
    return 6 if sizes.packs_words else 5
