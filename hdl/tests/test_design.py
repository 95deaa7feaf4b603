import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import hermitian_hdl
from hermitian import HermitianCode
from hermitian_hdl import CORES, Design

CODE = HermitianCode(4, m=23)


def test_verilog_is_the_same_in_another_process_and_order():
    here = [Design(CODE, core).verilog for core in CORES]
    script = (
        "from hermitian import *; from hermitian_hdl import *\n"
        "print(*[Design(HermitianCode(4, m=23), c).verilog for c in [*CORES][::-1]][::-1], end='')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    there = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert there == " ".join(here)


def test_no_block_carries_its_own_verilog():
    sources = list(Path(hermitian_hdl.__file__).parent.rglob("*.py"))
    assert len(sources) > 20
    assert [path for path in sources if "verilog_code" in path.read_text("utf-8")] == []


@pytest.mark.parametrize("module", "abcd")
def test_signals_are_named_after_the_papers_modules(module):
    assert re.search(rf"^reg .*\bmodule_{module}_\w+;", Design(CODE).verilog, re.MULTILINE)


@pytest.mark.parametrize("q", [2, 4, 8, 16, 32])
def test_manifests_keep_the_rates_and_latencies_of_the_ports(q):
    code = HermitianCode(q, k=q**3 - q**3 // 8)
    n, k, columns = code.n, code.k, q * q
    promised = {
        "serial": (1, k, n, n, 3 * q + 8),
        "compact": (1, k, n, n, 3 * q + 8),
        "parallel": (q, -(-k // q), columns, columns, 2 * q + 8),
        "syndrome": (1, n, n - k, n, n + q + 7),
        "syndrome-parallel": (q, columns, code.row_checks[0], columns, columns + 11),
    }
    for core, (*shape, longest) in promised.items():
        manifest = Design(code, core).manifest
        assert [
            manifest[key] for key in ("lanes", "beats_in", "beats_out", "clocks_per_word")
        ] == shape
        assert manifest["latency"] <= longest
