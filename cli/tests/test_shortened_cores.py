"""Every command on hardware takes `--n`. The regression's and the proof's own tests have more."""

import json
import re
from pathlib import Path

import pytest

from hermitian_hdl import BARE_CORES

pytestmark = pytest.mark.slow

SHORT = "--q 2 --m 4 --n 6"


def test_a_dropped_column_takes_no_clock(hermitian):
    cores = json.loads(hermitian("info --q 16 --n 4080 --k 3840 --json").out)["cores"]
    assert cores.pop("decoder")["beats_in"] == 4080
    wanted = {core: 255 if "parallel" in core else 4080 for core in BARE_CORES.keys() - {"decoder"}}
    assert {core: facts["clocks_per_word"] for core, facts in cores.items()} == wanted


def test_the_export_describes_the_shortened_word(hermitian):
    assert hermitian("export --q 4 --m 23 --n 28 -o ip").status == 0
    manifest = json.loads(Path("ip/hermitian_serial_28_10.json").read_text())
    assert (manifest["beats_in"], manifest["beats_out"]) == (10, 28)
    assert "(column + 9)" in manifest["symbol_order"]["columns"]
    assert "4 rows and 7 columns" in Path("ip/README.md").read_text()


def test_waves_and_mutate(hermitian):
    assert hermitian(f"waves {SHORT} --core syndrome --name core -o out").status == 0
    assert Path("out/core.vcd").exists()
    report = json.loads(hermitian(f"mutate {SHORT} --faults 2 --jobs 1 --test framing --json").out)
    assert (report["name"], report["caught"] + report["equivalent"]) == ("hermitian_serial_6_2", 2)


def test_synth_counts_the_shorter_message(hermitian):
    report = json.loads(hermitian(f"synth {SHORT} --target ice40 --seeds 1 --json").out)
    assert report["throughput_mbps"] == pytest.approx(report["clock_mhz"] * 2 * 2 / 6, rel=0.01)


def test_a_core_of_another_length_fails_and_its_trace_keeps_the_length(hermitian):
    assert hermitian("export --q 2 --m 4 --name full -o .").status == 0
    done = hermitian(f"prove {SHORT} --verilog full.v --name full")
    assert (done.status, "--q 2 --n 6 --m 4" in done.out) == (1, True)
    trace = re.search("trace: (.*)", done.out)[1]
    assert hermitian(f"regress --q 2 --m 4 --replay {trace}").refused("another")
