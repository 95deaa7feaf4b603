"""`info`, `encode`, `extract` and `check`, and what every command does with bad parameters."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_cli.commands import SUMMARIES


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("info --q 6 --m 4", "6"),
        ("info --q 64 --m 4", "32"),
        ("info --q 256 --k 100", "the field is GF(q^2)"),
        ("info --q 4 --m 75", "74"),
        ("info --q 4 --k 0", "from 1 to 63"),
        ("info --q 4 --distance 65", "from 2 to 64"),
        ("info --q 4 --row-checks 3,4,2,1", "never increase"),
        ("info --q 4 --row-checks 3,x", "a list like"),
        ("info --q 4 --m 23 --poly 21", "reducible"),
        ("info --q 4 --m 23 --k 4", "not allowed with"),
        ("info --q 4", "--row-checks"),
        ("export --q 3 --m 4 -o out", "q = 2, 4, 8, 16 or 32"),
        ("export --q 2 --m 4 --core fast -o out", "'fast'"),
        ("export --q 2 --m 4 --name 2fast -o out", "identifier"),
        ("export --q 2 --m 4 --name 'a; endmodule' -o out", "identifier"),
        ("export --q 2 --m 4 --name ../up -o out", "identifier"),
        ("export --q 2 --m 4 --name logic -o out", "keyword"),
        ("export --q 2 --m 4 --name clk -o out", "must differ from the core's ports"),
        ("regress --q 2 --m 4 --name rst --core serial", "must differ from the core's ports"),
        ("regress --q 2", "a code needs"),
        ("regress --shard 3/2", "I/N"),
        ("regress --shard 1/100001", "at most 100,000"),
        ("regress --codewords 10000001", "1 to 10,000,000"),
        ("regress --jobs 4097", "1 to 4,096"),
        ("regress --timeout 1e10", "at most 1,000,000,000"),
        ("regress --timeout nan", "seconds"),
        pytest.param(f"regress --seed {10**100}", "100 digits", id="seed"),
        ("mutate --q 2 --m 4 --faults 100001", "1 to 100,000"),
        ("synth --q 2 --m 4 --target ice40 --seeds 1001", "1 to 1,000"),
        ("info --q 4 --m 23 --poly x^99999999999+1", "degree"),
        ("regress --test nothing", "'nothing'"),
        ("regress --q 2 --m 4 --verilog none.v", "none.v"),
        ("mutate --q 16 --m 631", "q up to 8"),
        ("encode --q 2 --m 4 none.hex", "none.hex"),
        ("encode --q 2 --m 4 -", "--format"),
        ("encode --q 2 --m 4 in.txt", "--format"),
        ("", "COMMAND"),
    ],
)
@pytest.mark.slow
def test_bad_parameters_get_one_line(hermitian, line, phrase):
    done = hermitian(line)
    assert done.refused(phrase), done
    assert (done.out, done.err.count("\n"), os.listdir()) == ("", 1, [])


def test_help_loads_neither_galois_nor_another_command():
    script = (
        "import sys, contextlib; from hermitian_cli.main import main\n"
        "for line in sys.argv[1:]:\n"
        "    with contextlib.suppress(SystemExit): main(line.split())\n"
        "    print(*sys.modules, file=sys.stderr)"
    )
    lines = ["--version", "--help", *(f"{name} --help" for name in SUMMARIES)]
    done = subprocess.run(
        [sys.executable, "-c", script, *lines], capture_output=True, text=True, check=True
    )
    loaded = dict(zip(lines, map(str.split, done.stderr.splitlines()), strict=True))
    assert "--pad" in done.stdout
    assert "hermitian_cli.commands.info" not in loaded["--help"]
    assert "hermitian_cli.commands.decode" not in loaded["encode --help"]
    assert "hermitian_cli.commands.decode" in loaded["decode --help"]
    assert "galois" not in loaded[lines[-1]]


def test_info(hermitian):
    facts = json.loads(hermitian("info --q 2 --m 4 --json").out)
    keys = ("n", "k", "d", "row_checks", "info_positions")
    assert [facts[key] for key in keys] == [8, 4, 4, [3, 1], [0, 1, 2, 4]]
    text = hermitian("info --q 4 --distance 5").out
    assert all(each in text for each in ("[64, 56, 5]", "0.8750", "row  3  ............PPPP"))
    assert "no cores for odd q" in hermitian("info --q 3 --m 9").out


def test_encode_check_and_extract(hermitian):
    Path("in.hex").write_text("1 2 3 0\n0 0 0 0\n")
    assert hermitian("encode --q 2 --m 4 in.hex") == (0, "1 2 3 0 0 3 3 0\n0 0 0 0 0 0 0 0\n", "")
    assert hermitian("encode --q 2 --m 4 in.hex -o words.bin").status == 0
    assert Path("words.bin").read_bytes() == bytes([1, 2, 3, 0, 0, 3, 3, 0, *[0] * 8])
    assert hermitian("check --q 2 --m 4 words.bin") == (0, "2 checked, all codewords\n", "")
    assert hermitian("extract --q 2 --m 4 words.bin -o back.csv").status == 0
    assert Path("back.csv").read_text() == "1,2,3,0\n0,0,0,0\n"


def test_check_names_the_bad_word(hermitian):
    """An error of 1 at the point (1, 2) gives the syndromes 1, y, x and x²."""
    Path("in.hex").write_text("1 2 3 0 0 3 3 0\n\n0 2 3 0 0 3 3 0\n")
    verdict = "word 1 (line 3) is not a codeword\n2 checked, 1 with errors\n"
    assert hermitian("check --q 2 --m 4 in.hex") == (1, verdict, "")
    assert hermitian("check --q 2 --m 4 in.hex --syndromes") == (1, "0 0 0 0\n1 2 1 1\n", verdict)


def test_extract_counts_the_damaged_words(hermitian):
    Path("in.hex").write_text("1 2 3 0 0 3 3 0\n")
    assert hermitian("extract --q 2 --m 4 in.hex") == (0, "1 2 3 0\n", "")
    Path("in.hex").write_text("1 2 3 0 0 3 3 0\n" + "0 2 3 0 0 3 3 0\n" * 99)
    status, out, err = hermitian("extract --q 2 --m 4 in.hex")
    assert (status, out) == (3, "1 2 3 0\n" + "0 2 3 0\n" * 99)
    assert (
        err == "hermitian: in.hex: 99 of 100 words are not codewords; `decode` may correct them\n"
    )


def test_pad(hermitian):
    Path("in.hex").write_text("1 2 3")
    assert hermitian("encode --q 2 --m 4 in.hex").refused("3 symbols of 4", "--pad")
    assert hermitian("encode --q 2 --m 4 in.hex --pad").out == "1 2 3 0 0 3 3 0\n"


def test_wide_symbols_take_two_bytes_low_first(hermitian):
    Path("in.dec").write_text("258 1023")
    assert hermitian("encode --q 32 --k 30720 in.dec --pad -o word.bin").status == 0
    data = Path("word.bin").read_bytes()
    assert (data[:4], len(data)) == (b"\x02\x01\xff\x03", 2 * 32768)
    assert hermitian("check --q 32 --k 30720 word.bin").status == 0
    Path("word.bin").write_bytes(data[:-1])
    assert hermitian("check --q 32 --k 30720 word.bin").refused("middle of a 2-byte symbol")


def test_icarus_reads_our_hex_and_we_read_its(hermitian, tool):
    word = HermitianCode(8, m=91).encode([at % 64 for at in range(448)]).tolist()
    Path("in.bin").write_bytes(bytes(at % 64 for at in range(448)))
    assert hermitian("encode --q 8 --m 91 in.bin -o word.hex").status == 0
    Path("copy.v").write_text(
        'module copy; reg [5:0] m [0:511]; initial begin $readmemh("word.hex", m);\n'
        '$writememh("copy.mem", m); $display("%0d", m[511]); end endmodule\n'
    )
    assert tool("iverilog -o sim copy.v").status == 0
    assert tool("vvp sim").out == f"{word[-1]}\n"
    assert hermitian("extract --q 8 --m 91 copy.mem -o back.bin").status == 0
    assert Path("back.bin").read_bytes() == Path("in.bin").read_bytes()
