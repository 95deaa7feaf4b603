"""The sequences, by subject. Each is the stimulus of the test that has its name.

In every test the protocol checker and the scoreboard judge the ports, and idle inputs carry junk.
"""

from importlib import import_module

from hermitian_testbench.sequences.registry import SEQUENCES, TESTS

__all__ = ["SEQUENCES", "TESTS"]

# The subjects that catch the most for their time come first.
_SUBJECTS = (
    "words",
    "syndromes",
    "decoding",
    "shapes",
    "channels",
    "resets",
    "stalls",
    "overload",
    "integration",
    "playback",
)
for _subject in _SUBJECTS:
    import_module(f"{__name__}.{_subject}")
