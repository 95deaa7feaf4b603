"""Which tests each suite runs on which codes."""

from collections.abc import Iterator, Sequence
from typing import Any

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress.regression.plan import Case
from hermitian_regress.regression.request import Request
from hermitian_testbench import singular

SUITES = ("smoke", "full")

ONE_WORD = ("random_messages",)
TIMING = (*ONE_WORD, "back_to_back")
VALUES = (*TIMING, "singular_words", "error_patterns")
FRAMES = (*VALUES, "corner_messages", "framing", "resets")
EVERY = (
    *FRAMES,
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
)

_NOT_FOR_EVERY_KIND = ("error_patterns", "single_syndromes", "queued_flags", "loopback")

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


def check_test_names(tests: Sequence[str]) -> None:
    for test in tests:
        if test not in EVERY:
            raise ValueError(f"test must be one of {', '.join(EVERY)}, not {test!r}")


def _applies(test: str, design: Design) -> bool:
    if test == "singular_words":
        return bool(singular.codewords(design.code))
    return test not in _NOT_FOR_EVERY_KIND or test in design.layout.own_tests


def design_cases(design: Design, tests: Sequence[str], codewords: int) -> Iterator[Case]:
    """Those tests that apply to the design. The loopback has its own Verilog, so its own case."""
    chosen = [test for test in dict.fromkeys(tests) if _applies(test, design)]
    for group in ([t for t in chosen if t != "loopback"], [t for t in chosen if t == "loopback"]):
        if group:
            yield Case.of(design, group, codewords)


def tests_for(code: HermitianCode, suite: str) -> Sequence[str]:
    """The tests for a code that the user names. Smoke does less as words get longer."""
    if suite == "full" or code.q <= 4:
        return EVERY
    return {8: FRAMES, 16: TIMING}.get(code.q, ONE_WORD)


def codewords_for(code: HermitianCode, suite: str) -> int:
    return (1 if code.q > 8 else 4) * (4 if suite == "full" else 1)


def suite_cases(request: Request, cores: Sequence[str]) -> list[Case]:
    """A suite's own list, longest first, as the request narrows it or overrides it."""
    suite, tests, codewords, reset = request.suite, request.tests, request.codewords, request.reset
    cases: dict[str, Case] = {}
    for choice, usual_reset, usual_tests, usual_words in _SMOKE if suite == "smoke" else _FULL:
        wanted = [test for test in usual_tests if tests is None or test in tests]
        for core in cores:
            design = Design(HermitianCode(**choice), core, reset=reset or usual_reset)
            for case in design_cases(design, wanted, codewords or usual_words):
                cases.setdefault(case.id, case)
    return list(cases.values())
