"""What the suites run on the encoders and the syndrome cores."""

from collections.abc import Sequence

from hermitian import HermitianCode
from hermitian_regress.regression.suites.lists import (
    ASYNC,
    CHANNELS,
    EVERY,
    ONE_WORD,
    RAMS,
    SHAPES,
    STAIRS,
    TIMING,
    VALUES,
    Entry,
    Lists,
)

_FRAMES = (*VALUES, "corner_messages", "framing", "resets")

_SMOKE = [
    Entry({"q": 16, "m": 631}, ONE_WORD, 1),
    Entry({"q": 4, "m": 23}, EVERY, 2),
    Entry({"q": 8, "m": 91}, VALUES[1:3], 1),
    Entry({"q": 4, "row_checks": STAIRS} | ASYNC, (*TIMING, "framing", "resets"), 2),
    Entry({"q": 4, "m": 23, "n": 24}, (*TIMING, "framing"), 2),  # as short as it can be
    Entry({"q": 4, "m": 23, "n": 32, "distances": (3, 8)}, ("shape_changes", "shape_storm"), 1),
    Entry({"q": 4, "m": 23, "n": 24, "channels": 3}, CHANNELS, 2),
]

_FULL = [
    Entry({"q": 32, "distance": 40}, ONE_WORD, 1),
    Entry({"q": 16, "m": 631}, VALUES, 1),
    Entry({"q": 16, "k": 3840, "n": 4080}, TIMING, 1),
    Entry({"q": 16, "m": 631, "n": 640} | RAMS, VALUES, 1),
    Entry({"q": 16, "distance": 16} | ASYNC, ONE_WORD, 1),
    Entry({"q": 8, "m": 91}, (*_FRAMES, "back_pressure", "axi_client", "loopback"), 2),
    Entry({"q": 8, "distance": 8} | ASYNC, VALUES, 2),
    Entry({"q": 8, "row_checks": [64, 63, 30, 9, 2, 1, 1, 0]}, TIMING, 2),
    Entry({"q": 4, "m": 23}, EVERY, 8),
    Entry({"q": 4, "m": 23} | ASYNC, EVERY, 2),
    Entry({"q": 4, "row_checks": STAIRS}, EVERY, 2),
    Entry({"q": 4, "distance": 5, "poly": 31}, _FRAMES, 2),
    Entry({"q": 8, "m": 91, "n": 264} | RAMS, _FRAMES, 2),
    Entry(
        {"q": 16, "m": 631, "n": 800, "distances": (21, 65)}, ("shape_changes", "every_shape"), 1
    ),
    Entry({"q": 16, "m": 631, "n": 640, "channels": 5}, TIMING, 1),
    Entry({"q": 8, "m": 91, "n": 128, "distances": (2, 9, 24)}, (*TIMING, *SHAPES), 2),
    Entry({"q": 4, "m": 23, "distances": (3, 5, 9)}, EVERY, 4),
    Entry({"q": 4, "row_checks": STAIRS, "distances": (2, 4)} | ASYNC, EVERY, 2),
    Entry({"q": 4, "m": 23, "per_frame": True}, SHAPES, 2),
    Entry({"q": 4, "m": 23, "channels": 3} | ASYNC | RAMS, EVERY, 2),
    Entry({"q": 4, "m": 23, "n": 24, "channels": 16}, CHANNELS, 2),
    *(Entry({"q": 2, "k": 1, "n": n, "distances": (2,)}, EVERY, 2) for n in (2, 4, 8)),
    *(Entry({"q": 2, "k": 1, "n": n, "channels": 2}, EVERY, 2) for n in (2, 8)),
    *(Entry({"q": 4, "m": 23, "n": n}, EVERY, 2) for n in (24, 28, 32, 60)),
    *(Entry({"q": 2, "k": k, "n": n}, EVERY, 2) for n in (2, 4, 6) for k in range(1, n)),
    *(Entry({"q": 4, "k": k}, EVERY, 2) for k in (1, 2, 5, 15, 30, 57, 61, 62, 63)),
    *(Entry({"q": 4, "k": k}, VALUES, 2) for k in range(1, 64)),
    *(Entry({"q": 2, "k": k}, EVERY, 4) for k in range(1, 8)),
]


def _for_code(code: HermitianCode) -> Sequence[str]:
    """It does less as words get longer."""
    larger = {8: (*_FRAMES, *SHAPES, "cut_channels"), 16: (*TIMING, "every_shape")}
    return EVERY if code.q <= 4 else larger.get(code.q, ONE_WORD)


LISTS = Lists(_SMOKE, _FULL, _for_code)
