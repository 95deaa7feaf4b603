"""Symbol files as people save them. Small blocks put a boundary in every possible place."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hermitian_cli.files import reading

# The first four symbols of each word of this code are its message.
CODE = "--q 4 --row-checks 15,15,15,15"
MESSAGES = [[1, 10, 15, 0], [2, 3, 11, 4]]
HEX, DEC = "1 a f 0\n2 3 b 4\n", "1,10,15,0\n2,3,11,4\n"

SAME = {
    "bom.hex": HEX.encode("utf-8-sig"),
    "utf16.hex": HEX.encode("utf-16"),
    "utf16 unmarked.hex": HEX.encode("utf-16-be"),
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
    "reflowed.hex": "1 a f\n0 2 3 b 4",
    "one line.hex": HEX.replace("\n", " "),
    "semicolons.csv": DEC.replace(",", ";"),
    "quoted.csv": '"1","10","15","0"\n"2","3"," 11 ","4"\n',
    "trailing.csv": "1,10,15,0,,\n,,,,,\n2,3,11,4,\n",
    "savetxt.dec": "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in MESSAGES),
}
HEADED = {
    "title.hex": f"Test vectors for the encoder\n\n{HEX}",
    "header.csv": f"m0,m1,m2,m3\n{DEC}",
    "both.csv": f'Run of 2 messages,,,\n"first","second","third","last"\n{DEC}',
}
WRONG = {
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
    "nothing.bin": ("", "no symbols"),
    "mistyped.csv": (f"1,1O,15,0\n{DEC}", "line 1", "'1O'"),
    "mistyped word.csv": (f"1,oops,15,0\n{DEC}", "line 1", "'oops'"),
    "hex.csv": (HEX, "line 1", "'a'", "hex digits"),
    "open.hex": (f"{HEX}/* 1 2\n", "line 3", "never closed"),
    "token.hex": ("0" * 65 + " 1 1 1", "line 1", "limit of 64"),
    "spreadsheet.csv": (f"{DEC}1,2,3,4,#N/A\n", "line 3", "'#N/A'"),
    "field.bin": ("\1\2\x10\3", "byte 2", "outside the field"),
}


@pytest.fixture(params=[4, 7, reading.BLOCK_BYTES])
def encode(request, hermitian, monkeypatch):
    monkeypatch.setattr(reading, "BLOCK_BYTES", request.param)

    def run(name, content):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return hermitian(f"encode {CODE} -o out.bin", name)

    return run


def messages():
    data = Path("out.bin").read_bytes()
    return [list(data[at : at + 4]) for at in range(0, len(data), 64)]


@pytest.mark.parametrize("name", SAME)
def test_gives_the_same_as_a_clean_file(encode, name):
    assert encode(name, SAME[name]) == (0, "", "")
    assert messages() == MESSAGES


@pytest.mark.parametrize("name", HEADED)
def test_a_heading_is_skipped_with_a_notice(encode, name):
    done = encode(name, HEADED[name])
    assert (done.status, messages()) == (0, MESSAGES)
    assert "line 1: skipped the heading" in done.err


@pytest.mark.parametrize("name", WRONG)
def test_is_refused_with_its_place_and_cause(encode, name):
    content, *phrases = WRONG[name]
    done = encode(name, content)
    assert done.refused(name, *phrases), done
    assert [path.name for path in Path().iterdir()] == [name]


GAPS = [" ", "\t", ", ", ";", "\n", "\r\n", ",\n", " // 5\n", " /* 5\n5 */ ", "\n# 5\n", " " * 99]
SPELLINGS = ["{:x}", "{:X}", "0x{:x}", "{:04x}", '"{:x}"']


@settings(
    max_examples=40,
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
def test_any_spelling(encode, cells):
    text = "".join(spelling.format(value) + gap for value, spelling, gap in cells)
    assert encode("any.hex", f"0\n0 0 0\n{text}").status == 0
    assert [symbol for message in messages()[1:] for symbol in message] == [c[0] for c in cells]
