"""Which tests each suite runs on which codes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.regression.plan import APART, Case
from hermitian_regress.regression.request import Request
from hermitian_testbench import singular

SUITES = ("smoke", "full")

ONE_WORD = ("random_messages",)
TIMING = (*ONE_WORD, "back_to_back")
VALUES = (*TIMING, "singular_words", "error_patterns")
FRAMES = (*VALUES, "corner_messages", "framing", "resets")
ERRORS = ("most_errors", "error_counts", "structured_errors", "failures_in_turn")
EVERY = (
    *VALUES,
    *ERRORS,
    *FRAMES[len(VALUES) :],
    "phases",
    "every_syndrome",
    "single_syndromes",
    "queued_flags",
    "idle_source",
    "back_pressure",
    "sink_waits_for_valid",
    "blocked_sink",
    "drain_without_input",
    "reset_storm",
    "unknown_junk",
    "axi_client",
    "loopback",
    "long_run",
)

_IN_COCOTB = [test for test in EVERY if test != "long_run"]
_NOT_FOR_EVERY_KIND = (
    *("error_patterns", "single_syndromes", "queued_flags", "loopback"),
    *(*ERRORS, "phases", "every_syndrome", "long_run"),
)
LARGEST_ICARUS_DECODER = 8  # its q. A damaged word of a longer code takes minutes there.

_STAIRS = [16, 9, 1, 0]  # a row of only parity, a row with one check, and a row with none
Entry = tuple[dict[str, Any], str, Sequence[str], int]  # code, reset, tests, random words

_SMOKE: list[Entry] = [
    ({"q": 16, "m": 631}, "sync", ONE_WORD, 1),
    ({"q": 4, "m": 23}, "sync", EVERY, 2),
    ({"q": 8, "m": 91}, "sync", VALUES[1:3], 1),
    ({"q": 4, "row_checks": _STAIRS}, "async-low", (*TIMING, "framing", "resets"), 2),
    ({"q": 4, "m": 23, "n": 24}, "sync", (*TIMING, "framing"), 2),  # as short as it can be
]

_FULL: list[Entry] = [
    ({"q": 32, "distance": 40}, "sync", ONE_WORD, 1),
    ({"q": 16, "m": 631}, "sync", VALUES, 1),
    ({"q": 16, "k": 3840, "n": 4080}, "sync", TIMING, 1),
    ({"q": 16, "m": 631, "n": 640}, "sync", VALUES, 1),
    ({"q": 16, "distance": 16}, "async-low", ONE_WORD, 1),
    ({"q": 8, "m": 91}, "sync", (*FRAMES, "back_pressure", "axi_client", "loopback"), 2),
    ({"q": 8, "distance": 8}, "async-low", VALUES, 2),
    ({"q": 8, "row_checks": [64, 63, 30, 9, 2, 1, 1, 0]}, "sync", TIMING, 2),
    ({"q": 4, "m": 23}, "sync", EVERY, 8),
    ({"q": 4, "m": 23}, "async-low", EVERY, 2),
    ({"q": 4, "row_checks": _STAIRS}, "sync", EVERY, 2),
    ({"q": 4, "distance": 5, "poly": 31}, "sync", FRAMES, 2),
    ({"q": 8, "m": 91, "n": 264}, "sync", FRAMES, 2),
    *(({"q": 4, "m": 23, "n": n}, "sync", EVERY, 2) for n in (24, 28, 32, 60)),
    *(({"q": 2, "k": k, "n": n}, "sync", EVERY, 2) for n in (2, 4, 6) for k in range(1, n)),
    *(({"q": 4, "k": k}, "sync", EVERY, 2) for k in (1, 2, 5, 15, 30, 57, 61, 62, 63)),
    *(({"q": 4, "k": k}, "sync", VALUES, 2) for k in range(1, 64)),
    *(({"q": 2, "k": k}, "sync", EVERY, 4) for k in range(1, 8)),
]


# A damaged word takes the decoder tens of times as long, so it has its own lists.
_SMOKE_DECODER: list[Entry] = [
    ({"q": 2, "k": 1, "unroll": 2}, "async-low", (*TIMING, "most_errors", "phases"), 2),
    ({"q": 4, "m": 23}, "sync", ("back_to_back", "most_errors"), 2),
    ({"q": 2, "m": 4, "n": 6}, "sync", [t for t in _IN_COCOTB if t != "every_syndrome"], 2),
]

_FULL_DECODER: list[Entry] = [
    ({"q": 16, "k": 3584}, "sync", ("most_errors", "back_to_back", "long_run"), 1),
    ({"q": 16, "k": 3584, "unroll": 16}, "sync", ("most_errors", "long_run"), 2),
    ({"q": 16, "k": 3840, "n": 4080, "unroll": 4}, "async-low", ("most_errors", *TIMING), 1),
    ({"q": 16, "distance": 16, "unroll": 8}, "sync", ("error_counts",), 1),
    ({"q": 8, "k": 448, "unroll": 8}, "sync", (*VALUES, "error_counts", "loopback", "long_run"), 1),
    ({"q": 8, "k": 200, "n": 264}, "sync", ("most_errors", *TIMING, "long_run"), 1),
    ({"q": 4, "m": 23}, "sync", EVERY, 2),
    ({"q": 4, "m": 23, "n": 24, "unroll": 2}, "async-low", EVERY, 2),
    ({"q": 4, "distance": 5, "poly": 31, "unroll": 4}, "sync", (*VALUES, *ERRORS), 2),
    ({"q": 4, "row_checks": _STAIRS}, "sync", (*TIMING, *ERRORS), 2),
    *(({"q": 4, "k": k, "unroll": 1 << k % 3}, "sync", VALUES, 2) for k in range(1, 64)),
    *(({"q": 2, "k": k, "n": n}, "sync", EVERY, 2) for n in (2, 4, 6) for k in range(1, n)),
    *(({"q": 2, "k": k, "unroll": 1 + k % 2}, "sync", EVERY, 2) for k in range(1, 8)),
]


def check_test_names(tests: Sequence[str]) -> None:
    for test in tests:
        if test not in EVERY:
            raise ValueError(f"test must be one of {', '.join(EVERY)}, not {test!r}")


def _applies(test: str, design: Design) -> bool:
    if test == "singular_words":
        return bool(singular.codewords(design.code))
    return test not in _NOT_FOR_EVERY_KIND or test in design.interface.own_tests


def design_cases(design: Design, tests: Sequence[str], codewords: int) -> Iterator[Case]:
    """Those tests that apply to the design. Each that has its own Verilog gets its own case."""
    chosen = [test for test in dict.fromkeys(tests) if _applies(test, design)]
    groups = [[t for t in chosen if t not in APART], *([t] for t in chosen if t in APART)]
    for group in filter(None, groups):
        case = Case.of(design, group, codewords)
        yield replace(case, simulator="verilator") if group == ["long_run"] else case


def tests_for(design: Design, suite: str) -> Sequence[str]:
    """The tests for a code that the user names. Smoke does less as words get longer."""
    code = design.code
    if suite == "full":
        return EVERY
    if design.interface.corrects and code.q > 4:
        return TIMING
    if code.q <= 4:
        return _IN_COCOTB
    return {8: FRAMES, 16: TIMING}.get(code.q, ONE_WORD)


def codewords_for(code: HermitianCode, suite: str) -> int:
    return (1 if code.q > 8 else 4) * (4 if suite == "full" else 1)


def _entries(suite: str, cores: Sequence[str]) -> Iterator[tuple[Entry, str]]:
    usual, decoders = (_SMOKE, _SMOKE_DECODER) if suite == "smoke" else (_FULL, _FULL_DECODER)
    for lists in zip_longest(usual, decoders):
        yield from ((entry, core) for core in cores if (entry := lists[core == "decoder"]))


def suite_cases(request: Request, cores: Sequence[str]) -> list[Case]:
    """A suite's own list, longest first, as the request narrows it or overrides it."""
    tests, codewords, cases = request.tests, request.codewords, dict[str, Case]()
    for (choice, reset, usual_tests, usual_words), core in _entries(request.suite, cores):
        wanted = [test for test in usual_tests if tests is None or test in tests]
        code = HermitianCode(**{name: value for name, value in choice.items() if name != "unroll"})
        design = Design(code, core, reset=request.reset or reset, unroll=choice.get("unroll", 1))
        is_slow = core == "decoder" and code.q > LARGEST_ICARUS_DECODER
        simulator = "verilator" if is_slow and request.simulator == "icarus" else None
        for case in design_cases(design, wanted, codewords or usual_words):
            cases.setdefault(case.id, replace(case, simulator=case.simulator or simulator))
    return list(cases.values())
