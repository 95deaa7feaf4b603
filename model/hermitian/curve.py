"""The affine points of x^(q+1) = y^q + y over GF(q²), in the order of transmission."""

import math
from functools import cached_property

import numpy as np
from galois import FieldArray


class Curve:
    """The Hermitian curve, with its q³ points laid out as q rows (β) by q² columns (α).

    Attributes:
        epsilon: ε, the smallest primitive element of GF(q²).
        gamma: γ = ε^(q+1), which generates GF(q).
        y0: the smallest element with y₀ + y₀^q = 1.
        alphas: the x of each column: ε⁰, …, ε^(q²−2), then 0.
        betas: the β of each row: 0, θγ⁰, …, θγ^(q−2). These are the roots of β^q + β, so θ is 1
            for even q and ε^((q+1)/2) for odd q.
    """

    def __init__(self, field: type[FieldArray]) -> None:
        self.field = field
        self.q = q = math.isqrt(field.order)
        self.epsilon = field.primitive_element
        self.alphas = field.Zeros(q * q)
        self.alphas[:-1] = self.epsilon ** np.arange(q * q - 1)
        self.gamma = self.epsilon ** (q + 1)
        theta = self.epsilon ** ((q + 1) // 2 if q % 2 else 0)
        self.betas = field.Zeros(q)
        self.betas[1:] = theta * self.gamma ** np.arange(q - 1)
        elements = field.elements
        self.y0 = elements[elements + elements**q == 1][0]

    def nodes(self, *, last_column: bool) -> FieldArray:
        """t_i for each row i: y₀ + β_i, or β_i in the last column."""
        return self.betas if last_column else self.y0 + self.betas

    @cached_property
    def points(self) -> FieldArray:
        """(x, y) at each position j·q + i."""
        points = self.field.Zeros((self.q**2, self.q, 2))
        points[:, :, 0] = self.alphas[:, None]
        points[:, :, 1] = self.alphas[:, None] ** (self.q + 1) * self.nodes(last_column=False)
        points[-1, :, 1] = self.nodes(last_column=True)
        flat = self.field(points.reshape(-1, 2))
        flat.flags.writeable = False
        return flat
