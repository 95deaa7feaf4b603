"""A cure for one fault of qrouter's, which opens about one net in 20,000.

To reach a pin that is off its grid, the router shifts a wire and the via at its end, but starts the
next wire on the grid. Up to some distance the two still overlap.
"""

import re

from hermitian_flow.layout.geometry import points

_MOST_OVERLAPPED = 35  # half a via's pad and half a wire, in the DEF's hundredths of a micron
_PITCH = 80
_JOINT = re.compile(r"metal1 (\(.*\)) M2_M1\s+NEW metal2 (?=(\( \d+ \d+ \)))")


def bridged(text: str) -> str:
    """The DEF, with each such wire begun at its via."""

    def bridge(joint: re.Match[str]) -> str:
        (x, y), (next_x, next_y) = points(joint[1])[-1], points(joint[2])[0]
        nearer, farther = sorted((abs(x - next_x), abs(y - next_y)))
        is_gap = nearer == 0 and _MOST_OVERLAPPED < farther < _PITCH
        return f"{joint[0]}( {x:.0f} {y:.0f} ) " if is_gap else joint[0]

    return _JOINT.sub(bridge, text)
