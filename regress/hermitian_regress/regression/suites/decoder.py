"""What the suites run on the decoder, which takes many times as long for a damaged word."""

from collections.abc import Sequence

from hermitian import HermitianCode
from hermitian_regress.regression.suites.lists import (
    ASYNC,
    CHANNELS,
    EVERY,
    IN_COCOTB,
    RAMS,
    SHAPES,
    STAIRS,
    TIMING,
    VALUES,
    Entry,
    Lists,
)

_AT_THE_LIMIT = ("most_errors", "failing_word")
_ERRORS = (*_AT_THE_LIMIT, "hard_words", "error_counts", "structured_errors", "failures_in_turn")
_COLUMNS = (*VALUES, "resets", "framing", "back_pressure", "idle_source")
_EXTREMES = (2, 5, 56, 59, 62)  # the k at q = 4 that have the rarer kinds of first and last column
_UNROLLS = (1, 2, 4, 6, 8)
_ERASURES, _NO_STALL = {"with_erasures": True}, {"never_stall": True}
_LOSSES = ("short_frames", "erasure_counts", "structured_erasures")
_OVERLOAD = ("storm", "cut_frames", "full_buffer", "loopback")
_BOTH = _ERASURES | _NO_STALL | {"unroll": 2}
_LINE = ("shapes_on_a_line", "channels_on_a_line", "loopback", "long_run")
_PLAIN = [test for test in EVERY if test not in IN_COCOTB]

_SMOKE = [
    Entry({"q": 4, "m": 23} | RAMS, ("back_to_back", "failing_word", "hard_words"), 2),
    Entry({"q": 2, "k": 1, "unroll": 2} | ASYNC, (*TIMING, *_AT_THE_LIMIT, "phases"), 2),
    Entry({"q": 2, "m": 4, "n": 6}, [t for t in IN_COCOTB if t != "every_syndrome"], 2),
    Entry(
        {"q": 2, "k": 3, "unroll": 2} | _ERASURES | _NO_STALL,
        ("short_frames", "erasure_counts", "failing_word", "cut_frames"),
        2,
    ),
    Entry(
        {"q": 2, "m": 4, "distances": (2, 3)}, ("shape_storm", "shape_limits", "failing_word"), 1
    ),
    Entry({"q": 2, "m": 4, "channels": 3}, ("long_bursts", "cut_channels", "failing_word"), 1),
]

_FULL = [
    Entry({"q": 32, "distance": 5, "n": 256}, ("long_run",), 1),
    Entry({"q": 16, "k": 3584}, ("most_errors", "back_to_back", *_PLAIN), 1),
    Entry({"q": 16, "k": 3584, "unroll": 16}, _PLAIN, 2),
    Entry({"q": 16, "k": 3584, "unroll": 4} | _ERASURES | _NO_STALL, ("cut_frames", "long_run"), 1),
    Entry({"q": 16, "k": 3824, "n": 4080, "unroll": 6} | ASYNC, ("most_errors", *TIMING), 1),
    Entry({"q": 16, "distance": 16, "unroll": 1}, ("error_counts",), 1),
    Entry({"q": 8, "k": 448, "unroll": 9}, (*VALUES, "error_counts", "loopback", *_PLAIN), 1),
    Entry({"q": 8, "k": 200, "n": 264}, ("most_errors", *TIMING, *_PLAIN), 1),
    Entry({"q": 8, "k": 448, "unroll": 6} | _ERASURES, ("short_frames", *_PLAIN), 1),
    Entry({"q": 16, "k": 3584, "distances": (21, 65, 129, 257)}, ("long_run",), 1),
    Entry({"q": 8, "k": 448, "distances": (5, 17)} | _ERASURES, ("long_run",), 1),
    Entry({"q": 8, "k": 200, "n": 264, "channels": 5}, ("back_to_back", "long_run"), 1),
    Entry({"q": 4, "m": 23, "distances": (3, 5, 9)}, (*TIMING, *SHAPES, "loopback", *_PLAIN), 2),
    Entry({"q": 4, "m": 23, "n": 32, "distances": (2, 7)} | _BOTH, (*SHAPES, *_LINE), 1),
    Entry({"q": 4, "m": 23, "n": 24, "channels": 3} | _BOTH, (*CHANNELS, *_LINE), 1),
    Entry({"q": 2, "m": 4, "distances": (2, 3)} | _BOTH | ASYNC | RAMS, EVERY, 2),
    Entry({"q": 2, "m": 4, "distances": (2, 3), "unroll": 6} | _ERASURES, EVERY, 2),
    Entry({"q": 2, "m": 4, "channels": 2} | ASYNC | RAMS, EVERY, 2),
    Entry({"q": 2, "k": 1, "n": 2, "per_frame": True}, IN_COCOTB, 2),
    Entry({"q": 2, "k": 1, "n": 2, "channels": 16}, (*CHANNELS, "resets"), 2),
    Entry({"q": 4, "m": 23} | RAMS, EVERY, 2),
    Entry({"q": 4, "m": 23, "unroll": 2} | _ERASURES, (*_LOSSES, "phases", "loopback", *_PLAIN), 2),
    Entry({"q": 4, "m": 23, "unroll": 9} | _NO_STALL, (*_OVERLOAD, *_PLAIN), 2),
    Entry({"q": 2, "m": 4, "unroll": 2} | _ERASURES | _NO_STALL | ASYNC, EVERY, 2),
    Entry({"q": 2, "k": 1, "n": 4} | _ERASURES | _NO_STALL, (*_LOSSES, *_OVERLOAD), 2),
    Entry({"q": 4, "m": 23, "n": 24, "unroll": 6} | ASYNC | RAMS, EVERY, 2),
    Entry({"q": 4, "m": 23, "unroll": 32}, (*TIMING, *_PLAIN), 2),
    Entry({"q": 4, "distance": 5, "poly": 31, "unroll": 4}, (*VALUES, *_ERRORS), 2),
    Entry({"q": 4, "row_checks": STAIRS}, (*TIMING, *_ERRORS), 2),
    *(
        Entry(
            {"q": 4, "k": k, "unroll": _UNROLLS[k % 5]}, _COLUMNS if k in _EXTREMES else VALUES, 2
        )
        for k in range(1, 64)
    ),
    *(Entry({"q": 2, "k": k, "n": n}, EVERY, 2) for n in (2, 4, 6) for k in range(1, n)),
    *(Entry({"q": 2, "k": k, "unroll": _UNROLLS[k % 5]}, EVERY, 2) for k in range(1, 8)),
]


def _for_code(code: HermitianCode) -> Sequence[str]:
    """Past q = 4, nearly all the damaged words are left to the plain bench in Verilator."""
    return EVERY if code.q <= 4 else (*TIMING, "failing_word", *_PLAIN)


LISTS = Lists(_SMOKE, _FULL, _for_code, largest_in_icarus=8)
