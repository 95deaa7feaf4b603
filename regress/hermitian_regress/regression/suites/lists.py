"""The form of a suite's lists, and the groups of tests that they share."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from hermitian import HermitianCode
from hermitian_regress.testplan import TESTS

EVERY = tuple(name for name, test in TESTS.items() if test.shows)
IN_COCOTB = tuple(name for name in EVERY if TESTS[name].top != "plain")
ONE_WORD = ("random_messages",)
TIMING = (*ONE_WORD, "back_to_back")
VALUES = (*TIMING, "singular_words", "error_patterns")
SHAPES = ("shape_changes", "every_shape", "bad_controls", "shape_storm", "shape_limits")
CHANNELS = (*TIMING, "cut_channels", "long_bursts")

STAIRS = [16, 9, 1, 0]  # a row of only parity, a row with one check, and a row with none
ASYNC = {"reset": "async-low"}
RAMS = {"external_rams": True}  # they give X wherever they may


class Entry(NamedTuple):
    """`choice` has the arguments of a code and the options of a core. Tests that do not fit a core
    are passed over, and so is an entry with an option that it lacks."""

    choice: dict[str, Any]
    tests: Sequence[str]
    codewords: int


class Lists(NamedTuple):
    """For one kind of core.

    Attributes:
        smoke, full: the suites' own codes, the longest first.
        for_code: the tests that the smoke suite runs on a code that the user names.
        largest_in_icarus: the q past which a word would take minutes there.
    """

    smoke: list[Entry]
    full: list[Entry]
    for_code: Callable[[HermitianCode], Sequence[str]]
    largest_in_icarus: int = 32
