"""What describing a circuit leaves behind: processes, requests for delays, and their modules."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from types import CodeType, FrameType
from typing import Any, NamedTuple

from hermitian_hdl.circuit.record import Record
from hermitian_hdl.circuit.wires import Net, Wire, present, whole


def _wires(value: object) -> Iterator[Wire]:
    if isinstance(value, Wire):
        yield value
    elif isinstance(value, Record):
        yield from value.wires.values()
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _wires(item)


@dataclass(eq=False)
class Scope:
    """One instance of a module. `frames` are the calls made in it, whose variables name wires."""

    role: str
    parent: "Scope | None" = None
    entry: FrameType | None = None
    header: str = ""
    arguments: list[Any] = field(default_factory=list)  # the chief one first
    returned: Any = None
    pins: dict[Net, str] = field(default_factory=dict)  # names that its ports must have
    holds_delays: bool = False
    is_numbered: bool = False
    enable: Wire | None = None  # whose clocks its times count
    multipliers: int = 0
    number: int = field(default_factory=count().__next__)  # it rises in the order of description
    frames: dict[FrameType, int] = field(default_factory=dict)  # with the depth of each

    @property
    def given(self) -> list[Wire]:
        return [*_wires(self.arguments)]

    @property
    def results(self) -> list[Wire]:
        return [*_wires(self.returned)]

    @property
    def path(self) -> "list[Scope]":
        """From the top module down to this one."""
        return [*self.parent.path, self] if self.parent else [self]


@cache
def parsed(code: CodeType) -> ast.Module:
    return ast.parse(textwrap.dedent(inspect.getsource(code)))


@cache
def _uses(code: CodeType) -> tuple[set[str], set[str]]:
    """The variables that a generator reads, and those whose `next` it sets."""
    nodes = [*ast.walk(parsed(code))]
    set_ = [n.value for n in nodes if isinstance(n, ast.Attribute) and n.attr == "next"]
    set_ = [node.value if isinstance(node, ast.Subscript) else node for node in set_]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    return {n.id for n in names if n not in set_}, {n.id for n in names if n in set_}


class Process:
    """A MyHDL generator function. It is combinational unless it has a `clock`."""

    def __init__(
        self, function: Any, scope: Scope, clock: Wire | None = None, reset: Wire | None = None
    ) -> None:
        self.function, self.scope, self.clock, self.reset = function, scope, clock, reset
        values = (cell.cell_contents for cell in function.__closure__)
        self.variables = dict(zip(function.__code__.co_freevars, values, strict=True))
        self._read, self._set = _uses(function.__code__)

    def rewire(self, change: Callable[[Wire], Wire]) -> None:
        for name, value in self.variables.items():
            if isinstance(value, Wire):
                self.variables[name] = change(value)

    def _wires(self, names: set[str]) -> list[Wire]:
        return [v.resolved for n, v in self.variables.items() if n in names and isinstance(v, Wire)]

    @property
    def reads(self) -> list[Wire]:
        return [*present(self.clock, self.reset), *self._wires(self._read)]

    @property
    def writes(self) -> list[Wire]:
        return self._wires(self._set)


class Tap(NamedTuple):
    """A request, made in `scope`, for a wire as it was `depth` enabled clocks ago.

    With a `pointer`, which counts those clocks, a long line becomes a memory.
    """

    source: Wire
    depth: int
    enable: Wire
    reset: bool
    scope: Scope
    pointer: Wire | None = None


class Pace(NamedTuple):
    """Which beat the wires hold, from the time of `strobe` on.

    An enabled clock with `strobe` high starts the next so many `beats`, which belong to the word
    or else, if `is_output`, to the response.
    """

    strobe: Wire
    enable: Wire
    beats: int = 1
    is_output: bool = False


class Circuit:
    """`scope` is the module that is being described. A `flat` circuit has only the top one. The
    records find their widths among the core's `parameters`."""

    def __init__(self, reset_port: str, parameters: object, *, flat: bool = False) -> None:
        self.parameters = parameters
        self.top = self.scope = Scope("top", entry=sys._getframe(1))
        self.flat, self.synchronous = flat, reset_port == "rst"
        self.clk, self.rst = whole(Net(1, name="clk")), whole(Net(1, name=reset_port))
        self.processes: list[Process] = []
        self.taps: dict[Net, Tap] = {}
        self.paces: list[Pace] = []

    def note_callers(self) -> None:
        frame, callers = sys._getframe(1).f_back, []
        while frame and frame is not self.scope.entry:
            callers.append(frame)
            frame = frame.f_back
        for depth, frame in enumerate(reversed(callers)):
            self.scope.frames.setdefault(frame, depth)

    @contextmanager
    def inside(self, scope: Scope) -> Iterator[None]:
        outer, self.scope = self.scope, scope
        try:
            yield
        finally:
            self.scope = outer
