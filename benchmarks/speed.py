"""The model's speed, as ratios to galois in the same run."""

import subprocess
import sys
import timeit
from collections.abc import Callable
from functools import partial

import galois
from galois import FieldArray

from benchmarks import tables
from hermitian import HermitianCode
from hermitian_regress import folders

_ROUNDS = 15


def _best_seconds(*actions: Callable[[], object]) -> list[float]:
    """The actions take turns, so that a slow spell of the machine falls on them all."""
    rounds = [[timeit.timeit(action, number=1) for action in actions] for _ in range(_ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _rates(*jobs: tuple[Callable[[FieldArray], object], FieldArray]) -> list[float]:
    """Input symbols a second, for each function on its batch."""
    seconds = _best_seconds(*(partial(action, batch) for action, batch in jobs))
    return [batch.size / time for (_, batch), time in zip(jobs, seconds, strict=True)]


def _start_up(code: HermitianCode) -> float:
    with folders.scratch() as folder:
        (folder / "in.bin").write_bytes(code.field.Random(code.k, seed=1).tobytes())
        python = partial(subprocess.run, check=True, cwd=folder)
        encode = f"-m hermitian_cli encode --q {code.q} --k {code.k} in.bin -o out.bin".split()
        ours, bare = _best_seconds(
            partial(python, [sys.executable, *encode]),
            partial(python, [sys.executable, "-c", "import galois; galois.GF(256)"]),
        )
    return ours / bare


def report() -> str:
    code, other = HermitianCode(16, k=3584), galois.ReedSolomon(255, 223)
    # galois multiplies several times faster by a matrix that is stored column by column.
    generator, checks = code.field(code.G, order="F"), code.field(code.H.T, order="F")
    ours, theirs = partial(code.field.Random, seed=1), partial(other.field.Random, seed=1)
    encode, by_g, rs_encode = _rates(
        (code.encode, ours((2000, code.k))),
        (lambda batch: batch @ generator, ours((40, code.k))),
        (other.encode, theirs((8000, other.k))),
    )
    syndromes, by_h, rs_detect = _rates(
        (code.syndromes, ours((2000, code.n))),
        (lambda batch: batch @ checks, ours((200, code.n))),
        (other.detect, theirs((8000, other.n))),
    )
    rows = [
        ["Rate of `encode`", "`message @ G`", encode / by_g, "at least 25"],
        ["Rate of `encode`", "`ReedSolomon(255, 223).encode`", encode / rs_encode, "goal 4"],
        ["Rate of `syndromes`", "`word @ H.T`", syndromes / by_h, "at least 25"],
        ["Rate of `syndromes`", "`ReedSolomon(255, 223).detect`", syndromes / rs_detect, "goal 4"],
        [
            "Time of `hermitian encode`, one word",
            "`import galois; galois.GF(256)`",
            _start_up(code),
            "at most 2",
        ],
    ]
    shown = ([what, baseline, f"{ratio:.1f}", target] for what, baseline, ratio, target in rows)
    return tables.markdown(
        "Speed of the model", ["[4096, 3584]", "Against", "Ratio", "Target"], shown
    )
