"""The model of the Chien search and of Forney's formula: a locator's roots, and the errors
there."""

import numpy as np

from hermitian.koetter import exponents
from hermitian_hdl.decoder.twin.field import Array, Field


def roots(field: Field, locator: Array, positions: Array) -> Array:
    return positions[field.at(locator, positions) == 0]


def _derivative(q: int, polynomial: Array) -> Array:
    """By x. On the curve, that of y is x^q."""
    orders = np.flatnonzero(polynomial)
    by_x, by_y = (orders[exponent % 2 == 1] for exponent in exponents(q, orders))
    derivative = np.zeros(len(polynomial) + q * q, np.intp)
    derivative[by_x - q] ^= polynomial[by_x]
    derivative[by_y + q * q - q - 1] ^= polynomial[by_y]
    return derivative


def values(field: Field, locator: Array, omega: Array, zeros: Array) -> tuple[Array, Array]:
    """Ω/f′ at each of these roots, and whether the root is double, in which case it gives 0."""
    q = field.q
    highest_row = omega[q * q - 1 :: q]
    whole = omega.copy()
    whole[::q][: len(highest_row)] ^= highest_row
    derivatives = field.at(_derivative(q, locator), zeros)
    return field.products[field.at(whole, zeros), field.inverses[derivatives]], derivatives == 0
