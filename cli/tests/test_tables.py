"""Tables as pandas, R and spreadsheets save them, and rows that do not fit."""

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
    "pandas, a name and numbers": table("trial,0,1,2,3", 5, 9),
    "pandas, text": table(",m0,m1,m2,m3", "the first of all the tests", '"b, ""c"""'),
    "pandas, dates": table("day,w,x,y,z", "2024-01-01 00:00:00", "2024-01-02 00:00:00"),
    "pandas, tabs": table("\tm0\tm1\tm2\tm3", 0, 1, "\t"),
    "pandas, printed": table("   m0  m1  m2  m3", 0, 1, "  "),
    "pandas, no header": table("", 0, 1),
    "pandas, a series": ",0\n" + "".join(f"{at},{x}\n" for at, x in enumerate(SYMBOLS)),
    "write.csv": table('"","V1","V2","V3","V4"', '"1"', '"2"'),
    "write.csv2": table('"";"V1";"V2";"V3";"V4"', '"1"', '"2"', ";"),
    "write.csv, a vector": '"","x"\n' + "".join(f'"{at}",{x}\n' for at, x in enumerate(SYMBOLS, 1)),
    "write.table": table('"V1" "V2" "V3" "V4"', '"9"', '"row two"', " "),
    "write.table, no quotes": table("one two three four", 1, 2, " "),
    "spreadsheet": table("Test vectors,,,,\n,,,,\nNo.,1,2,3,4", 1, 2) + ",,,,\n",
    "spreadsheet, a sign": table("#,m0,m1,m2,m3", 1, 2),
    "spreadsheet, labels": table("", "first", "second"),
}
UNFIT = {
    "a column missing": ("m0,m1,m2\n" + "1,2,3\n" * 4, "line 1", "3 columns"),
    "a column too many": ("m0,m1,m2,m3,m4\n" + "1,2,3,0,1\n" * 4, "line 1", "5 columns"),
    "lettered, too many": (table("a,b,c,d,e", 1, 2), "line 1", "5 columns"),
    "a last column of notes": (table("m0,m1,m2,m3,sum", 1, 2), "line 1", "5 columns"),
    "two messages a row": ("s0,s1,s2,s3,s4,s5,s6,s7\n1,2,3,4,5,6,7,8\n", "8 columns"),
    "the index for a column": (",m0,m1,m2\n0,1,2,3\n", "3 columns besides the index"),
    "row names for a column": ('"V1" "V2" "V3"\n"1" 1 2 3\n', "3 columns besides the index"),
    "rows wider than names": ("m0,m1,m2,m3\n" + "1,2,3,0,1\n" * 4, "line 2", "long line"),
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
    ("name", "content"),
    [
        ("a.hex", "1 a\nf 0 2 3\nb 4\n"),
        ("a.hex", "1 a f\n0 2 3\nb 4\n"),
        ("a.dec", "1 10\n15 0 2 3 11 4\n"),
        ("a.csv", "1,10,15,0,2,3\n11,4\n"),
    ],
)
@pytest.mark.slow
def test_lines_are_cut_anew_with_a_notice_unless_that_is_asked_for(read, name, content):
    done, symbols = read(name, content)
    assert (symbols, done.err.count("line ends are ignored")) == (SYMBOLS, 1)
    assert read(name, content, "--reflow") == ((0, "", ""), SYMBOLS)


def test_a_row_of_column_numbers_is_data_until_it_is_called_a_header(read):
    done, symbols = read("a.csv", f"0,1,2,3\n{ROWS}")
    assert symbols == [0, 1, 2, 3, *SYMBOLS]
    assert "--header" in done.err
    assert read("a.csv", f"0,1,2,3\n{ROWS}", "--header").symbols == SYMBOLS
    assert read("a.csv", f"A title\n0,1,2,3\n{ROWS}", "--header").symbols == SYMBOLS
    assert read("a.csv", "m0,m1,m2,m3\n0,1,2,3\n", "--header").symbols == [0, 1, 2, 3]


def test_columns_that_are_named_in_another_order_get_a_notice(read):
    done, symbols = read("a.csv", table(",m3,m2,m1,m0", 0, 1))
    assert (symbols, "the names are out of order" in done.err) == (SYMBOLS, True)
    assert "order" not in read("a.csv", table(",m0,m1,m2,m3", 0, 1)).done.err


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
