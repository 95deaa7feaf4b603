"""The error for a value that comes at the wrong time, and the lines and signals that it names."""

import sys
import traceback
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from hermitian_hdl.circuit.netlist import Circuit
from hermitian_hdl.circuit.variables import held_in, is_in_this_package
from hermitian_hdl.circuit.wires import OPEN_PIPES, Wire

_MOST_LINES, _MOST_REGISTERS = 3, 4


def calling_lines() -> Iterator[str]:
    """The lines of the blocks that are being described, from the innermost outwards."""
    entries = [pipe.circuit.top.entry for pipe in OPEN_PIPES.get()]
    for frame, line in traceback.walk_stack(sys._getframe()):
        if frame in entries:
            return
        if not is_in_this_package(frame.f_code):
            yield f"{Path(*Path(frame.f_code.co_filename).parts[-2:])}:{line}"


class TimingError(ValueError):
    """A value is needed before it exists, or would wait for the wrong clocks."""

    def __init__(self, message: str) -> None:
        lines = islice(dict.fromkeys(calling_lines()), _MOST_LINES)
        super().__init__(f"{', called from '.join(lines)}: {message}")


def name_of(circuit: Circuit, wire: Wire) -> str:
    """That of a variable that holds it, in the outermost module that has one."""
    circuit.note_callers()
    scopes = {circuit.scope, *(each.scope for each in circuit.processes)}
    held = (held_in(scope).get(wire.key) for scope in sorted(scopes, key=lambda s: s.number))
    return next((f"`{each[1]}`" for each in held if each), "a value")


def registers_before(circuit: Circuit, late: Wire) -> str:
    """A sentence that lists the last registers on the longest paths to a wire."""
    drivers = {wire.net: process for process in circuit.processes for wire in process.writes}
    seen, waiting, registers = set(), [late], []
    while waiting:
        wire = waiting.pop()
        net = wire.resolved.net
        if wire.time is not None and net in drivers and net not in seen:  # a delay has no driver
            seen.add(net)
            waiting += [each for each in drivers[net].variables.values() if isinstance(each, Wire)]
            if net.register_at and net.register_at[1] == wire.time:
                registers.append((wire.time, net.register_at[0], wire))
    last = sorted(registers, key=lambda each: each[0])[-_MOST_REGISTERS:]
    listed = ", ".join(f"{name_of(circuit, wire)} at {line}" for _, line, wire in last)
    return f" The last registers on its way are {listed}." if listed else ""
