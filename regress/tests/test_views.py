"""The command file for Surfer, in a model of the commands that its versions 0.4 to 0.6 have."""

import re

import pytest

from hermitian_regress.diagnosis.views import Row, View

GROUPS = {"Ports (in; #1)": [Row("clock", "dut.clk", 1)], "Module A": [Row("b", "dut.u_a.b", 4)]}


def shown(commands, length):
    """The first and the last time in view after these commands."""
    left, width = 0, length
    for line in commands.splitlines():
        match line.split():
            case ["zoom_fit"]:
                left, width = 0, length
            case ["zoom_in"]:
                left, width = left + width / 4, width / 2
            case ["goto_start"]:
                left = 0
            case ["cursor_set", time]:
                left = left if left <= int(time) <= left + width else int(time) - width / 2
            case _:
                assert re.fullmatch(r"divider_add \w+|variable_add [\w.]+|marker_set \w+ \d+", line)
    return left, left + width


@pytest.mark.parametrize("length", [300, 1000, 3000, 10**9])
def test_the_view_has_the_failure_and_its_origin_in_it(length):
    for wrong in range(100, length, length // 37):
        start = max(wrong - 350, 0)
        view = View(GROUPS, length, start, start + 400, wrong, origin=start + 10)
        left, right = shown(view.for_surfer(), length)
        assert left <= view.origin < wrong <= right <= left + 4 * 400


def test_a_run_with_no_failure_is_shown_from_its_start():
    left, right = shown(View(GROUPS, 10**6, 0, 400).for_surfer(), 10**6)
    assert left == 0 < 400 <= right <= 4 * 400


def test_a_later_versions_command_is_noticed():
    with pytest.raises(AssertionError):
        shown("zoom_to 0 400\n", 1000)
