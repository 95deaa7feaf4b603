"""Random messages through the real encoder, the channel of `formula`, and the real decoder."""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hermitian import HermitianCode
from hermitian_cli.fer.formula import Bounds
from hermitian_cli.files.channels import apart

_BATCH_SYMBOLS = 1 << 20
_Z = 1.959964  # standard deviations for 95%


class Point(NamedTuple):
    """`miscorrected` counts those of the `lost` words that came back as another codeword.
    `late` counts the other words that a core flags as late, if there is one."""

    ser: float
    words: int
    lost: int
    miscorrected: int
    late: int | None = None

    @property
    def fer(self) -> float:
        return self.lost / self.words

    @property
    def interval(self) -> Bounds:
        """Wilson's 95% interval."""
        lost, kept = self.lost, self.words - self.lost
        middle, half = lost + _Z**2 / 2, _Z * math.sqrt(lost * kept / self.words + _Z**2 / 4)
        low, high = ((middle + each) / (self.words + _Z**2) for each in (-half, half))
        return Bounds(low if lost else 0.0, high if kept else 1.0)


def simulate(
    code: HermitianCode,
    ser: float,
    burst: int,
    words: int,
    seed: int,
    is_late: Callable[[NDArray[np.integer]], NDArray[np.bool_]] | None = None,
    channels: int = 1,
) -> Point:
    """A point depends on the seed and its own rate, and not on which others are asked for. With
    several channels, each of its `words` is a frame, which is lost if any word in it is."""
    rng = np.random.default_rng(random.Random(f"{seed} {ser!r}").getrandbits(128))
    order, dtype, length = code.field.order, code.field.dtypes[0], channels * code.n
    batch = _BATCH_SYMBOLS // length
    lost, miscorrected, spoiled, restored = 0, 0, [], []
    for start in range(0, words, batch):
        count = min(batch, words - start)
        messages = rng.integers(order, size=(count * channels, code.k), dtype=dtype)
        sent = np.asarray(code.encode(messages))
        runs = rng.random((count, -(-length // burst))) < ser
        received, hit = sent.copy(), apart(runs.repeat(burst, axis=1)[:, :length], channels)
        received[hit] = (sent[hit] + rng.integers(1, order, np.count_nonzero(hit))) % order
        decoded, errors = code.decode(received, output="codeword", errors=True)
        wrong = (np.asarray(decoded) != sent).reshape(count, -1).any(axis=1)
        lost += int(wrong.sum())
        miscorrected += int((wrong & (errors >= 0).reshape(count, -1).all(axis=1)).sum())
        if is_late:
            spoiled.append(runs.sum(axis=1))
            restored.append(~wrong)
    late = is_late and int((is_late(np.concatenate(spoiled)) & np.concatenate(restored)).sum())
    return Point(ser, words, lost, miscorrected, late)
