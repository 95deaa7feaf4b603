"""Reading cell libraries: the same cells however they are written, and clear refusals."""

import gzip

import pytest

from flow.tests.toy_library import FLOP, GATES, SAVED, TABLES, cell, flop, library, saved, tie
from hermitian_flow.liberty import cells
from hermitian_flow.liberty.functions import parse, truth_table
from hermitian_flow.liberty.library import load

BROKEN = SAVED["brace below"](library()).replace("area : 6;", "area ) 6;")
USUAL = ["inverter", "buffer", "nand2", "flop"]


@pytest.fixture
def loaded(tmp_path):
    return lambda *texts, dont_use=(): load(saved(tmp_path, *texts), dont_use)


@pytest.mark.parametrize(
    ("text", "definition"),
    [
        ("A B + C", lambda a, b, c: (a and b) or c),
        ("A | B * C", lambda a, b, c: a or (b and c)),
        ("A & B ^ C", lambda a, b, c: a and b != c),
        ("!A B'", lambda a, b, c: not a and not b),
        ("(A+B)'(!C)", lambda a, b, c: not (a or b or c)),
        ("A !B + 0", lambda a, b, c: a and not b),
        ("1", lambda a, b, c: True),
    ],
)
def test_functions_follow_the_formats_precedence(text, definition):
    expected = sum(bool(definition(i & 1, i >> 1 & 1, i >> 2)) << i for i in range(8))
    assert truth_table(text, "ABC") == truth_table(str(parse(text)), "ABC") == expected


def test_a_function_may_have_any_number_of_terms():
    assert truth_table(" + ".join(["(!A * B)"] * 5000), "AB") == 0b0100


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_written(loaded, way):
    clean, other = loaded(library()), loaded(SAVED[way](library()))
    assert all(
        each in clean.for_abc() for each in ('"0.3, 0.4, 0.6"', '"0.01, 0.02, 0.04"', "0.004;")
    )
    assert (other.for_abc(), other.cells) == (clean.for_abc(), clean.cells)
    assert other.cells["flop"].flip_flop.forcing == {0: ("RN", True)}


def test_cells_are_chosen_by_function_and_size(loaded):
    more = cell("x", "A'", 0.5), cell("y", "!!A", 1.5), cell("z", "!A + !B", 1), cell("t", "1")
    found = loaded(library(*more))
    chosen = map(found.smallest, (cells.INVERTER, cells.BUFFER, cells.NAND2))
    assert [each.name for each in (*chosen, found.tie(1))] == ["x", "y", "z", "t"]
    assert found.tie(0) is None


@pytest.mark.parametrize(
    "special",
    [
        cell("odd", "A", more="dont_use : true;"),
        cell("odd", "A", more='is_level_shifter : "true";'),
        cell("odd", "A", more="pad_cell : true;"),
        cell("odd", "A").replace("direction : output;", 'direction : output; three_state : "B";'),
        cell("odd", "A").replace(TABLES, ""),
        cell("odd", "A & VDD"),
        cell("odd", "&".join(f"A{place}&B{place}" for place in range(9))),
        flop("odd", next_state="D&E | IQ&!E"),
        flop("odd", clear="!R | !S"),
        flop("odd", outputs=[("Q", "IQ & K")]),
        cell("odd", "A", area=0),
        cell("odd", "A").replace("pin (A)", "pin (A, B)"),
        cell("sky130_fd_sc_hd__lpflow_clkbufkapwr_1", "A"),
        cell('"odd; shell touch x"', "A"),
    ],
)
def test_cells_not_for_general_use_are_left_out(loaded, special):
    usual = cell("usual", "A", more="dont_use : false; always_on : false;")
    assert [*loaded(library(special, usual)).cells] == [*USUAL, "usual"]


def test_patterns_leave_cells_out_and_one_that_matches_nothing_is_named(loaded):
    found = loaded(library(cell("xor1", "A^B"), cell("xor2", "A^B")), dont_use=["XOR?", "mux*"])
    assert [*found.cells] == USUAL
    assert found.notes == ["--dont-use 'mux*' matches no cell"]


def test_a_marked_tie_cell_serves_only_if_there_is_no_other(loaded):
    marked = [cell(name, value, more="dont_use : true;") for name, value in ("a0", "b1")]
    assert [*loaded(library(*marked, cell("c", "1"))).cells][4:] == ["c", "a"]
    assert [*loaded(library(*marked), dont_use=["a"]).cells][4:] == ["b"]
    assert [*loaded(library(*marked, tie("both", 9, HI=1, LO=0))).cells][4:] == ["both"]


def test_several_files_keep_their_own_units_and_templates(loaded):
    more = SAVED["picoseconds and femtofarads"](library(base=cell("nor2", "!(A|B)")))
    more = more.replace("10, 20, 40", "30, 40, 50")
    first, second = loaded(library(), more).for_abc().split("cell (nor2)")
    assert 'index_2 ("0.03, 0.04, 0.05")' in second
    assert '"0.3, 0.4, 0.6"' in second
    assert first.split("cell (nand2)")[1].count('index_2 ("0.01, 0.02, 0.04")') == 8
    later = loaded(library(), library(base=cell("inverter", "!A", 9)))
    assert later.cells["inverter"].area == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "0.lib: .* one library group, and this has 0"),
        ("/* library (x) { } */", "0.lib: .* one library group, and this has 0"),
        (library() + library(), "0.lib: .* one library group, and this has 2"),
        (library()[:-40], "0.lib: the braces do not match"),
        (library() + "} a () {", "0.lib: the braces do not match"),
        (gzip.compress(library().encode())[:-30], "damaged gzip"),
        (BROKEN, r"not Liberty syntax: 'area \) 6;'"),
        ("library (x) {" + "a () {" * 10**5, "nested too deeply"),
        (library().replace("1ns", "1 day"), "'1 day' is not a unit of time"),
        (library().replace("0.3,", "fast,"), "'fast' is not a number"),
        (library().replace("area : 6", "area : nan"), "'nan' is not a number"),
        (library(cell("bad", "A &")), "'A &' is no expression"),
        (library(cell("bad", "(" * 5000 + "A")), r"'\(+' is no expression"),
        (library(flop("bad", clear="R +")), r"'R \+' is no expression"),
        (library().replace("rise (grid)", "rise (mesh)"), "template 'mesh'"),
        (library("include_file (more.lib);"), "include_file is not supported"),
        (library(base=GATES), "no flip-flop"),
        (library(base=FLOP + cell("inv", "!A") + cell("buf", "A")), "no AND, OR, NAND or NOR"),
    ],
    ids=lambda value: value[:24] if len(value) < 45 and isinstance(value, str) else "",
)
def test_a_bad_library_is_refused_with_its_cause(loaded, text, message):
    with pytest.raises(ValueError, match=message):
        loaded(text)
