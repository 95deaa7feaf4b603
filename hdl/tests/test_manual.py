"""The example of docs/blocks.md does what the page says."""

import random
import re
import runpy
from pathlib import Path

import pytest

from hdl.tests.rig import Rig

PAGE = (Path(__file__).parents[2] / "docs/blocks.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))


@pytest.fixture
def peak(tmp_path):
    (tmp_path / "peak.py").write_text(EXAMPLES["python"], "utf-8")
    return runpy.run_path(str(tmp_path / "peak.py"))["peak"]


def test_it_keeps_the_largest_whenever_its_arguments_arrive(peak):
    rig, rng, seen = Rig(2), random.Random(1), []
    x, valid, restart = rig.input(4, time=1), rig.input(time=0), rig.input(time=3)
    for clock in range(60):
        value, is_valid, restarts = rng.randrange(16), rng.random() < 0.5, clock % 6 == 0
        seen = [value] if restarts else seen + [value] * is_valid
        rig.drive(clock, (x, value), (valid, is_valid), (restart, restarts))
        rig.expect_bits(clock, max(seen))
    rig.check(peak(rig.pipe, x, valid, restart))


def test_its_verilog_has_the_lines_shown(peak):
    rig = Rig(2, flat=False)
    inputs = rig.input(4, name="x"), rig.input(name="valid"), rig.input(name="restart")
    lines = {line.strip() for line in rig.verilog(peak(rig.pipe, *inputs)).splitlines()}
    assert set(EXAMPLES["verilog"].splitlines()) <= lines
