"""The user's own MyHDL, galois and NumPy settings change nothing, and are left as they were."""

import subprocess
import sys

import galois
import numpy as np
import pytest
from myhdl import ConversionError, Signal, always, block, intbv, toVerilog

from hermitian import HermitianCode
from hermitian_flow.export import Export
from hermitian_hdl import Design

pytestmark = pytest.mark.slow

SETTINGS = {
    "name": "mine",
    "directory": "nowhere",
    "timescale": "1ps/1fs",
    "standard": "1995",
    "prefer_blocking_assignments": False,
    "radix": "hex",
    "header": "// mine",
    "no_myhdl_header": False,
    "no_testbench": False,
    "trace": True,
    "initial_values": True,
    "portmap": {"mine": None},
}


def exported(folder):
    design = Design(HermitianCode(4, m=23, poly="x^4 + x^3 + 1"))
    return {path.name: path.read_bytes() for path in Export(design).write(folder)[0]}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return exported(tmp_path_factory.mktemp("plain"))


@block
def unconvertible(clk, count):
    @always(clk.posedge)
    def step():
        count.next = count / 2

    return step


def test_myhdl_settings_and_a_failed_conversion(plain, tmp_path, monkeypatch):
    for name, value in SETTINGS.items():
        monkeypatch.setattr(toVerilog, name, value, raising=False)
    with monkeypatch.context() as own:
        own.setattr(toVerilog, "directory", str(tmp_path))
        with pytest.raises(ConversionError):
            toVerilog(unconvertible(Signal(False), Signal(intbv(0)[4:])))
    assert exported(tmp_path / "ip") == plain
    assert {name: getattr(toVerilog, name) for name in SETTINGS} == SETTINGS


def test_the_users_next_conversion_and_profiler_are_not_disturbed(tmp_path):
    script = """
import sys
from myhdl import Signal, always, block, intbv, traceSignals

@block
def delay(clk, x, y):
    @always(clk.posedge)
    def step():
        for i in range(4):
            if x[i]:
                y.next = i
                break
    return step

def signals():
    return Signal(False), Signal(intbv(0)[4:]), Signal(intbv(0)[4:])

if sys.argv[1:]:
    from hermitian import HermitianCode
    from hermitian_hdl import Design
    sys.setprofile(profiler := lambda *_: None)
    assert Design(HermitianCode(2, m=4)).verilog
    assert sys.getprofile() is profiler
    sys.setprofile(None)
mine = delay(*signals())
mine.convert(no_myhdl_header=True)
print(mine.name, open("delay.v").read())
traceSignals(delay(*signals()))
if sys.argv[1:]:
    print(Design(HermitianCode(2, m=4)).verilog, end="")
"""
    (tmp_path / "mine.py").write_text(script)
    alone, after_ours = (
        subprocess.check_output([sys.executable, "mine.py", *more], cwd=tmp_path)
        for more in ([], ["ours first"])
    )
    assert b"module delay" in alone
    assert after_ours == alone + Design(HermitianCode(2, m=4)).verilog.encode()


@pytest.mark.parametrize("notation", ["poly", "power"])
def test_galois_and_numpy_settings(plain, tmp_path, notation):
    field = HermitianCode(4, m=23, poly=25).field
    galois.GF(16, irreducible_poly=25, primitive_element=4, compile="python-calculate")
    mode = field.ufunc_mode
    field.compile("python-calculate")
    try:
        with (
            field.repr(notation),
            galois.GF2.repr(notation),
            galois.printoptions(coeffs="asc"),
            np.printoptions(threshold=1, legacy="1.13", formatter={"all": lambda _: "?"}),
        ):
            assert exported(tmp_path) == plain
            assert (field.element_repr, field.ufunc_mode) == (notation, "python-calculate")
            assert galois.get_printoptions() == {"coeffs": "asc"}
    finally:
        field.compile(mode)


def test_an_odd_fields_polynomial_is_spelled_one_way():
    code = HermitianCode(3, m=9)
    with galois.GF(3).repr("power"), galois.printoptions(coeffs="asc"):
        assert repr(code) == "HermitianCode(q=3, m=9, poly='x^2 + 2x + 2')"
