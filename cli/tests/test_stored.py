"""What users stored with a release still opens.

`stored/1` was written by commit fbb13d4. Only the name of the run's folder in the shards differs.
"""

import json
import pickle
import shutil
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design

pytestmark = pytest.mark.slow

CODE = "--q 4 --m 23"


@pytest.fixture(autouse=True)
def stored(tmp_path):
    shutil.copytree(Path(__file__).parent / "stored" / "1", tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["words.hex", "words.csv", "words.dec", "words.bin"])
def test_codewords(hermitian, name):
    assert hermitian(f"check {CODE} {name}") == (0, "2 checked, all codewords\n", "")
    assert hermitian(f"extract {CODE} {name} -o back.hex") == (0, "", "")
    assert Path("back.hex").read_text() == Path("messages.hex").read_text()
    assert hermitian(f"encode {CODE} messages.hex -o new_{name}") == (0, "", "")
    assert Path(f"new_{name}").read_bytes() == Path(name).read_bytes()


def test_pickled_codes(tmp_path):
    assert pickle.loads((tmp_path / "codes.pickle").read_bytes()) == [
        HermitianCode(4, m=23),
        HermitianCode(3, distance=5),
        HermitianCode(4, row_checks=(9, 4, 4, 0), poly=25),
    ]


def test_a_manifest_keeps_every_entry(tmp_path):
    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(old[key], new[key]) for key in old)
        return old == new

    design = Design(HermitianCode(2, m=4), "syndrome-parallel", "checker1")
    old = json.loads((tmp_path / "export" / "checker1.json").read_text())
    assert within(old, json.loads(json.dumps(design.manifest)))


def test_an_export_folder_is_checked_and_replaced(hermitian):
    design = "--q 2 --m 4 --core syndrome-parallel --name checker1"
    assert "\nPASS: " in hermitian(f"prove {design} --verilog export/checker1.v").out
    assert hermitian(f"export {design} -o export").status == 0


def test_a_trace(hermitian):
    assert hermitian("regress --q 2 --m 4 --core parallel --replay trace.json").status == 0


def test_shards(hermitian):
    done = hermitian("merge shard1 shard2 -o all")
    assert done.out.splitlines()[-1] == "PASS: 2 tests, seed 1"
