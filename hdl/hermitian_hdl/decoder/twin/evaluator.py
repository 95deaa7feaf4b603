"""The model of the stage that computes the error evaluator."""

import numpy as np

from hermitian_hdl.decoder.sizes import Sizes
from hermitian_hdl.decoder.twin.field import Array
from hermitian_hdl.decoder.twin.key_equation import discrepancy


def evaluator(sizes: Sizes, locator: Array, syndromes: Array) -> Array:
    """Ω, with y^(q−1) standing for y^(q−1) + 1.

    Its coefficient of order s is the locator's discrepancy at the step d + q² − q − 1 − s. The
    locator is idle at those steps, so the algorithm has not made them zero.
    """
    q = sizes.q
    highest = len(locator) + q * q - q - 2
    omega = np.zeros(highest + 1, np.intp)
    for order in range(highest + 1):
        if order // q >= order % q:
            omega[order] = discrepancy(sizes, locator, syndromes, highest - order)
    return omega
