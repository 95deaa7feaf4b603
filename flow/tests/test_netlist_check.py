"""The check of a netlist against its Verilog passes a right one, and finds each planted fault."""

import json
import re
from pathlib import Path

import pytest

from hermitian_flow.synth import asic, check, synthesize
from hermitian_flow.synth.check import WrongNetlist, solver

pytestmark = pytest.mark.slow

# The netlist is written by hand, on the cells below.
DESIGN = """module top(input clk, rst_n, a, input [39:0] key, output reg low, high, output open);
    always @(posedge clk, negedge rst_n)
        if (!rst_n) {low, high} <= 2'b01; else {low, high} <= {a & high, low};
    assign open = key == 40'h5a5a5a5a5a;
endmodule"""
NETLIST = """module top(input clk, rst_n, a, input [39:0] key, output low, high, open);
    wire both;
    AND gate(.A(a), .B(high), .Y(both));
    FLOP first(.K(clk), .D(both), .RN(rst_n), .SN(1'b1), .Q(low));
    FLOP second(.K(clk), .D(low), .RN(1'b1), .SN(rst_n), .Q(high));
    assign open = &(key ^ 40'ha5a5a5a5a5);
endmodule
module AND(input A, B, output Y); assign Y = A & B; endmodule
module OR(input A, B, output Y); assign Y = A | B; endmodule
module FLOP(input K, D, RN, SN, output reg Q);
    always @(posedge K, negedge RN, negedge SN) if (!RN) Q <= 0; else if (!SN) Q <= 1; else Q <= D;
endmodule"""


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gates")
    (folder / "design.v").write_text(DESIGN)

    def run(netlist):
        (folder / "netlist.v").write_text(netlist)
        return check.standard_cells("top", folder, ["netlist.v"], "some cells", {})

    return run


def test_a_right_netlist_is_proved(compare):
    found = compare(NETLIST)
    assert (found["proved"], found["output_bits"], found["register_bits"]) == (True, 3, 2)
    assert found["limits"] == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".RN(rst_n), .SN(1'b1)", ".RN(1'b1), .SN(rst_n)", "next value of low differs"),
        (".SN(rst_n)", ".SN(!rst_n)", "next value of high differs"),
        (".D(both), .RN(rst_n)", ".D(both & rst_n), .RN(1'b1)", "next value of low differs"),
        ("AND gate", "OR gate", "next value of low differs"),
        ("second(.K(clk)", "second(.K(!clk)", "next value of high differs"),
        (".B(high), ", "", "next value of low differs"),
        ("a5a5a5a5a5", "a5a5a5a5a4", "bit 0 of the output open differs"),
        (".B(high)", ".B(both)", "combinational loop"),
        ("wire both;", "wire both; OR more(a, low, both);", "more than one driver"),
        (", open);", ", open, spare);", "the port spare"),
    ],
    ids=[
        *("set for reset", "reset's polarity", "reset waits for the clock", "wrong gate"),
        *("clock's edge", "open pin", "one case in 2^39", "loop", "short", "port"),
    ],
)
def test_a_planted_fault_is_found(compare, old, new, message):
    assert NETLIST.count(old) == 1
    with pytest.raises(WrongNetlist, match=message):
        compare(NETLIST.replace(old, new))


def test_a_ram_on_standard_cells_is_proved_word_by_word(tmp_path):
    """A word that no flip-flop holds is a fault, although Yosys writes X to an idle RAM port."""
    (tmp_path / "design.v").write_text("""module ram(input clk, w, a, d, output y); reg m [0:1];
        always @(posedge clk) if (w) m[a] <= d; assign y = m[a]; endmodule""")
    netlist = """module ram(input clk, w, a, d, output y); reg first, second;
        always @(posedge clk) begin if (w & !a) first <= d; if (w & a) second <= d; end
        assign y = a ? second : first; endmodule"""
    (tmp_path / "netlist.v").write_text(netlist)
    names = {"m[0]": ("first", False), "m[1]": ("second", False)}
    assert check.standard_cells("ram", tmp_path, ["netlist.v"], "", names)["register_bits"] == 2
    (tmp_path / "netlist.v").write_text(netlist.replace("a ? second :", "!a &"))
    with pytest.raises(WrongNetlist, match="output y"):
        check.standard_cells("ram", tmp_path, ["netlist.v"], "", {"m[0]": names["m[0]"]})


def test_a_solver_that_gives_up_is_no_proof(compare, hermitian, monkeypatch):
    """Random cases still find an ordinary fault."""
    monkeypatch.setattr(solver, "by_solver", lambda *_: None)
    with pytest.raises(WrongNetlist):
        compare(NETLIST.replace("AND gate", "OR gate"))
    assert hermitian("export --q 2 --k 7 --core parallel --name enc -o out").status == 0
    done = hermitian("synth --q 2 --k 7 --core parallel --name enc --target asic -o out")
    assert (done.status, "proved" in done.out) == (3, False)
    assert re.fullmatch("PARTIAL: .*only 16,384 random cases.*", done.out.splitlines()[-1])
    assert "PARTIAL" in Path("out/enc.md").read_text()


def test_a_wrong_netlist_is_an_error_and_is_not_kept(hermitian, monkeypatch):
    """The fault is planted in the very file that the user would get."""
    right = asic._map

    def swapping(top, folder, library):
        counts, netlist = right(top, folder, library), folder / asic.NETLIST_FILE
        swap = {".R(": ".S(", ".S(": ".R("}
        flops = r"(?s)DFFSR .*?;"
        swapped = lambda flop: re.sub(r"\.[RS]\(", lambda pin: swap[pin[0]], flop[0])  # noqa: E731
        netlist.write_text(re.sub(flops, swapped, netlist.read_text(), count=1))
        return counts

    monkeypatch.setattr(asic, "_map", swapping)
    done = hermitian("synth --q 2 --k 7 --core parallel --reset async-low --target asic -o out")
    assert done.refused("does not match its Verilog", "the next value of")
    assert not [*Path("out").glob("*.v")]


LINE = """module line(input clk, e, a, b, output reg z); reg [5:0] stages;
    always @(posedge clk) if (e) stages <= {stages, a ^ b};
    always @(posedge clk) z <= stages[5] & a;
endmodule"""


def _with_faults(folder, top, kind, faults):
    """Ties one pin at a time of a cell in netlist.json."""
    module = json.loads((folder / "netlist.json").read_text())["modules"][top]
    cell = next(cell for cell in module["cells"].values() if cell["type"] == kind)
    right = cell["connections"]
    for pin, level in faults:
        cell["connections"] = right | {pin: [level] * len(right[pin])}
        (folder / "netlist.json").write_text(json.dumps({"modules": {top: module}}))
        yield


@pytest.mark.long
def test_a_shift_register_is_followed_past_what_a_constant_masks(hermitian):
    """Its last row has no parity, so one of its multiplexers has become a stage of a delay."""
    assert hermitian("synth --q 4 --k 56 --core parallel --target xc7").status == 0


def test_a_shift_register_cell_keeps_its_enable_and_its_length(tmp_path):
    """Left to itself, Yosys 0.23 would tie the enable high. This is the flow for long codes."""
    result = synthesize(LINE, "line", "xc7", tmp_path, length=32768)
    assert "passes were skipped" in result.notes[-1]
    assert (result.cells["SRL16E"], result.area["luts"], result.area["flip_flops"]) == (1, 3, 1)
    assert (result.check["proved"], result.check["register_bits"]) == (True, 7)
    for _ in _with_faults(tmp_path, "line", "SRL16E", [("CE", "1"), ("A0", "0"), ("D", "0")]):
        with pytest.raises(WrongNetlist, match="stages"):
            check.fpga("line", tmp_path, "xilinx")
