"""No core depends on a word that it reads while it writes it. Synthesis relies on that."""

from pathlib import Path

import pytest

from hdl.tests.rig import with_strict_rams
from hermitian import HermitianCode
from hermitian_hdl import Design

pytestmark = pytest.mark.slow
TESTS = "--test back_to_back --test random_messages --test blocked_sink --codewords 2"


@pytest.mark.parametrize(
    ("core", "code"),
    [
        ("syndrome", {"q": 2, "k": 1}),
        ("syndrome", {"q": 4, "k": 5}),
        ("decoder", {"q": 2, "k": 1}),
        ("compact", {"q": 16, "distance": 21, "n": 368}),
        pytest.param("syndrome", {"q": 16, "distance": 21, "n": 368}, marks=pytest.mark.long),
    ],
)
def test_a_core_passes_with_rams_that_give_x_then(hermitian, core, code):
    design = Design(HermitianCode(**code), core, "dut")
    Path("dut.v").write_text(with_strict_rams(design.verilog))
    options = " ".join(f"--{name} {value}" for name, value in code.items())
    done = hermitian(f"regress {options} --core {core} --name dut --verilog dut.v {TESTS} --jobs 1")
    assert done.status == 0, done.out


def test_one_that_gives_x_after_any_write_fails(hermitian):
    text = with_strict_rams(Design(HermitianCode(2, k=1), "syndrome", "dut").verilog)
    Path("dut.v").write_text(text.replace("write && write_at == read_at", "write"))
    run = f"regress --q 2 --k 1 --core syndrome --name dut --verilog dut.v {TESTS} --shrink 0"
    assert hermitian(run).status == 1
