"""Adding signals of our own to a simulator's VCD."""

from collections import deque
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hermitian_regress.dump import Value

_PREFIX = "~~~~~"  # Icarus's own identifiers are shorter


class Wave(NamedTuple):
    """Each change has its time in the file's ticks. None is X. With no `width`, it is text."""

    width: int | None
    changes: Sequence[tuple[int, Value | None]]


def _change(value: Value | None, width: int | None, code: str) -> str:
    if width is None:
        return f"s{value} {code}\n"
    digits = "x" if value is None else f"{value:b}" if isinstance(value, int) else value
    return f"b{digits} {code}\n" if width > 1 else f"{digits}{code}\n"


def annotate(source: Path, target: Path, scopes: Mapping[str, Mapping[str, Wave]]) -> None:
    """Copy a VCD a line at a time, with more top-level scopes."""
    header, events = [], []
    for scope, waves in scopes.items():
        header.append(f"$scope module {scope} $end\n")
        for name, (width, changes) in waves.items():
            code, kind = f"{_PREFIX}{len(header)}", f"wire {width}" if width else "string 1"
            bits = f" [{width - 1}:0]" if width and width > 1 else ""
            header.append(f"$var {kind} {code} {name}{bits} $end\n")
            events += [(time, _change(value, width, code)) for time, value in changes]
        header.append("$upscope $end\n")
    waiting, started = deque(sorted(events, key=lambda event: event[0])), False
    with source.open(encoding="latin-1") as old, target.open("w", encoding="latin-1") as new:
        for line in old:
            if line.startswith("$enddefinitions"):
                new.writelines(header)
            elif line.startswith("#"):
                now, written = int(line[1:]), None
                while waiting and waiting[0][0] <= now:
                    time, text = waiting.popleft()
                    time = time if started else now
                    new.write(text if time == written else f"#{time}\n{text}")
                    written = time
                started = True
                if written == now:
                    continue
            new.write(line)
