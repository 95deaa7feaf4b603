"""Memory files: what `$readmemh` loads, Xilinx's `.coe` and Intel's `.mif`."""

import random
from pathlib import Path

import pytest

from hermitian_cli.files import memory

SYMBOLS = [1, 10, 15, 0, 2, 3, 11, 4]
COE = "memory_initialization_radix={};\nmemory_initialization_vector={}"


def mif_file(content, settings="DEPTH=8; WIDTH=4;"):
    return f"{settings}\nCONTENT BEGIN\n{content}\nEND;\n"


SAME = {
    "binary.coe": COE.format(2, "\n1,\n1010,\n1111,\n0,\n10,\n0011,\n1011,\n100;"),
    "spaces.coe": COE.format(16, " 1 A f\n00 2 3 b 4 ;\n").upper().encode("utf-16"),
    "comments.coe": "; radix=2;\n" + COE.format("10; 5 5", "1, 10, 15, 0,\r\n2, 3, 11, 4; 5, 5\n;"),
    "filter.coe": "Radix = 16;\nCoefData = 1,a,f,0,2,3,b,4;\n",
    "open end.coe": COE.format(16, "\n1, \na, f, 0, 2, 3, b,\r\n4\r\n\r\n"),
    "hex by default.mif": mif_file("0 : 1 A f 0;\n4:2 3 b 4;").lower(),
    "any order.mif": mif_file("7 : 4; 2 : F 0 2 3 B; 1 : 5; 0 : 1; 1 : A;"),
    "ranges.mif": mif_file("[0..7] : 3 0; [ 0 .. 2 ] : 1 A F; 4 : 2 3; [6..7]: B 4;"),
    "comments.mif": "% a -- b\n5 % -- 5%\n" + mif_file("0 : 1 A %5% F 0--5;\n2 3 B 4;"),
    "signed.mif": mif_file("0 : 1 -6 -1 0 2 3 11 4;", "WIDTH=4; DEPTH=8; DATA_RADIX=DEC;"),
    "octal.mif": mif_file(
        "0 : 1 12 17 0; 100 : 2 3 13 4;", "DEPTH=8; WIDTH=8; ADDRESS_RADIX=BIN; DATA_RADIX=OCT;"
    ),
}
WRONG = {
    "radix.coe": (COE.format(8, "1,2,3,0;"), "line 1", "2, 10 or 16"),
    "digit.coe": (COE.format(2, "1,\n2,1,0;"), "line 3", "radix 2", "'2'"),
    "field.coe": (COE.format(16, "1,10,3,0;"), "line 2", "outside the field"),
    "empty.coe": (COE.format(16, "1,,2,3,0;"), "line 2", "','"),
    "cut short.coe": (COE.format(16, "1,2,3"), "3 symbols of 4"),
    "run on.coe": (COE.format(16, "1,2,3,0\nwidth=4;"), "line 3", "'width'"),
    "setting.coe": ("Name = fir;\n" + COE.format(16, "1,2,3,0;"), "line 1", "'Name'"),
    "no radix.coe": (
        "memory_initialization_vector=1,2,3,0;",
        "expected memory_initialization_radix",
    ),
    "no data.coe": ("memory_initialization_radix=2;", "expected memory_initialization_vector"),
    "beyond.mif": (mif_file("8 : 1;"), "line 3", "DEPTH = 8"),
    "runs over.mif": (mif_file("6 : 1 2 3;"), "line 3", "end of DEPTH"),
    "full range.mif": (mif_file("[0..1] : 1 2 3;"), "line 3", "end of the range"),
    "backwards.mif": (mif_file("[3..1] : 1;"), "line 3", "addresses from 3"),
    "width.mif": (mif_file("[0..7] : 4;", "DEPTH=8; WIDTH=2;"), "line 3", "WIDTH = 2"),
    "field.mif": (mif_file("[0..7] : 10;", "DEPTH=8; WIDTH=8;"), "line 3", "outside the field"),
    "unsigned.mif": (mif_file("0 : -1;", "DEPTH=8; WIDTH=4; DATA_RADIX=UNS;"), "line 3", "'-1'"),
    "deep.mif": (mif_file("0 : 1;", "DEPTH=99999999999; WIDTH=4;"), "67,108,864"),
    "no depth.mif": (mif_file("0 : 1;", "WIDTH=4;"), "DEPTH and WIDTH"),
    "cut short.mif": (mif_file("0 : 1 2 3 0;")[:-5], "'END'"),
    "joined.mif": (mif_file("[0..7] : 1;") * 2, "line 5", "after END"),
    "open.mif": (mif_file("% 0 : 1;"), "line 3", "never closed"),
    "only bits.mif": ("0001\n0010\n0011\n0000\n", "line 1", "Intel's"),
}


@pytest.mark.parametrize("name", SAME)
def test_a_vendor_file_is_read(read, name):
    assert read(name, SAME[name]) == ((0, "", ""), SYMBOLS)


@pytest.mark.parametrize("name", WRONG)
@pytest.mark.slow
def test_a_faulty_vendor_file_is_refused(read, name):
    content, *phrases = WRONG[name]
    done, _ = read(name, content)
    assert done.refused(name, *phrases), done


def test_a_coe_that_ends_with_a_comma_is_in_doubt(read):
    done, symbols = read("a.coe", COE.format(16, "1,a,f,0,\n"))
    assert (symbols, done.status, "may have been cut short" in done.err) == (SYMBOLS[:4], 3, True)


@pytest.mark.parametrize("rest", ["2,3,b,4;", "memory_initialization_vector=2,3,b,4;", "Width = 4"])
def test_a_coe_that_goes_on_after_its_vector_is_in_doubt(read, rest):
    done, symbols = read("a.coe", COE.format(16, f"1,a,f,0;\n{rest}"))
    assert (symbols, done.status, "line 3: ignored what" in done.err) == (SYMBOLS[:4], 3, True)


def test_addresses_that_a_mif_leaves_out_are_zero(read):
    done, symbols = read("a.mif", mif_file("2 : 4 5 6;"))
    assert symbols == [0, 0, 4, 5, 6, 0, 0, 0]
    assert "5 of the 8 addresses" in done.err


def test_a_long_range_keeps_its_pattern(read, monkeypatch):
    monkeypatch.setattr(memory, "CHUNK", 4)
    content = mif_file("0 : 9 9 9 9 9 9; [2..b] : 1 2 3;", "DEPTH=12; WIDTH=4;")
    assert read("a.mif", content).symbols == [9, 9, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1]


def test_the_format_option_decides(read):
    assert read("a.coe", "1 a f 0", "--format hex").symbols == SYMBOLS[:4]
    assert read("a.hex", SAME["binary.coe"], "--format coe").symbols == SYMBOLS


def test_vendor_files_are_written(hermitian):
    Path("in.hex").write_text("1 2 3 0\n")
    for name in ("a.coe", "a.mif"):
        assert hermitian(f"encode --q 2 --m 4 in.hex -o {name}") == (0, "", "")
        assert hermitian(f"extract --q 2 --m 4 {name} -o back.dec") == (0, "", "")
        assert Path("back.dec").read_text() == "1 2 3 0\n"
        assert hermitian(f"check --q 2 --m 4 {name} --syndromes").out == "0 0 0 0\n"
    assert Path("a.coe").read_text() == COE.format(16, "\n1,\n2,\n3,\n0,\n0,\n3,\n3,\n0;\n")
    assert Path("a.mif").read_text() == (
        "DEPTH = 8;\nWIDTH = 2;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\nBEGIN\n"
        "0 : 1;\n1 : 2;\n2 : 3;\n3 : 0;\n4 : 0;\n5 : 3;\n6 : 3;\n7 : 0;\nEND;\n"
    )


@pytest.mark.parametrize("name", ["a.coe", "a.mif"])
@pytest.mark.slow
def test_a_vendor_file_of_many_batches(hermitian, monkeypatch, name):
    monkeypatch.setattr("hermitian_cli.files.converting.BATCH_SYMBOLS", 4096)
    data = random.Random(1).randbytes(17 * 3584)
    Path("in.bin").write_bytes(data)
    assert hermitian(f"encode --q 16 --k 3584 in.bin -o {name}") == (0, "", "")
    assert hermitian(f"extract --q 16 --k 3584 {name} -o back.bin") == (0, "", "")
    assert Path("back.bin").read_bytes() == data


def test_a_memory_file_is_read_as_icarus_reads_it(read, tool):
    rng = random.Random(1)
    gaps = [" ", "\t\t", "\f", "\n", "\r\n", "\t \t", "/* 5\n@5 */", "// 5\n", "/**/"]
    spellings = ["{:x}", "0_{:X}", "{:x}_", "_{:x}", "0__{:x}"]
    starts = [*range(0, 64, 4), 3, 30, 31]
    rng.shuffle(starts)
    text = "@3f 7" + "".join(
        f"@{start:x} "
        + "".join(
            rng.choice(spellings).format(rng.randrange(16)) + rng.choice(gaps) for _ in "1234"
        )
        for start in starts
    )
    done, symbols = read("a.mem", text)
    Path("load.v").write_text(
        'module load; reg [7:0] m [0:63]; integer i; initial begin $readmemh("a.mem", m);\n'
        'for (i = 0; i < 64; i = i + 1) $display("%0d", m[i]); end endmodule\n'
    )
    assert tool("iverilog -o sim load.v").status == 0
    assert (done.err, symbols) == ("", list(map(int, tool("vvp sim").out.split())))


def test_an_address_can_replace_earlier_symbols(read):
    assert read("a.mem", "1 5 5 0\n2 3 b 4\n@1 a f\n@99\n") == ((0, "", ""), SYMBOLS)


def test_past_the_limit_addresses_must_be_in_order(read, monkeypatch):
    monkeypatch.setattr(memory, "MAX_DEPTH", 4)
    assert read("a.mem", "@0 1 a f 0 2 3\n@0 1 a\n").done.refused("line 2", "goes back")
    assert read("a.mem", "@2 f 0\n@0 1 a\n@4 2 3\n@6 b 4\n").symbols == SYMBOLS
