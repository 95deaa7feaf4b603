"""Making a block a Verilog module of its own."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from hermitian_hdl.circuit.netlist import Scope
from hermitian_hdl.circuit.pipeline import Pipe
from hermitian_hdl.circuit.wires import Wire

P = ParamSpec("P")
R = TypeVar("R")
Block = Callable[Concatenate[Pipe, P], R]


def summary(block: Callable[..., Any]) -> str:
    """The first paragraph of a block's docstring."""
    return " ".join((inspect.getdoc(block) or "").partition("\n\n")[0].split())


def module(
    role: str, *, aligned: bool = False, holds_delays: bool = False, numbered: bool = False
) -> Callable[[Block[P, R]], Block[P, R]]:
    """The block becomes a module named by `role`. Its ports are whichever wires cross its edge.

    The module opens with the first paragraph of the block's docstring, and with the latency from
    its first wire argument to its first result. In both `role` and that paragraph, {x} stands for
    the keyword argument x. If `aligned`, the wire arguments first wait for the latest of them.
    A delay that serves others too is put outside the module, unless it `holds_delays`. Instances
    of one role are told apart by numbers, and one that is `numbered` has a number even if it is
    alone. While the block runs, the pipe that it was given is the open one.
    """

    def decorate(block: Block[P, R]) -> Block[P, R]:
        @wraps(block)
        def enter(pipe: Pipe, /, *arguments: P.args, **keywords: P.kwargs) -> R:
            circuit, given = pipe.circuit, [*arguments, *keywords.values()]
            if aligned:
                wires = iter(pipe.align(*(each for each in given if isinstance(each, Wire)))[1])
                given = [next(wires) if isinstance(each, Wire) else each for each in given]
            named = dict(zip(keywords, given[len(arguments) :], strict=True))
            circuit.note_callers()
            scope = Scope(role.format(**named), circuit.scope, sys._getframe())
            scope.header, scope.holds_delays = summary(block).format(**named), holds_delays
            scope.enable, scope.is_numbered = pipe.enable, numbered
            with circuit.inside(circuit.scope if circuit.flat else scope), pipe:
                result: R = block(pipe, *given[: len(arguments)], **named)  # type: ignore[arg-type]
            scope.arguments, scope.returned = given, result
            return result

        return enter

    return decorate
