"""The tests, by subject. In each one the protocol checker and the scoreboard watch the ports, and
idle inputs carry junk."""

from importlib import import_module

from hermitian_testbench.scenarios.registry import SCENARIOS, TESTS

__all__ = ["SCENARIOS", "TESTS"]

# The subjects that catch the most for their time come first.
_SUBJECTS = (
    "words",
    "syndromes",
    "decoding",
    "losses",
    "frames",
    "shapes",
    "channels",
    "resets",
    "stalls",
    "overload",
    "links",
    "playback",
)
for _subject in _SUBJECTS:
    import_module(f"{__name__}.{_subject}")
