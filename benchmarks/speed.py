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


def _seconds(action: Callable[[], object]) -> float:
    """The best of five, of which the first may be spent on compiling."""
    return min(timeit.repeat(action, number=1, repeat=5))


def _rate(action: Callable[[FieldArray], object], field: type[FieldArray], *shape: int) -> float:
    batch = field.Random(shape, seed=1)
    return batch.size / _seconds(lambda: action(batch))


def _start_up(code: HermitianCode) -> float:
    with folders.scratch() as folder:
        (folder / "in.bin").write_bytes(code.field.Random(code.k, seed=1).tobytes())
        python = partial(subprocess.run, check=True, cwd=folder)
        encode = f"-m hermitian_cli encode --q {code.q} --k {code.k} in.bin -o out.bin".split()
        ours = _seconds(lambda: python([sys.executable, *encode]))
        bare = _seconds(lambda: python([sys.executable, "-c", "import galois; galois.GF(256)"]))
    return ours / bare


def report() -> str:
    code, other = HermitianCode(16, k=3584), galois.ReedSolomon(255, 223)
    field = code.field
    # galois multiplies several times faster by a matrix that is stored column by column.
    generator, checks = field(code.G, order="F"), field(code.H.T, order="F")
    encode, syndromes = (
        _rate(code.encode, field, 2000, code.k),
        _rate(code.syndromes, field, 2000, code.n),
    )
    by_g = _rate(lambda batch: batch @ generator, field, 40, code.k)
    by_h = _rate(lambda batch: batch @ checks, field, 200, code.n)
    rs_encode = _rate(other.encode, other.field, 8000, other.k)
    rs_detect = _rate(other.detect, other.field, 8000, other.n)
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
