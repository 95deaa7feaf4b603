"""Which Python variables hold the wires of a module."""

import ast
import inspect
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType

from hermitian_hdl.circuit.records import Scope, parsed
from hermitian_hdl.circuit.wires import Key, Wire

Choice = tuple[int, str]  # a rank, of which the lowest wins, and a name
_HERE = str(Path(__file__).parent)


def _held(name: str, value: object, depth: int = 0) -> Iterator[tuple[Key, int, str]]:
    if isinstance(value, Wire):
        yield value.key, depth, name
    elif isinstance(value, list | tuple):
        for at, item in enumerate(value):
            label = value._fields[at] if hasattr(value, "_fields") else f"{name}{at}"
            yield from _held(label, item, depth + 1)
    elif isinstance(enable := getattr(value, "enable", None), Wire):  # a pipe
        yield enable.key, 3, "enable" if name == "pipe" else name


@cache
def _first_uses(code: CodeType) -> dict[str, int]:
    """The order of a frame's own variables differs between versions of Python."""
    names = [node for node in ast.walk(parsed(code)) if isinstance(node, ast.Name | ast.arg)]
    names.sort(key=lambda node: (node.lineno, node.col_offset), reverse=True)
    return {n.id if isinstance(n, ast.Name) else n.arg: -at for at, n in enumerate(names)}


def held_in(scope: Scope) -> dict[Key, Choice]:
    """The outermost call wins, and in it the first variable. A helper's arguments do not count."""
    found = defaultdict(list)
    for frame, depth in scope.frames.items():
        code = frame.f_code
        if code.co_name.isidentifier() and not code.co_filename.startswith(_HERE):
            starred = bool(code.co_flags & inspect.CO_VARARGS)
            arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount + starred]
            for variable, value in frame.f_locals.items():
                is_silent = variable == "_" or (depth and variable in arguments)
                for key, nesting, name in () if is_silent else _held(variable, value):
                    found[key].append(
                        (4 * depth + nesting, _first_uses(code).get(variable, 0), name)
                    )
    return {key: min(choices)[::2] for key, choices in found.items()}
