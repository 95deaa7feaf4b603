"""Symbol files as people save them."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hermitian_cli.files import text

MESSAGES = [[1, 10, 15, 0], [2, 3, 11, 4]]
SYMBOLS = [*MESSAGES[0], *MESSAGES[1]]
HEX, DEC = "1 a f 0\n2 3 b 4\n", "1,10,15,0\n2,3,11,4\n"

SAME = {
    "bom.hex": HEX.encode("utf-8-sig"),
    "utf16.hex": HEX.encode("utf-16"),
    "joined.hex": b"".join(line.encode("utf-16") for line in HEX.splitlines(True)),
    "code page.hex": f"// Grüße\n{HEX}".encode("cp1252"),
    "crlf.hex": HEX.replace("\n", "\r\n"),
    "cr.hex": HEX.replace("\n", "\r"),
    "no end.hex": HEX.strip(),
    "UPPER.HEX": HEX.upper(),
    "prefix.hex": "0x1 0XA 00f 0000\n02 0x03 b 4\n",
    "tabs.hex": HEX.replace(" ", "\t"),
    "commas.hex": HEX.replace(" ", ", "),
    "blank lines.hex": "\n\n1 a f 0\n \n\n2 3 b 4\n\n",
    "comments.hex": "# a\n1 a /* 9 */ f 0 // 9\n/* 9\n9 */\n2 3 b 4 # 9\n",
    "writememh.mem": "// 0x00000000\n1\na\nf\n0\n// 0x00000004\n2\n3\nb\n4\n",
    "addresses.mem": "@0 1 a f 0\n@00004\n2 3 b 4\n",
    "reflowed.hex": "1 a\nf 0 2 3 b 4",
    "wrapped.csv": "1,10,15\n0\n2,3,11\n4\n",
    "pairs.csv": "1,10\n15,0\n2,3\n11,4\n",
    "dump.hex": "1 a f 0 2 3\nb 4\n",
    "one line.hex": HEX.replace("\n", " "),
    "semicolons.csv": DEC.replace(",", ";"),
    "quoted.csv": '"1","10","15","0"\n"2","3"," 11 ","4"\n',
    "trailing.csv": "1,10,15,0,,\n,,,,,\n2,3,11,4,\n",
    "savetxt.dec": "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in MESSAGES),
}
HEADED = {
    "title.hex": f"Test vectors for the encoder\n\n{HEX}",
    "header.csv": f"m0,m1,m2,m3\n{DEC}",
    "letters.csv": f"a,b,c,d\n{DEC}",
    "three words.dec": "My test vectors\n1 10 15 0\n2 3 11 4\n",
    "comma in title.csv": f"Encoder tests, first run, by hand\n{DEC}",
    "metadata.csv": f"Author,Someone\nVersion,2\n{DEC}",
    "column.csv": "symbol\n" + DEC.replace(",", "\n"),
    "both.csv": f'Run of 2 messages,,,\n"first","second","third","last"\n{DEC}',
}
WRONG = {
    "motorola.hex": ("S00600004844521B\nS107000001020300F2\n", "line 1", "not a hexadecimal"),
    "field.hex": ("1 a f 0\n2 3 10 4\n", "line 2", "'10'", "outside the field"),
    "negative.csv": ("1,-1,0,0\n", "line 1", "'-1'", "outside the field"),
    "x.hex": ("1 a f 0\n\n2 x b 4\n", "line 3", "'x'", "unknown value"),
    "z first.mem": ("zz\n1\n1\n1\n1\n", "line 1", "'zz'", "unknown value"),
    "fraction.csv": ("1,2.5,0,0\n", "line 1", "'2.5'", "fraction"),
    "decimal comma.csv": ("1;2,5;0\n", "line 1", "'2,5'", "fraction"),
    "empty.csv": ("1,10,15,0\n2,,3,11,4\n", "line 2", "empty cell"),
    "empty tab.dec": ("1\t\t2\t3\t4\n", "line 1", "empty cell"),
    "gap.mem": ("1 a f 0\n@8\n2 3 b 4\n", "line 2", "'@8'", "gap"),
    "short.hex": ("1 a f 0\n2 3 b\n4 1 a f 0\n", "line 2", "short line"),
    "long.hex": ("1 a f 0\n2 3 b 4 1 a f 0\n", "line 2", "long line"),
    "last.hex": ("1 a f 0 2\n", "last message is short"),
    "nothing.hex": ("// only a comment\n", "no symbols"),
    "utf16 unmarked.hex": (HEX.encode("utf-16-be"), "zero bytes", "UTF-8"),
    "utf32.hex": (HEX.encode("utf-32"), "zero bytes", "UTF-8"),
    "hex first.csv": (f"ff,a0,bc,de\n{DEC}", "line 1", "not a decimal"),
    "error first.csv": ("#DIV/0!\n1\n2\n3\n4\n", "line 1", "missing"),
    "nothing.bin": ("", "no symbols"),
    "mistyped.csv": (f"1,1O,15,0\n{DEC}", "line 1", "'1O'"),
    "mistyped word.csv": (f"1,oops,15,0\n{DEC}", "line 1", "'oops'"),
    "hex.csv": (HEX, "line 1", "'a'", "not a decimal"),
    "open.hex": (f"{HEX}/* 1 2\n", "line 3", "never closed"),
    "token.hex": ("0" * 65 + " 1 1 1", "line 1", "limit of 64"),
    "spreadsheet.csv": (f"{DEC}1,2,3,4,#N/A\n", "line 3", "'#N/A'"),
    "field.bin": ("\1\2\x10\3", "byte 2", "outside the field"),
    "short names.csv": (f"u\n{DEC}", "line 1", "'u'", "--header"),
    "underscore.mem": ("1 _ 2 3\n", "line 1", "'_'"),
    "late start.mem": ("@4 1 a f 0\n", "line 1", "no symbol is given for @0"),
    "far.mem": ("1 a f 0\n@ffffffffffffffffffff 1\n", "line 2", "gap"),
}
NAMED = {
    "intel.hex": (":0400000001020300F6\n:00000001FF\n", "not a hexadecimal"),
    "long intel.hex": (f":20000000{'00' * 32}E0\n", "limit of 64"),
    **{
        f"missing {at}.csv": (f"{word},{word},{word},{word}\n{DEC}", "missing or infinite")
        for at, word in enumerate(["NaN", "-nan", "NA", "<NA>", "N/A", "inf", "Infinity"])
    },
}


@pytest.mark.parametrize("name", SAME)
@pytest.mark.slow
def test_gives_the_same_as_a_clean_file(read, name):
    assert read(name, SAME[name]) == ((0, "", ""), SYMBOLS)


@pytest.mark.parametrize("name", HEADED)
def test_a_heading_is_skipped_with_a_notice(read, name):
    done, symbols = read(name, HEADED[name])
    assert symbols == SYMBOLS
    assert "line 1: skipped the heading" in done.err
    assert "index" not in done.err


@pytest.mark.parametrize("name", WRONG)
def test_is_refused_with_its_place_and_cause(read, name):
    content, *phrases = WRONG[name]
    done, _ = read(name, content)
    assert done.refused(name, *phrases), done
    assert [path.name for path in Path().iterdir()] == [name]


@pytest.mark.parametrize("name", NAMED)
def test_what_is_not_symbols_is_named_with_no_advice_to_skip_it(read, name):
    content, phrase = NAMED[name]
    done, _ = read(name, content)
    assert done.refused("line 1", phrase), done
    assert "head" not in done.err


def test_a_very_long_line_is_read_in_parts(read, monkeypatch):
    monkeypatch.setattr(text, "LONGEST_LINE", 12)
    line = "01, 0a, 0f /* 5, 5, 5, 5, 5, 5 */ 00, 02, 03, 0b, 04 // 5 5 5 5 5 5 5 5 5 5 5 5\n"
    assert read("a.hex", line) == ((0, "", ""), SYMBOLS)
    assert read("a.hex", line.replace("03,", "03,,")).done.refused("line 1", "empty cell")
    assert read("a.hex", f"{HEX}{'1' * 99}").done.refused("line 3", "limit")


GAPS = [" ", "\t", ", ", ";", "\n", "\r\n", ",\n", " // 5\n", " /* 5\n5 */ ", "\n# 5\n", " " * 99]
SPELLINGS = ["{:x}", "{:X}", "0x{:x}", "{:04x}", '"{:x}"']


@settings(
    max_examples=15,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(
        st.tuples(st.integers(0, 15), *map(st.sampled_from, (SPELLINGS, GAPS))),
        min_size=8,
        max_size=8,
    )
)
@pytest.mark.slow
def test_any_spelling(read, cells):
    body = "".join(spelling.format(value) + gap for value, spelling, gap in cells)
    top = "0\n0 0 0\n" * 25  # the first lines are read whole, in search of headings
    assert read("any.hex", top + body).symbols == [0] * 100 + [c[0] for c in cells]
