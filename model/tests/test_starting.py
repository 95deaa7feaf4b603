"""What a fresh process needs, and what it leaves of galois and numba."""

import os
import re
import subprocess
import sys
from pathlib import Path

import galois
import pytest

from hermitian import HermitianCode
from hermitian.algorithm2 import algorithm2

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]

SMALL_JOB = """
from hermitian import HermitianCode, lemma2
from hermitian.algorithm2 import algorithm2

def check(code, words=1):
    message = [1] * code.k
    word = code.encode(message)
    word[0] = 0
    assert code.decode([word] * words).tolist() == [message] * words
    if code.q in (2, 4):
        assert not lemma2.syndromes(code, algorithm2(code, code.field(message))).any()
"""


def python(program, **environment):
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr


def test_a_small_job_compiles_nothing_and_needs_no_cache(tmp_path):
    program = f"""
import numba, numba.core.event
jit = numba.jit
with numba.core.event.install_recorder("numba:run_pass") as compiler:
    exec({SMALL_JOB!r})
    for arguments in [dict(q=2, m=4), dict(q=4, m=23, poly=25), dict(q=16, k=3584)]:
        check(HermitianCode(**arguments))
assert not compiler.buffer
assert numba.jit is jit
"""
    python(program, NUMBA_CACHE_DIR=str(tmp_path))
    assert not any(tmp_path.iterdir())


def test_numba_may_be_told_not_to_compile():
    """These batches are past the size at which the kernels would be compiled."""
    program = """
check(HermitianCode(3, k=12, poly="x^2 + 1"))
check(HermitianCode(16, distance=4), words=5)
code = HermitianCode(16, distance=4)
assert not code.detect(code.encode([bytes([7] * code.k)] * 1100)).any()
"""
    python(SMALL_JOB + program, NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize("mode", ["jit-lookup", "jit-calculate", "python-calculate"])
def test_a_field_keeps_the_mode_that_the_caller_chose(mode):
    """No other test uses these polynomials, so each field is new to the model."""
    poly = {"jit-lookup": 0x12B, "jit-calculate": 0x12D, "python-calculate": 0x14D}[mode]
    theirs = galois.GF(256, irreducible_poly=poly, compile="python-calculate")
    theirs.compile(mode)
    code = HermitianCode(16, distance=3, poly=poly)
    assert type(code.encode([0] * code.k)) is theirs
    assert (theirs.ufunc_mode, galois.GF2.ufunc_mode) == (mode, "jit-calculate")


def test_a_field_is_left_compiled_even_after_an_error():
    code = HermitianCode(2, m=4)
    with pytest.raises(ValueError, match="shape"):
        algorithm2(code=code, message=code.field.Zeros(3))
    assert code.field.ufunc_mode == "jit-lookup"


@pytest.mark.long
def test_the_functions_that_galois_did_not_compile_on_import_still_compile():
    """Only the mode "jit-calculate" calls them from compiled code."""
    field = galois.GF(7, primitive_element=5, compile="python-calculate")
    field.compile("jit-calculate")
    assert field.units.log().tolist() == [0, 4, 5, 2, 1, 3]
    field = galois.GF(9, irreducible_poly="x^2 + x + 2", compile="jit-calculate")
    assert (field.elements + field(4)).tolist() == [4, 5, 3, 7, 8, 6, 1, 2, 0]


def test_no_module_imports_galois_before_the_model():
    """Each import is stopped as it reaches either package, so that none takes long."""
    files = ROOT.glob("*/hermitian_*/**/*.py")
    users = [path for path in files if re.search("^(from|import) galois", path.read_text(), re.M)]
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts[1:]) for path in users]
    program = f"""
import importlib, sys

class Stop:
    def find_spec(name, *_):
        if name in ("galois", "hermitian"):
            raise StopIteration(name)

sys.meta_path.insert(0, Stop)
for name in {names}:
    try:
        importlib.import_module(name)
    except StopIteration as first:
        assert first.value == "hermitian", f"{{name}} must import hermitian before galois"
"""
    assert names
    python(program)
