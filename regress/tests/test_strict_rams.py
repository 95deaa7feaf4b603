"""No core asks more of a RAM than its contract says. Synthesis and users' macros rely on that."""

from pathlib import Path

import pytest

from hdl.tests.rig import with_strict_rams
from hermitian import HermitianCode
from hermitian_hdl import Design

pytestmark = pytest.mark.slow
TESTS = "--test back_to_back --test random_messages --test blocked_sink --codewords 2"


@pytest.mark.parametrize(
    "design",
    [
        "--core syndrome --q 2 --k 1 --test resets",
        "--core syndrome --q 4 --k 5",
        "--core decoder --q 2 --k 1",
        "--core compact --q 16 --distance 21 --n 368",
        "--core serial --q 2 --k 1",
        pytest.param("--core syndrome --q 16 --distance 21 --n 368", marks=pytest.mark.long),
    ],
)
def test_a_core_passes_with_rams_that_give_x_wherever_they_may(hermitian, design):
    done = hermitian(f"regress {design} --external-rams {TESTS} --jobs 1")
    assert done.status == 0, done.out


def test_one_that_gives_x_after_any_write_fails(hermitian):
    text = with_strict_rams(Design(HermitianCode(2, k=1), "syndrome", "dut"))
    Path("dut.v").write_text(text.replace("write && write_at == read_at", "write"))
    run = f"regress --q 2 --k 1 --core syndrome --name dut --verilog dut.v {TESTS} --shrink 0"
    assert hermitian(run).status == 1


# On each clock: write, write_at, write_data, read and read_at, and then what must be read.
SCRIPT = """
1 0 1  0 0  x  nothing has been read
1 1 0  1 0  1  a write and a read share an edge
1 0 0  0 0  1  the data holds, though its word is overwritten
1 0 1  1 0  x  a word is read while it is written
0 0 0  1 0  1  that write succeeded
0 0 0  1 2  x  a word was never written
0 x x  1 1  0  idle inputs are ignored
0 0 0  x 1  x  it may or may not be read
0 0 0  1 1  0  that did no harm
1 x 0  0 0  0  any word may be written
0 0 0  1 1  x  so each is lost
1 1 1  0 0  x
x 2 0  0 0  x
0 0 0  1 1  x  likewise
"""


def test_the_models_give_x_exactly_where_the_contract_says(tool, tmp_path):
    design = Design(HermitianCode(4, m=23), "syndrome")
    (ram,) = design.memories
    steps = [line.split()[:6] for line in SCRIPT.strip().splitlines()]
    pins = ["write", "write_at", "write_data", "read", "read_at"]
    lines = [f"module bench; reg clk = 0; reg [63:0] {', '.join(pins)}; wire [63:0] data;"]
    links = ", ".join(f".{pin}({pin})" for pin in ["clk", *pins])
    lines.append(f"{ram.module} ram({links}, .read_data(data)); initial begin")
    for step in steps:
        lines += [f"{pin} = 'd{value};" for pin, value in zip(pins, step, strict=False)]
        lines.append('#1 clk = 1; #1 clk = 0; $write("%b", data[0]);')
    (tmp_path / "all.v").write_text("\n".join([with_strict_rams(design), *lines, "end endmodule"]))
    assert tool("iverilog -s bench -o sim all.v").status == 0
    assert tool("vvp -n sim").out == "".join(step[-1] for step in steps)
