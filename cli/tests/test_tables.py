"""Tables as pandas, R and spreadsheets save them, and rows that do not fit."""

from pathlib import Path

import pytest

SYMBOLS = [1, 10, 15, 0, 2, 3, 11, 4]
ROWS = "1,10,15,0\n2,3,11,4\n"


def table(header, first, second, delimiter=","):
    one, two = ROWS.replace(",", delimiter).splitlines()
    return f"{header}\n{first}{delimiter}{one}\n{second}{delimiter}{two}\n"


INDEXED = {
    "pandas": table(",m0,m1,m2,m3", 0, 1),
    "pandas, an array": table(",0,1,2,3", 0, 1),
    "pandas, letters": table(",a,b,c,d", 0, 1),
    "pandas, read back": table("Unnamed: 0,0,1,2,3", 0, 1),
    "pandas, saved twice": table(",Unnamed: 0,m0,m1,m2,m3", "0,0", "1,1"),
    "pandas, shuffled": table("id,m0,m1,m2,m3", 7, 3),
    "pandas, any name": table("trial,m0,m1,m2,m3", 7, 7),
    "pandas, text": table(",m0,m1,m2,m3", "the first of all the tests", '"b, ""c"""'),
    "pandas, dates": table("day,m1,m2,m3,m4", "2024-01-01 00:00:00", "2024-01-02 00:00:00"),
    "pandas, tabs": table("\tm0\tm1\tm2\tm3", 0, 1, "\t"),
    "pandas, a series": ",0\n" + "".join(f"{at},{x}\n" for at, x in enumerate(SYMBOLS)),
    "write.csv": table('"","V1","V2","V3","V4"', '"1"', '"2"'),
    "write.csv2": table('"";"V1";"V2";"V3";"V4"', '"1"', '"2"', ";"),
    "write.csv, a vector": '"","x"\n' + "".join(f'"{at}",{x}\n' for at, x in enumerate(SYMBOLS, 1)),
    "write.table": table('"V1" "V2" "V3" "V4"', '"9"', '"row two"', " "),
    "spreadsheet": table("Test vectors,,,,\n,,,,\nNo.,1,2,3,4", 1, 2) + ",,,,\n",
}
UNFIT = {
    "an index with no name": (table("   m0  m1  m2  m3", 0, 1, "  "), "line 2", "`index`"),
    "an index with no header": (table("", 0, 1), "line 2", "5 symbols"),
    "an index under a title": (table("one two three four", 1, 2, " "), "line 2", "5 symbols"),
    "an index under a comment": (table("#,m0,m1,m2,m3", 1, 2), "line 2", "5 symbols"),
    "labels with no header": (table("", "first", "second"), "line 2", "'first'"),
    "a column missing": ("m0,m1,m2\n" + "1,2,3\n" * 4, "line 1", "3 columns"),
    "a column too many": ("m0,m1,m2,m3,m4\n" + "1,2,3,0,1\n" * 4, "line 1", "5 columns"),
    "lettered, too many": (table("a,b,c,d,e", 1, 2), "line 1", "5 columns"),
    "an index by another name": (table("day,w,x,y,z", "mon", "tue"), "line 1", "`index`"),
    "a name and numbers": (table("trial,0,1,2,3", 5, 9), "line 1", "'trial'", "--header"),
    "labels under numbers": (table("trial,0,1,2,3", "mon", "tue"), "'trial'", "--header"),
    "a decimal comma": (";m0;m1;m2;m3\n0;1;2,3;0\n", "line 2", "2,3"),
    "a last column of notes": (table("m0,m1,m2,m3,sum", 1, 2), "line 1", "5 columns"),
    "two messages a row": ("s0,s1,s2,s3,s4,s5,s6,s7\n1,2,3,4,5,6,7,8\n", "8 columns"),
    "the index for a column": (",m0,m1,m2\n0,1,2,3\n", "3 columns besides the index"),
    "row names for a column": ('"V1" "V2" "V3"\n"1" 1 2 3\n', "3 columns besides the index"),
    "rows wider than names": (
        "m0,m1,m2,m3\n" + "1,2,3,0,1\n" * 4,
        "line 2",
        "longer than the header",
    ),
    "rows narrower than names": ("m0,m1,m2,m3\n" + "1,2\n" * 4, "line 2", "short line"),
    "no names, one too few": ("1,2,3\n" * 4, "line 2", "3 symbols", "--reflow"),
    "no names, one too many": ("1,2,3,0,1\n" * 4, "line 1", "5 symbols", "--reflow"),
    "ragged": ("1,2,3\n1,2,3,0,1\n1,2,3,0\n", "line 2", "ragged"),
    "ragged at the end": ("1,2\n1,2\n1,2,3,0\n", "line 3", "ragged"),
    "an empty row": (",m0,m1,m2,m3\n0,1,2,3,0\n1,,,,\n2,1,2,3,0\n", "line 3", "missing"),
    "an empty first cell": (",m0,m1,m2,m3\n0,1,2,3,0\n1,,2,3,0\n", "line 3", "empty cell"),
}


@pytest.mark.parametrize("kind", INDEXED)
@pytest.mark.slow
def test_an_index_column_is_dropped_with_a_notice(read, kind):
    done, symbols = read("a.csv", INDEXED[kind])
    assert symbols == SYMBOLS, done
    assert "dropped the index column" in done.err


def test_a_header_of_a_name_and_numbers_is_read_once_it_is_called_one(read):
    assert read("a.csv", table("trial,0,1,2,3", 5, 9), "--header").symbols == SYMBOLS


def test_an_index_is_dropped_far_below_the_top(read):
    rows = "".join(f"{at},{at % 16},0,0,7\n" for at in range(300))
    expected = [symbol for at in range(300) for symbol in (at % 16, 0, 0, 7)]
    assert read("a.csv", f",0,1,2,3\n{rows}").symbols == expected


@pytest.mark.parametrize("kind", UNFIT)
def test_rows_that_do_not_fit_are_refused(read, kind):
    content, *phrases = UNFIT[kind]
    done, _ = read("a.csv", content)
    assert done.refused(*phrases), done


@pytest.mark.parametrize(
    ("name", "content", "status"),
    [
        ("a.hex", "1 a\nf 0 2 3\nb 4\n", 0),
        ("a.hex", "1 a f\n0 2 3\nb 4\n", 3),
        ("a.dec", "1 10\n15 0 2 3 11 4\n", 3),
        ("a.csv", "1,10,15,0,2,3\n11,4\n", 0),
    ],
)
@pytest.mark.slow
def test_lines_are_cut_anew(read, name, content, status):
    """Rows that suggest a lost or a gained symbol are a doubt too."""
    done, symbols = read(name, content)
    assert (symbols, done.status, "--reflow" in done.err) == (SYMBOLS, status, status == 3)
    assert read(name, content, "--reflow") == ((0, "", ""), SYMBOLS)


@pytest.mark.parametrize("top", ["", "A title\n"])
@pytest.mark.parametrize("mark", [",", ";", " ", "\t"])
def test_a_row_of_column_numbers_must_be_called_a_header_or_data(read, top, mark):
    text = top + f"0,1,2,3\n{ROWS}".replace(",", mark)
    assert read("a.csv", text).done.refused("--header or --no-header")
    assert read("a.csv", text, "--header").symbols == SYMBOLS
    assert read("a.csv", text, "--no-header").symbols == [0, 1, 2, 3, *SYMBOLS]


def test_a_row_that_cannot_be_a_header_is_data(read):
    assert read("a.csv", "m0,m1,m2,m3\n0,1,2,3\n0,1,2,3\n").symbols == [0, 1, 2, 3] * 2
    assert read("a.csv", "0,1,2,3\n").symbols == [0, 1, 2, 3]
    assert read("a.hex", "0 1 2 3\n4 5 6 7\n").symbols == [*range(8)]
    assert read("a.hex", "\t0\t1\t2\t3\n\t4\t5\t6\t7\n").symbols == [*range(8)]
    assert read("a.csv", "0\n1\n2\n3\n").symbols == [0, 1, 2, 3]
    assert read("a.csv", "0\n1\n2\n3\n4\n", "--pad").done.refused("--header or --no-header")
    assert read("a.csv", f"m0,m1,m2,m3\n{ROWS}", "--no-header").done.refused("names the columns")


@pytest.mark.parametrize("option", ["", "--header"])
@pytest.mark.parametrize(
    "names", ["m3,m2,m1,m0", "m0,m1,m10,m2", "s[1],s[0],s[2],s[3]", "x09_in,x10_in,x08_in,x11_in"]
)
def test_columns_that_are_named_in_another_order_are_refused(read, names, option):
    for text in (f"{names}\n{ROWS}", table(f",{names}", 0, 1)):
        assert read("a.csv", text, option).done.refused("stands before", "order")


@pytest.mark.parametrize("names", ["m0,m1,m2,m4", "r0c0,r0c1,r1c0,r1c1", "m8,m9,m10,m11"])
def test_any_rising_names_are_read(read, names):
    assert read("a.csv", f"{names}\n{ROWS}").symbols == SYMBOLS


def test_numbers_that_were_sorted_as_text_are_refused(hermitian):
    names = ",".join(sorted(map(str, range(12))))
    for top, label in ((names, ""), (f",{names}", "0,")):
        Path("a.csv").write_text(f"{top}\n{label}{'1,' * 11}1\n")
        for option in ("", "--header"):
            assert hermitian(f"encode --q 4 --n 16 --row-checks 2,1,1,0 a.csv {option}").status == 2


def test_a_short_last_row_can_be_padded(read):
    assert read("a.csv", ",0,1,2,3\n0,1,2,3,4\n1,5,,,\n", "--pad").symbols == [
        1,
        2,
        3,
        4,
        5,
        0,
        0,
        0,
    ]
    assert read("a.csv", "m0,m1,m2\n1,2,3\n", "--pad").symbols == [1, 2, 3, 0]
