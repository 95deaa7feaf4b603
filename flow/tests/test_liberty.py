"""Reading cell libraries: the same cells however they are written, and clear refusals."""

import gzip
import re

import pytest

from hermitian_flow.liberty import cells, syntax
from hermitian_flow.liberty.functions import truth_table
from hermitian_flow.liberty.library import load

TABLE = 'cell_rise (grid) { values ("0.1, 0.2", "0.3, 0.4"); }'
HEADING = """library (toy) {
  time_unit : "1ns";
  capacitive_load_unit (1, pf);
  lu_table_template (grid) {
    variable_1 : input_net_transition;
    variable_2 : total_output_net_capacitance;
    index_1 ("0.1, 0.5");
    index_2 ("0.01, 0.02");
  }
"""


def cell(name, function, area=1, more="", inputs=None):
    inputs = sorted(set(re.findall("[A-C]", function))) if inputs is None else inputs
    pins = "".join(
        f"    pin ({pin}) {{ direction : input; capacitance : 0.004; }}\n" for pin in inputs
    )
    timing = f"timing () {{ related_pin : {inputs[0]}; {TABLE} }}" if inputs else ""
    return (
        f"  cell ({name}) {{\n    area : {area};\n    {more}\n{pins}"
        f'    pin (Y) {{\n      direction : output;\n      function : "{function}";\n'
        f"      {timing}\n    }}\n  }}\n"
    )


REGISTER = 'ff (IQ, IQN) {\n next_state : "A";\n clocked_on : "B";\n clear : "!C";\n }'
GATES = cell("inv", "!A") + cell("buf", "A", 2) + cell("nand", "!(A&B)", 2)
FLOP = cell("flop", "IQ", 6, REGISTER, "BAC")


def library(*more, base=GATES + FLOP):
    return HEADING + base + "".join(more) + "}\n"


@pytest.fixture
def loaded(tmp_path):
    def load_texts(*texts, dont_use=()):
        paths = [tmp_path / f"{place}.lib" for place in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load(paths, dont_use)

    return load_texts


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
    assert truth_table(text, "ABC") == expected


SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n") + "\x1a",
    "utf-16": lambda text: text.encode("utf-16"),
    "latin-1 comment": lambda text: f"/* 0.18 µm {{ */ // library (x) {{\n{text}".encode("latin-1"),
    "brace below": lambda text: text.replace(") {", ")\n{"),
    "no quotes": lambda text: re.sub(r': "(.*?)";', r": \1 ;", text),
    "all quotes": lambda text: re.sub(r"(cell|pin) \((\w+)\)", r'\1 ("\2")', text),
    "no semicolons": lambda text: text.replace(";\n", "\n"),
    "tight": lambda text: text.replace(" : ", ":").replace(" (", "("),
    "continued": lambda text: text.replace('", "', '", \\ \n "').replace("0.1, ", "0.1, \\\n"),
    "value below": lambda text: text.replace("function : ", "function :\n"),
    "long licence": lambda text: "/*" + "\n" * 10**6 + f"*/ {text}",
    "one line": lambda text: text.replace("\n", " "),
    "picoseconds and femtofarads": lambda text: (
        text.replace("1ns", "1ps")
        .replace("(1, pf)", "(1.0,ff)")
        .replace('"0.1, 0.2", "0.3, 0.4"', '"100, 200", "300, 400"')
        .replace("0.1, 0.5", "100, 500")
        .replace("0.01, 0.02", "10, 20")
        .replace("0.004", "4")
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_written(loaded, way):
    clean = loaded(library()).text()
    assert all(each in clean for each in ('"0.3, 0.4"', '"0.01, 0.02"', "0.004;", 'clear : "!C"'))
    assert loaded(SAVED[way](library())).text() == clean


def test_cells_are_chosen_by_function_and_size(loaded):
    more = cell("x", "A'", 0.5), cell("y", "!!A", 1.5), cell("z", "!A + !B", 1), cell("t", "1")
    found = loaded(library(*more))
    chosen = map(found.smallest, (cells.INVERTER, cells.BUFFER, cells.NAND2, cells.HIGH))
    assert [each.name for each in chosen] == ["x", "y", "z", "t"]
    assert found.smallest(cells.LOW) is None


@pytest.mark.parametrize(
    "special",
    [
        cell("odd", "A", more="dont_use : true;"),
        cell("odd", "A", more='is_level_shifter : "true";'),
        cell("odd", "A", more="pad_cell : true;"),
        cell("odd", "A").replace("direction : output;", 'direction : output; three_state : "B";'),
        cell("odd", "A").replace(TABLE, ""),
        cell("odd", "A", area=0),
        cell("sky130_fd_sc_hd__lpflow_clkbufkapwr_1", "A"),
        cell('"odd; shell touch x"', "A"),
    ],
)
def test_cells_not_for_general_use_are_left_out(loaded, special):
    usual = cell("usual", "A", more="dont_use : false; always_on : false;")
    assert [*loaded(library(special, usual)).cells] == ["inv", "buf", "nand", "flop", "usual"]


def test_patterns_leave_cells_out_and_one_that_matches_nothing_is_named(loaded):
    found = loaded(library(cell("xor1", "A^B"), cell("xor2", "A^B")), dont_use=["XOR?", "mux*"])
    assert [*found.cells] == ["inv", "buf", "nand", "flop"]
    assert found.notes == ["--dont-use 'mux*' matches no cell"]


def test_a_marked_tie_cell_serves_only_if_there_is_no_other(loaded):
    marked = [cell(name, value, more="dont_use : true;") for name, value in ("a0", "b1")]
    assert [*loaded(library(*marked, cell("c", "1"))).cells][4:] == ["c", "a"]
    assert [*loaded(library(*marked), dont_use=["a"]).cells][4:] == ["b"]


def test_several_files_keep_their_own_units_and_templates(loaded):
    registers = SAVED["picoseconds and femtofarads"](library(base=FLOP)).replace("10, 20", "30, 40")
    for found in (loaded(library(base=GATES), registers), loaded(library(base=GATES) + registers)):
        gates, flop = found.text().split("cell (flop)")
        assert ('index_2 ("0.03, 0.04")' in flop, '"0.3, 0.4"' in flop) == (True, True)
        assert gates.split("cell (nand)")[1].count('index_2 ("0.01, 0.02")') == 1
    later = loaded(library(), library(base=cell("inv", "!A", 9)))
    assert later.cells["inv"].area == 9
    assert later.notes == ["1 of the cells, such as inv, come from a later file"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "0.lib is not a Liberty file"),
        ("/* library (x) { } */", "0.lib is not a Liberty file"),
        (library()[:-40], "cut short"),
        (library() + "}", "line 58: a '}' closes nothing"),
        (gzip.compress(library().encode())[:-30], "damaged gzip"),
        (SAVED["brace below"](library()).replace("area : 6;", "area ) 6;"), "line 61: .* syntax"),
        ("library (x) {" + "a () {" * 10**5, "nested too deeply"),
        (library().replace("1ns", "1 day"), "'1 day' is not a unit of time"),
        (library().replace("0.3,", "fast,"), "'fast' is not a number"),
        (library().replace("area : 6", "area : nan"), "'nan' is not a number"),
        (library(cell("bad", "A &")), "the function 'A &' of bad"),
        (library(cell("bad", "(" * 5000 + "A")), "of bad is no expression"),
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


def test_a_file_past_the_limit_is_refused(loaded, monkeypatch):
    monkeypatch.setattr(syntax, "MOST_BYTES", 1000)
    with pytest.raises(ValueError, match="over 1,000 bytes"):
        loaded(gzip.compress(library().encode()))
