"""Synthesis to libraries with the traits of real ones, which are checked and timed as they are."""

import itertools
import re

import pytest

from flow.tests.toy_library import COUNTER, FLOP, GATES, SAVED, cell, flop, library, saved, tie
from hermitian_flow.liberty.library import Library, load
from hermitian_flow.synth import synthesize
from hermitian_flow.synth.check import WrongNetlist
from hermitian_tools.tools import ToolError

pytestmark = pytest.mark.slow


@pytest.fixture
def mapped(tmp_path):
    def run(*texts):
        return synthesize(
            COUNTER, "counter", "asic", tmp_path, library=load(saved(tmp_path, *texts))
        )

    return run


@pytest.fixture
def opensta_mhz(tmp_path, tool):
    """The clock rate of the netlist on one of the user's files, whose times are in nanoseconds."""

    def run(file="0.lib"):
        steps = [f"read_liberty {file}", "read_verilog netlist.v", "link_design counter"]
        steps += ["create_clock -period 0.01 clk", "report_wns -digits 4", "exit"]
        (tmp_path / "own.tcl").write_text("\n".join(steps))
        return 1e3 / (0.01 - float(re.search(r"wns (\S+)", tool("sta own.tcl").out)[1]))

    return run


@pytest.mark.parametrize(
    ("cells", "model"),
    [
        pytest.param(
            flop(next_state="!D", preset="!RN", clear="!SN", outputs=[("QN", "IQ")]),
            """module flop(input K, D, RN, SN, output reg QN);
            always @(posedge K, negedge RN, negedge SN) QN <= !RN ? 1 : !SN ? 0 : !D; endmodule""",
            id="inverts its data, as ASAP7's does",
        ),
        pytest.param(
            flop(next_state="(D)'", preset="(S)", outputs=[("Q", "IQN")]),
            """module flop(input K, D, S, output reg Q);
            always @(posedge K, posedge S) Q <= S ? 0 : D; endmodule""",
            id="inverts twice, and has only a preset",
        ),
        pytest.param(
            flop(clear="!(RN)", outputs=[("QN", "!IQ"), ("Q", "IQ")]),
            """module flop(input K, D, RN, output reg Q, output QN); assign QN = !Q;
            always @(posedge K, negedge RN) Q <= RN & D; endmodule""",
            id="has two outputs, and only a clear",
        ),
    ],
)
def test_a_flip_flop_resets_and_counts(mapped, tmp_path, tool, cells, model):
    """The cells' models here are written by hand, so this does not rest on the netlist check."""
    assert mapped(library(base=GATES + cells)).check["proved"]
    (tmp_path / "bench.v").write_text(f"""{model}
        module inverter(input A, output Y); assign Y = !A; endmodule
        module buffer(input A, output Y); assign Y = A; endmodule
        module nand2(input A, B, output Y); assign Y = !(A & B); endmodule
        module bench; reg clk = 0, rst_n = 1; wire [1:0] count;
            counter netlist(.clk(clk), .rst_n(rst_n), .step(1'b1), .count(count));
            initial begin
                #1 rst_n = 0; #1 $write(count); rst_n = 1;
                repeat (3) begin #1 clk = 1; #1 clk = 0; $write(count); end
            end
        endmodule""")
    assert tool("iverilog -o sim bench.v netlist.v").status == 0
    assert tool("vvp sim").out == "1230"


def test_an_asynchronous_reset_needs_a_flip_flop_that_has_one(mapped):
    with pytest.raises(ToolError, match="async set or reset"):
        mapped(library(base=GATES + flop()))


def test_wide_gates_loose_spellings_and_a_tie_cell_with_two_outputs(mapped, tmp_path):
    """XOR binds tighter than AND in Liberty. ABC would take `odd` for the counter's upper bit."""
    terms = (f"(!A{a} * !B{b} * !C{c})" for a, b, c in itertools.product("123", repeat=3))
    gates = cell("aoi333", " + ".join(terms), 9), cell("odd", "A & B ^ C"), cell("nor2", "A' B'")
    ties = tie("spare", 36, LO=0), tie("both", 4, HI=1, LO=0)
    result = mapped(library(*gates, *ties, base=GATES + flop(clear="!RN", preset="S")))
    assert {"nor2", "both"} <= result.cells.keys()
    assert ("spare" in result.cells, result.notes) == (False, ())
    assert not re.search(r"\d'[bh]", (tmp_path / "netlist.v").read_text())
    assert "module aoi333(" in (tmp_path / "cells.v").read_text()


def test_the_clock_rate_is_that_of_the_users_own_file(mapped, opensta_mhz, tmp_path):
    """Neither of these statements is in the library that ABC gets."""
    ranges = "rise_capacitance_range (0.003, 0.006); fall_capacitance_range (0.003, 0.006);"
    wires = "wire_load (long) { capacitance : 0.001; resistance : 0.5; fanout_length (1, 2); }"
    text = library(f"{wires}\ndefault_wire_load : long;\n")
    result = mapped(text.replace("capacitance : 0.004;", f"capacitance : 0.004; {ranges}"))
    assert result.clock_mhz == pytest.approx(opensta_mhz(), rel=1e-3)
    for without in (
        text,
        (tmp_path / "0.lib").read_text().replace("default_wire_load : long;", ""),
    ):
        (tmp_path / "less.lib").write_text(without)
        assert opensta_mhz("less.lib") > 1.02 * result.clock_mhz


def test_a_later_files_cell_is_the_one_that_is_checked_and_timed(mapped, opensta_mhz, tmp_path):
    """The earlier cell of that name has another function, and is slow."""
    earlier = library(base=GATES.replace("!(A&B)", "A|B").replace("0.2, 0.25", "0.3, 0.33") + FLOP)
    result = mapped(earlier, library(base=GATES))
    (tmp_path / "one.lib").write_text(library())
    assert result.clock_mhz == pytest.approx(opensta_mhz("one.lib"), rel=1e-3)


_COVERING = ("windows", "brace below", "picoseconds and femtofarads")


@pytest.mark.parametrize(
    "way", [way if way in _COVERING else pytest.param(way, marks=pytest.mark.long) for way in SAVED]
)
def test_however_it_is_written_it_is_timed_alike(mapped, opensta_mhz, tmp_path, way):
    result = mapped(SAVED[way](library()))
    (tmp_path / "clean.lib").write_text(library())
    assert result.clock_mhz == pytest.approx(opensta_mhz("clean.lib"), rel=1e-3)
    if way in ("windows", "brace below"):
        assert ("respelled" in result.check["cells"]) == (way == "brace below")
    if way == "windows":
        assert result.notes == ()


def test_a_mistake_in_the_library_that_abc_gets_is_caught(mapped, monkeypatch):
    right = Library.for_abc
    monkeypatch.setattr(Library, "for_abc", lambda self: right(self).replace("(A*B)", "(A+B)"))
    with pytest.raises(WrongNetlist):
        mapped(library())
