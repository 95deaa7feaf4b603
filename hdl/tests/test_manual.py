"""The examples of docs/architecture.md do what the page says."""

import random
import re
import runpy
from pathlib import Path

import pytest

from hdl.tests.rig import Rig
from hermitian_hdl.blocks.stream import Stream

PAGE = (Path(__file__).parents[2] / "docs/architecture.md").read_text("utf-8")


def examples(language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))


@pytest.fixture
def page(tmp_path):
    (tmp_path / "page.py").write_text(examples("python"), "utf-8")
    return runpy.run_path(str(tmp_path / "page.py"))


def test_peak_keeps_the_largest_whenever_its_arguments_arrive(page):
    rig, rng, seen = Rig(2), random.Random(1), []
    x, valid, restart = rig.input(4, time=1), rig.input(time=0), rig.input(time=3)
    for clock in range(60):
        value, is_valid, restarts = rng.randrange(16), rng.random() < 0.5, clock % 6 == 0
        if restarts:
            seen = []
        if restarts or is_valid:
            seen.append(value)
        rig.drive(clock, (x, value), (valid, is_valid), (restart, restarts))
        rig.expect_bits(clock, max(seen))
    rig.check(page["peak"](rig.pipe, x, valid, restart))


def test_its_verilog_has_the_lines_shown(page):
    rig = Rig(2, flat=False)
    inputs = rig.input(4, name="x"), rig.input(name="valid"), rig.input(name="restart")
    lines = {line.strip() for line in rig.verilog(page["peak"](rig.pipe, *inputs)).splitlines()}
    assert set(examples("verilog").splitlines()) <= lines


def test_every_other_frame_is_passed(page):
    rig = Rig(4)
    valid, value, last, ready = (rig.input(width, None) for width in (1, 4, 1, 1))
    source = Stream(valid, rig.pipe.wire(), rig.record_of(page["Symbol"], value=value, last=last))
    sink = page["every_other_frame"](rig.pipe, source)
    rig.pipe.drive(sink.ready, ready)
    beats = ([(valid, 1), (value, at), (last, at % 3 == 2), (ready, 1)] for at in range(12))
    found = rig.record([sink.valid, sink.payload.value], lambda _: beats)
    passed = [found.at(sink.payload.value, clock) for clock in found.strobes(sink.valid)]
    assert passed == [0, 1, 2, 6, 7, 8]
