"""The frames that a decoder which never stalls gives up, by its cycle model."""

from bisect import bisect_left
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from hermitian_hdl import Design
from hermitian_hdl.decoder.timing import line
from hermitian_hdl.decoder.timing.samples import Samples, as_words

WORDS = 20_000  # for each point of the curve
_CURVE_POINTS = 16


class Lateness:
    """The line sends a symbol on every clock. It spoils runs of `burst` symbols, and at the rate
    `hopeless` nearly no frame can be corrected."""

    def __init__(self, design: Design, burst: int, hopeless: float) -> None:
        self.unroll, self._sizes = design.unroll, design.parameters
        self._burst, self._hopeless = burst, hopeless
        self._samples, self.share = Samples(design.code, burst), cache(self._share)

    def given_up(self, runs: NDArray[np.integer]) -> NDArray[np.bool_]:
        """Whether each frame of a stream is, if it has so many spoiled runs."""
        clocks = self._samples.draw(self._sizes.width, runs, np.random.default_rng(1))
        return line.timeline(self._sizes, as_words(clocks)).late

    def _share(self, ser: float) -> float:
        """Of the frames that could have been corrected, and are given up."""
        code = self._sizes.code
        runs = np.random.default_rng(1).binomial(-(-code.n // self._burst), ser, WORDS)
        return float(np.mean(self.given_up(runs) & (runs * self._burst <= code.t)))

    @cached_property
    def onset(self) -> float | None:
        """The lowest rate at which such a frame is, to two digits."""
        rates = (float(f"{digits}e{power}") for power in range(-9, -1) for digits in range(10, 100))
        code = self._sizes.code
        usual = [rate for rate in rates if rate * code.n <= code.t]
        at = bisect_left(usual, True, key=lambda rate: self.share(rate) > 0)
        return usual[at] if at < len(usual) else None

    @cached_property
    def curve(self) -> list[float]:
        """Rates from the onset on. They lie closest where the share rises fastest."""
        if self.onset is None:
            return []
        steps = np.linspace(0, 1, _CURVE_POINTS) ** 2
        return [float(f"{x:.4g}") for x in self.onset * (self._hopeless / self.onset) ** steps]
