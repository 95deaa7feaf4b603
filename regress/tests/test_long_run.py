"""The test `long_run`, on a good decoder and on broken ones."""

import re
from pathlib import Path

import numpy as np
import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress import long_run_words
from hermitian_regress.long_run import LongRun
from hermitian_tools.tools import ToolError

pytestmark = pytest.mark.slow

WORDS = "reg [15:0] n = 0; always @(posedge clk) n <= n + (m_axis_tvalid && m_axis_tready);"
MODE = 'integer mode; initial if (!$value$plusargs("mode=%d", mode)) mode = 0;'


def test_thousands_of_words(hermitian):
    done = hermitian("regress --q 4 --m 23 --core decoder --reset async-low --test long_run")
    assert done.status == 0, done.out
    assert int(re.search(r"-long_run +1/1 +(\d+)", done.out)[1]) > 3000


def test_each_bit_of_each_syndrome_comes_alone_after_the_last_reset(monkeypatch):
    monkeypatch.setattr(long_run_words, "_MOST_WORDS", 24)
    code = HermitianCode(4, m=23)
    frames = [*long_run_words.frames(Design(code, "decoder"), 1)][24:]
    assert all(frame.reset_at is None for frame in frames)
    syndromes = (code.field([frame.symbols for frame in frames])[:, None] * code.H).sum(axis=2)
    alone = [row for bit in range(4) for row in (np.eye(18, dtype=int) << bit).tolist()]
    assert all(row in syndromes.tolist() for row in alone)


@pytest.mark.long
def test_one_overlooked_bit_of_a_syndrome_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(long_run_words, "_MOST_WORDS", 24)
    design = Design(HermitianCode(4, m=23), "decoder", "dut")
    assert design.verilog.count("(sums[15:12] != ") == 1
    (tmp_path / "dut.v").write_text(design.verilog.replace("(sums[15:12] != ", "(sums[15:13] != "))
    test = LongRun(design, 1)
    assert (
        "is wrong at beat 0" in test.play(tmp_path, test.build(tmp_path, ["dut.v"])).outcome.failure
    )


def test_each_kind_of_failure_is_caught(sabotaged, tmp_path, monkeypatch):
    monkeypatch.setattr(long_run_words, "_MOST_WORDS", 600)
    sabotaged(
        "decoder",
        WORDS + MODE,
        m_axis_tdata="own_m_axis_tdata ^ (mode == 1 && n == 900)",
        m_axis_tvalid="mode == 2 && n > 900 ? 0 : own_m_axis_tvalid || mode == 3 && n > 900",
        s_axis_tready="own_s_axis_tready && !(mode == 4 && n > 900)",
        s_axis_tvalid="s_axis_tvalid && !(mode == 4 && n > 900)",
    )
    test = LongRun(Design(HermitianCode(2, m=4), "decoder", "dut"), 1)
    command = test.build(tmp_path, ["dut.v"])
    failures = [test.play(tmp_path, [*command, f"+mode={n}"]).outcome.failure for n in range(5)]
    assert failures[0] is None
    wanted = ("is wrong at beat", "hang: word", "wrong|no word was due", "hang: word")
    assert all(map(re.search, wanted, failures[1:])), failures
    assert len(Path(tmp_path, "word.hex").read_text().split()) == 8


def test_a_missing_verilator_is_named(hermitian, monkeypatch):
    def missing():
        raise ToolError("Verilator is not installed")

    monkeypatch.setattr("hermitian_regress.verilator.package_root", missing)
    run = "regress --q 2 --m 4 --core decoder --test long_run"
    assert hermitian(run).refused("Verilator is not installed")
    assert "Verilator is not installed" in hermitian(f"{run} --test back_to_back").out
