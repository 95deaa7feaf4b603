"""Decoders with faults that random errors and random resets do not show."""

import re
from functools import cache
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.regression.plan import Plan
from hermitian_regress.regression.planning import Request, fill

pytestmark = pytest.mark.slow

FEW_SYNDROMES = (r"(assign nonzero = \(\w+) != \w+\)", r"\1[2:0] != 0)")
NO_WEIGHTS = (r"(assign weight = )\{ZEROS\d+, voter_weight\}", r"\1|voter_weight")


def no_reset(name):
    """The register is cleared only on the first clock, so that no X gives it away."""
    declared = rf"(reg (?:\[\d+:0\] )?{name});((?:(?!endmodule).)*?set_{name}\s+if \()rst == 1'b1"
    return declared, r"\1 = 0; reg awake = 0; always @(posedge clk) awake <= 1;\g<2>!awake"


@cache
def decoder(q, m, unroll):
    return Design(HermitianCode(q, m=m), "decoder", "dut", unroll=unroll).verilog


@pytest.fixture
def regress(hermitian):
    def run(q, m, fault, options, unroll=1):
        text, count = re.subn(*fault, decoder(q, m, unroll), count=1, flags=re.S)
        assert count == 1
        Path("dut.v").write_text(text)
        design = f"--q {q} --m {m} --core decoder --unroll {unroll} --name dut --verilog dut.v"
        return hermitian(f"regress {design} --shrink 0 --jobs 1 {options}")

    return run


@pytest.mark.long
@pytest.mark.parametrize("test", ["hard_words", "lone_syndromes", "long_run"])
def test_one_that_tests_only_some_syndromes(regress, test):
    assert regress(4, 23, FEW_SYNDROMES, f"--test {test}").status == 1


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_one_that_gives_each_track_one_vote(regress, seed):
    done = regress(4, 23, NO_WEIGHTS, f"--test hard_words --seed {seed}")
    assert "m_axis_tuser expected" in done.out


@pytest.mark.long
def test_one_that_overlooks_a_syndrome(regress):
    done = regress(2, 4, (FEW_SYNDROMES[0], r"\1[1:0] != 0)"), "--test lone_syndromes")
    assert "m_axis_tuser expected 0x1, seen 0x0" in done.out


def test_one_that_lacks_a_reset_which_only_a_clean_word_shows(regress):
    done = regress(2, 4, no_reset("so_far"), "--test early_resets")
    assert "the flag of damage is 1, where the model has 0" in done.out


def test_one_that_lacks_a_reset_which_matters_on_one_clock(regress):
    done = regress(2, 4, no_reset("delivery_begins_next"), "--test reset_each_clock")
    assert "just after a reset; --replay can play reset_each_clock.json" in done.out
    trace = "build/regress/cases/decoder-8-4-long_run/reset_each_clock.json"
    again = regress(2, 4, no_reset("delivery_begins_next"), f"--replay {trace} -o again")
    assert again.status == 1


@pytest.mark.long
@pytest.mark.parametrize("register", ["is_due", "at_end"])
def test_one_that_lacks_a_reset_which_only_another_frame_shows(regress, register):
    done = regress(4, 23, no_reset(register), "--test reset_each_clock")
    assert (done.status, "just after a reset" in done.out) == (1, True)
    trace = "build/regress/cases/decoder-64-46-long_run/reset_each_clock.json"
    assert regress(4, 23, no_reset(register), f"--replay {trace} -o again").status == 1


@pytest.mark.parametrize("code", [None, *(HermitianCode(q, distance=7) for q in (2, 4, 8, 16, 32))])
def test_every_default_run_has_a_word_that_must_fail(code):
    plan = Plan([], "")
    fill(plan, Request(code, "decoder"))
    assert all("failing_word" in case.tests for case in plan.cases if case.top == "core")
