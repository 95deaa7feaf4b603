"""galois's fields, without waiting for its compiler.

galois compiles each operation of each field on first use, in every process. That takes a second or
more, which is far longer than a little arithmetic takes in its mode "python-calculate". A field's
class is shared with the caller's own program, so its mode is always put back.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

import galois
import numpy as np
from galois import FieldArray
from numpy.typing import NDArray

P = ParamSpec("P")
R = TypeVar("R")


def _alone() -> bool:
    """In Python, galois keeps a field's constants in global variables, which threads would mix."""
    return threading.active_count() == 1


@cache
def build(order: int, modulus: int | None = None) -> type[FieldArray]:
    """`galois.GF`, which would compile for two seconds to evaluate one polynomial."""
    if not _alone():
        return galois.GF(order, irreducible_poly=modulus)
    modes = {each: each.ufunc_mode for each in FieldArray.__subclasses__()}
    field = galois.GF(order, irreducible_poly=modulus, compile="python-calculate")
    field.compile(modes.get(field, "auto"))
    return field


@contextmanager
def uncompiled(field: type[FieldArray]) -> Iterator[None]:
    """Calculate in Python for a while, unless the field is too large for that to be quick."""
    if field.order > 256 or not _alone():
        yield
        return
    mode = field.ufunc_mode
    field.compile("python-calculate")
    try:
        yield
    finally:
        field.compile(mode)


def uncompiled_if_small(function: Callable[P, R]) -> Callable[P, R]:
    """For a function of `code` and one word, which is no quicker compiled when q is 2 or 4."""

    @wraps(function)
    def run(*arguments: P.args, **named: P.kwargs) -> R:
        code: Any = arguments[0] if arguments else named.get("code")
        with uncompiled(code.field) if code and code.q in (2, 4) else nullcontext():
            return function(*arguments, **named)

    return run


def view(field: type[FieldArray], symbols: NDArray[Any]) -> FieldArray:
    """A contiguous array as one of the field. galois would check every symbol, which takes a third
    as long as encoding them."""
    return np.ndarray.__new__(field, symbols.shape, symbols.dtype, symbols.data)
