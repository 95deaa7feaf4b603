"""Imports galois so that it compiles nothing yet, and never touches numba's cache.

Left alone, galois loads four small functions from that cache as it is imported. That starts the
whole compiler, and it raises an error if the cache is damaged, is full or has nowhere to live. Most
programs never call those functions, so here they are compiled on their first call instead.

This helps only if nothing has imported galois yet, so a program imports `hermitian` first.
"""

import importlib
from collections.abc import Callable
from typing import Any

import numba

_jit = numba.jit


def _on_first_call(function: Callable[..., Any]) -> Any:
    lazy = _jit(nopython=True)(function)
    lazy.py_func = function  # galois reads this, and NUMBA_DISABLE_JIT would leave it out
    return lazy


def _jit_without_cache(*arguments: Any, **options: Any) -> Any:
    if options == {"nopython": True, "cache": True} and [*map(type, arguments)] == [list]:
        return _on_first_call
    return _jit(*arguments, **options)


numba.jit = _jit_without_cache
try:
    importlib.import_module("galois")
finally:
    numba.jit = _jit
