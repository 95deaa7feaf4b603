"""What users stored with a release still opens.

`stored/1` was written by commit fbb13d4, and `stored/2` by 0167883. Only the name of the run's
folder in the shards differs.
"""

import json
import pickle
import shutil
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_interface import from_manifest

pytestmark = pytest.mark.slow

CODE = "--q 4 --m 23"
SHORTENED = "--q 4 --n 32 --distance 8"
STORED = Path(__file__).parent / "stored"


@pytest.fixture
def first(tmp_path):
    shutil.copytree(STORED / "1", tmp_path, dirs_exist_ok=True)


@pytest.fixture
def second(tmp_path):
    shutil.copytree(STORED / "2", tmp_path, dirs_exist_ok=True)


def within(old, new):
    """Whether the new JSON has every entry of the old."""
    if isinstance(old, dict):
        return all(key in new and within(old[key], new[key]) for key in old)
    return old == new


@pytest.mark.parametrize("name", ["words.hex", "words.csv", "words.dec", "words.bin"])
def test_codewords(first, hermitian, name):
    assert hermitian(f"check {CODE} {name}") == (0, "2 checked, all codewords\n", "")
    assert hermitian(f"extract {CODE} {name} -o back.hex") == (0, "", "")
    assert Path("back.hex").read_text() == Path("messages.hex").read_text()
    assert hermitian(f"encode {CODE} messages.hex -o new_{name}") == (0, "", "")
    assert Path(f"new_{name}").read_bytes() == Path(name).read_bytes()


def test_pickled_codes(first, tmp_path):
    assert pickle.loads((tmp_path / "codes.pickle").read_bytes()) == [
        HermitianCode(4, m=23),
        HermitianCode(3, distance=5),
        HermitianCode(4, row_checks=(9, 4, 4, 0), poly=25),
    ]


def test_a_manifest_keeps_every_entry(first, tmp_path):
    design = Design(HermitianCode(2, m=4), "syndrome-parallel", "checker1")
    old = json.loads((tmp_path / "export" / "checker1.json").read_text())
    assert within(old, json.loads(json.dumps(design.manifest)))


def test_an_export_folder_is_checked_and_replaced(first, hermitian):
    design = "--q 2 --m 4 --core syndrome-parallel --name checker1"
    assert "\nPASS: " in hermitian(f"prove {design} --verilog export/checker1.v").out
    assert hermitian(f"export {design} -o export").status == 0


def test_a_trace(first, hermitian):
    assert hermitian("regress --q 2 --m 4 --core parallel --replay trace.json").status == 0


def test_shards(first, hermitian):
    done = hermitian("merge shard1 shard2 -o all")
    assert done.out.splitlines()[-1] == "PASS: 2 tests, seed 1"


@pytest.mark.parametrize("name", ["words.coe", "words.mif"])
def test_memory_files(second, hermitian, name):
    assert hermitian(f"extract {SHORTENED} {name} -o back.hex") == (0, "", "")
    assert Path("back.hex").read_text() == Path("messages.hex").read_text()
    assert hermitian(f"encode {SHORTENED} messages.hex -o new_{name}") == (0, "", "")
    assert Path(f"new_{name}").read_bytes() == Path(name).read_bytes()


def test_erasures(second, hermitian):
    done = hermitian(f"decode {SHORTENED} received.bin --erasures erased.txt -o back.hex")
    assert done == (0, "", "hermitian: corrected 1 symbol and filled 11 erasures in 2 of 2 words\n")
    assert Path("back.hex").read_text() == Path("messages.hex").read_text()


def test_a_decoders_manifest(second, tmp_path):
    """Its times are upper bounds, which hold for the decoder that it came with."""
    old = json.loads((tmp_path / "decoder1.json").read_text())
    design = Design(HermitianCode(2, k=1), "decoder", "decoder1", unroll=2)
    new = json.loads(json.dumps(design.manifest))
    assert from_manifest(old) == design.interface
    times = {name: new[name] for name in ("clocks_per_word", "latency", "empty_latency")}
    assert within(old | times | {"generator": new["generator"]}, new)


def test_a_trace_with_a_trace_before_its_reset(second, hermitian, sabotaged):
    """It fails only if the earlier trace is played, stalls and all."""
    extra = """reg stalled = 0, hurt = 0; always @(posedge clk) begin
        stalled <= !rst && (stalled || m_axis_tvalid === 1 && !m_axis_tready);
        if (rst) hurt <= stalled; end"""
    chosen = sabotaged(extra=extra, m_axis_tdata="own_m_axis_tdata ^ (hurt && beat == 2)")
    done = hermitian(f"regress {chosen} --replay trace.json --shrink 0")
    assert (done.status, "row 0, column 1: m_axis_tdata expected 0x0" in done.out) == (1, True)


def test_shards_of_a_decoder(second, hermitian):
    done = hermitian("merge shard1 shard2 -o all")
    assert done.out.splitlines()[-1] == "PASS: 2 tests, seed 1"
    merged = json.loads(Path("all/results.json").read_text())["cases"]
    for shard, new in zip(("shard1", "shard2"), merged, strict=True):
        (old,) = json.loads(Path(shard, "results.json").read_text())["cases"]
        assert within(old["case"], new["case"])
        assert within(*old["outcomes"], *new["outcomes"])
